/* Identities that an expert would use to close a system: sqrt(h)^2 is h, and the logarithm of a
 * product is a sum of logarithms. */
#pragma once

#include "algebra/poly.h"

/* The result equals p wherever it is defined. It may be undefined where p is not, as log(a) +
 * log(b) is for negative factors. */
void apply_identities(Poly *p);
