/* Proves by induction over the iterations that a probability which depends on the state stays
 * within its bounds, as the share of red balls in an urn does. */
#pragma once

#include "counters/counters.h"

/* Whether p, in the variables between iterations and with n in its coefficients, is never negative
 * in a run that goes on. */
bool stays_nonnegative(const Poly *p, const Counters *counters, const Conditions *facts);
/* The same at the start, for a polynomial without n. */
bool starts_nonnegative(const Poly *p, const Counters *counters, const Conditions *facts);
