/* Derivatives in a constant. Each function returns NULL on an error. */
#pragma once

#include "query/engine.h"

Formula *formula_derivative(const Formula *f, const Symbol *constant, const Domain *domain);
/* Of E[p], without the closed form of E[p] itself. */
Formula *engine_derivative(Inquiry *inquiry, const Poly *p, const Symbol *constant);
/* The formula where the constant has this value, even if roots meet there. */
Formula *formula_specialise(const Formula *f, const Symbol *constant, const Scalar *value,
                            const Domain *domain);
/* Makes the conditions on the constant strict: where one formula gives way to another, there may be
 * no derivative. False if one is an equation. */
bool domain_require_interior(const Domain *domain, const Symbol *constant);
