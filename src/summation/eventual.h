/* What holds of a function of the iteration count for all large n, and from which n on. */
#pragma once

#include "formula/formula.h"
#include "summation/rational.h"

/* A whole number from which on f is proven to have one of the signs, or -1. */
slong holds_from(const Scalar *f, Signs signs, const Symbol *n, const Conditions *facts);
/* Likewise for f not being zero, where that may take conditions on the constants. One that bounds
 * n, as for an urn that empties, holds n itself. */
slong nonzero_from(const Scalar *f, const Symbol *n, const Provisos *provisos);
/* If f is periodic, writes what is 1 where it is positive and 0 elsewhere, in terms of floors. */
bool periodic_indicator(Scalar *r, const Scalar *f, const Symbol *n);
