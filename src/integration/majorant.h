/* Bounds on the part of an integrand that may spoil a change in the order of integration. */
#pragma once

#include "integration/integrator.h"

/* For the terms that divide more than once by a function of several dummies: an array of Poly, each
 * of which changes sign only across a pole. Their integrals cannot be finite by cancellation. */
GArray *corner_majorants(const Poly *p, const Integrator *integrator);
