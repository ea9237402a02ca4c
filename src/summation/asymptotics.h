/* Limits and leading terms with logarithms, powers of n and factorials. They are as formula_limit
 * and formula_leading, which they leave all that those can settle. */
#pragma once

#include "formula/formula.h"

enum {
    LIMIT_EXPANSION_DEPTH = 16, /* terms of an asymptotic series that may cancel */
};

bool asymptotic_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos);
Formula *asymptotic_leading(const Formula *f, const Provisos *provisos);
