/* Integrals that have no exact value here, as numbers of the field that Arb encloses on demand. */
#pragma once

#include "algebra/poly.h"
#include "base/limits.h"

/* Over u, between ends that are NULL at infinity. False unless all is numeric and Arb gets a narrow
 * ball, which also proves that the integral exists. */
bool certified_integral(Scalar *r, const Poly *integrand, const Atom *u,
                        const Scalar *const ends[2]);
/* Likewise for factor*base^exponent, which is not multiplied out. */
bool certified_power_integral(Scalar *r, const Poly *factor, const Poly *base, int exponent,
                              const Atom *u, const Scalar *const ends[2]);
/* Likewise over the unit square. */
bool certified_double_integral(Scalar *r, const Poly *integrand, const Atom *u, const Atom *v);
