/* exp, cos, sin and indicators of polynomials. A polynomial loop never comes here. */
#pragma once

#include "algebra/poly.h"

/* The function of the argument, with constants moved out by the addition theorems. */
void poly_function(Poly *r, Ring *ring, AtomKind kind, const Poly *argument);
/* exp of an argument whose coefficients may be complex. */
void poly_complex_exp(Poly *r, Ring *ring, const Poly *argument);
void poly_complex_parts(Poly *real, Poly *imaginary, const Poly *p);

/* Turns products into sums, until each monomial has at most one exp and one cos or sin, and no
 * indicator twice. */
void poly_linearise(Poly *p);
