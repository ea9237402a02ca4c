/* Derivatives in a constant. Each function returns NULL on an error. */
#pragma once

#include "query/engine.h"

Formula *formula_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos);
/* Of E[p], without the closed form of E[p] itself. */
Formula *engine_derivative(AnswerDraft *draft, const Poly *p, const Symbol *constant);
/* The formula where the constant has this value, even if roots meet there. */
Formula *formula_specialise(const Formula *f, const Symbol *constant, const Scalar *value,
                            const Provisos *provisos);
/* Makes the conditions on the constant strict: where one formula gives way to another, there may be
 * no derivative. False if one is an equation. */
bool provisos_require_interior(const Provisos *provisos, const Symbol *constant);
