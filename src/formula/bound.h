/* A formula at a number of iterations that is given by the constants. */
#pragma once

#include "formula/formula.h"

/* The bound is a whole number. It must lie past the exceptional values, which becomes a condition. */
bool formula_at_bound(Scalar *r, const Formula *f, const Scalar *bound, const Provisos *provisos);
