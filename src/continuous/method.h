/* Continuous values that carry over from one iteration to the next, and are compared. */
#pragma once

#include "base/limits.h"
#include "moments/method.h"

/* Running maxima and minima and their records at every n, the passage of a level by a sum or a
 * product at the end, and anything else at given times. */
Formula *continuous_method(const Attempt *attempt, const MomentQuestion *question);
