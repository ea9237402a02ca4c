/* Gröbner bases over the coefficient field. FLINT's own are over the integers, and in no order that
 * eliminates. */
#pragma once

#include "base/limits.h"
#include "relations/multivariate.h"

/* The reduced basis of the polynomials without hidden unknowns in the ideal: monic, and by
 * ascending leading terms. NULL past a limit. */
GPtrArray *groebner_eliminate(const GPtrArray *generators);
/* Replaces p by its remainder on division by monic polynomials. False past a limit. */
bool groebner_reduce(Multivariate *p, const GPtrArray *basis);
