/* Running maxima and minima, and the counts of their records. */
#pragma once

#include "continuous/probe.h"
#include "moments/method.h"

/* E[p], for a sum of functions of one such variable each, and of what the recurrences solve. With a
 * horizon that is not negative, terms serve where a law has no closed form. NULL if p is not of
 * that kind, or on the probe's error. */
Formula *mean_of_extremes(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon);
