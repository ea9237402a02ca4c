/* Proofs that a formula is zero, or has a sign, under what is known of the constants. */
#pragma once

#include "formula/formula.h"

/* Whether the value is zero for all constants that the facts and the conditions allow. */
Truth value_vanishes(const Scalar *value, const Provisos *provisos);
/* Every sign that s can have at n >= from, and perhaps more. NULL stands for 1. */
Signs sequence_signs(const Sequence *s, int from, const Provisos *provisos);
/* True only with a proof that a and b agree wherever both are defined, for each n >= from. `from`
 * is past their exceptional values. */
bool formulas_agree(const Formula *a, const Formula *b, int from, const Provisos *provisos);
