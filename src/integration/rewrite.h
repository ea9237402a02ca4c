/* Identities that take 1/x, sqrt, log and exp out of indicators, and out of each other. They hold
 * wherever the left side is defined. */
#pragma once

#include "integration/integrator.h"

/* `*p` is the product of functions. Applies one identity to it, and returns whether one applies. */
bool rewrite_functions(Poly *p, const Monomial *functions, Integrator *integrator);
/* The indicator of argument > 0 in plainer terms, if there are any. */
bool rewrite_indicator(Poly *r, const Poly *argument, Integrator *integrator);
