/* Integrals of one variable between constant ends, for integrands beyond add_primitive. */
#pragma once

#include "integration/integrator.h"

/* Exact where a substitution or a table serves, and otherwise a number that Arb encloses. An end
 * at infinity is NULL. The factors without u may be anything. */
bool definite_integral(Poly *r, const Poly *integrand, const Atom *u, const Poly *const ends[2],
                       Integrator *integrator);
