/* A formula's values as numbers to compare or to draw. Each function returns false on an error,
 * and asks for the values of any constants that are in the way. */
#pragma once

#include "query/engine.h"

/* Whether no constant is left, the exceptional first values aside. */
bool formula_require_numbers(const Formula *f, const AnswerDraft *draft);
/* A finite ball around the value, exact if that is known to be 0. */
bool formula_ball(Ball *r, const Formula *f, const fmpz *n, const AnswerDraft *draft);
/* Fails also where the value is too large to compute with in doubles. */
bool formula_double(double *r, const Formula *f, const fmpz *n, const AnswerDraft *draft);
