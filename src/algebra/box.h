/* Private to algebra/: signs of polynomials where each symbol is bounded on its own. */
#pragma once

#include "algebra/conditions.h"

Signs signs_sum(Signs a, Signs b);
Signs box_signs(const Scalar *polynomial, const Conditions *facts);
/* Adds the bounds that the kind of a symbol and its arguments give it. */
void box_add_bounds(Conditions *bounds, const Symbol *symbol, const Conditions *facts);
