/* Limits and leading terms with logarithms, powers of n and factorials. They are as formula_limit
 * and formula_leading, which they leave all that those can settle. */
#pragma once

#include "base/limits.h"
#include "formula/formula.h"

bool asymptotic_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos);
Formula *asymptotic_leading(const Formula *f, const Provisos *provisos);
