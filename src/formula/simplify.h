/* The form in which a formula is shown, and what that form needs of the constants. */
#pragma once

#include "formula/formula.h"

/* The shortest form found. It agrees with f from formula_exceptions(f) on, wherever f is defined,
 * and at every n if f is total. NULL on an error. */
Formula *formula_simplify(const Formula *f, const Provisos *provisos);

/* Requires that no divisor in f is zero at every n. */
bool formula_require_divisors(const Formula *f, const Provisos *provisos);
/* Requires that the closed forms in f divide by no zero. Returns false if the condition that some
 * roots be distinct was too long to add. */
bool formula_require_closed_forms(const Formula *f, const Provisos *provisos);
