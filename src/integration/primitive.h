/* Antiderivatives of polynomials times exp, cos, sin and erf, and their limits. */
#pragma once

#include "integration/integrator.h"

/* Adds to `value` and `remainder`, so that the integrand is the derivative of the first plus the
 * second. It has no indicator, and is simplified. */
void add_primitive(Poly *value, Poly *remainder, const Poly *integrand, const Atom *u,
                   Integrator *integrator);
/* Whether the primitive is again a polynomial times exp, cos and sin. Over the whole line, that
 * holds of a Gaussian factor too. */
bool has_plain_integral(const Poly *integrand, const Atom *u, bool whole_line);
/* For a primitive, as u goes to side*infinity. The terms that have no limit stay in `*value`. */
Poly take_limit(Poly *value, const Atom *u, int side, Integrator *integrator);
