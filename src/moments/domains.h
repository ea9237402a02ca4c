/* Roots and logarithms of continuous values outside their domains.
 *
 * The identities of the integrator would lose them. So there such a function takes the value of a
 * variable of its own, and a mean that depends on that variable is refused. */
#pragma once

#include "moments/pass.h"

void mark_undefined(Poly *p, const BackwardPass *pass);
/* Fails if a mark is left in p. */
bool require_defined(const Poly *p, const BackwardPass *pass);
