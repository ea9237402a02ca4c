/* The polynomial identities among the coefficients of z^n modulo some factors. For a linear factor
 * that coefficient is the n-th power of its root, and no other root is ever written down. */
#pragma once

#include "algebra/univariate.h"
#include "base/limits.h"
#include "relations/multivariate.h"

/* `factors` is an array of Univariate, whose coefficients of 1, z, z^2, ... are the hidden unknowns
 * in turn. Appends proven identities, and returns whether they are proven to generate all. */
bool orbit_add_relations(GPtrArray *relations, const GArray *factors);
