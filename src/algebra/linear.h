/* Private to algebra/: what follows from inequalities that are linear in their monomials. */
#pragma once

#include "algebra/conditions.h"

/* Every sign that the polynomial can have, and perhaps more. None if the facts contradict each
 * other. */
Signs linear_signs(const Scalar *polynomial, const Conditions *facts);
