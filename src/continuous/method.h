/* Continuous values that carry over from one iteration to the next, and are compared. */
#pragma once

#include "moments/method.h"

enum {
    LIMIT_INTEGRATED_TERMS =
        1000000,                 /* summed over the iterations that are integrated one by one */
    LIMIT_RENEWAL_MOMENTS = 120, /* that the passage of a level needs together */
    LIMIT_RENEWAL_DELAYS = 200,  /* pieces of a moment at a passage, as a function of the level */
};

/* Running maxima and minima and their records at every n, the passage of a level by a sum or a
 * product at the end, and anything else at given times. */
Formula *continuous_method(const Attempt *attempt, const MomentQuestion *question);
