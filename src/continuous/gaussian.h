/* A variable, or its logarithm, that moves by x := a*x + a normal draw from a fixed start. It is
 * normal at every n, so one integral with a symbolic mean and variance serves for all. */
#pragma once

#include "continuous/probe.h"
#include "moments/method.h"

/* For a function of that variable alone. NULL if there is none. The horizon may be negative. */
Formula *mean_of_gaussian(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon);
