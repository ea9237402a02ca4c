/* Moments of a draw whose distribution is given by a formula. */
#pragma once

#include "moments/pass.h"

/* E[u^k], from the `moment` formula. */
bool formula_moment(Poly *r, const Draw *draw, int k, const BackwardPass *pass);

/* The same from the `falling` formula, which gives E[u*(u - 1)*...*(u - k + 1)]. */
bool formula_falling_moment(Poly *r, const Draw *draw, int k, const BackwardPass *pass);

/* E[u^k * exp(point*u)] for k = 0 ... order, from the `mgf` formula, as an array of Poly. The point
 * may be complex. NULL on an error, as where the expectation does not exist. */
GArray *formula_mgf_derivatives(const Draw *draw, const Scalar *point, int order,
                                const BackwardPass *pass);
