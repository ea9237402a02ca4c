/* The functions of polynomials that have no addition theorem: floor, 1/x, sqrt, log and powers. */
#pragma once

#include "algebra/poly.h"

/* Worked out where the argument is constant and the value is defined. For poly_function. */
Poly plain_function(Ring *ring, AtomKind kind, const Poly *argument);

void poly_general_power(Poly *r, Ring *ring, const Poly *base, const Poly *exponent);
/* The argument of an ATOM_POWER is base + ATOM_EXPONENT*exponent, so that whatever searches or
 * substitutes in arguments reaches both. */
void power_operands(Poly *base, Poly *exponent, const Poly *argument);
