/* Averages over a draw that stands inside exp, cos, sin or a comparison. */
#pragma once

#include "moments/pass.h"

/* For a draw given by a formula, and a linearised polynomial. */
bool average_functions(Poly *p, const Draw *draw, const BackwardPass *pass);

/* Fails if the draw's density is proven not to integrate to 1. */
bool check_density(const Draw *draw, const BackwardPass *pass);

/* Fails because the draw's definition does not serve for a condition, or another function. */
bool refuse_draw(const Draw *draw, bool compared, Error **error);
/* Fails with the reason why nothing can be said of this function of the state. */
bool refuse_function(const Program *program, const Atom *function, Error **error);
