/* The mean of a function of a running maximum, from the powers of its distribution function. */
#pragma once

#include "base/limits.h"
#include "continuous/maximum.h"
#include "formula/formula.h"
#include "summation/closed.h"

/* For n >= 1. NULL unless, wherever the function varies, the distribution function is constant, a
 * power of a linear function, an exponential, or 1 minus an exponential from its zero on. */
Closed *closed_mean_of_maximum(const GArray *stretches, const Atom *mark, Integrator *integrator);
/* For any law: one integral for each n, which Arb may have to enclose. Takes over the stretches. */
Formula *terms_of_maximum(GArray *stretches, const Atom *mark);

/* The sum of 1/i^order for i = 1 + offset ... n + offset. */
Closed *closed_harmonic_from(const Symbol *n, int order, int offset);
/* The moments of the orders 0, 1, ... from the cumulants of the orders 1, 2, ... */
GPtrArray *moments_from_cumulants(const Symbol *n, const GPtrArray *cumulants);
