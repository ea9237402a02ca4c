/* Proofs that a formula is zero, or has a sign, under what is known of the constants. */
#pragma once

#include "formula/formula.h"

/* Every sign that the value has for constants that the facts and the conditions allow, and perhaps
 * more. Unlike scalar_signs, it solves the equations among them. */
Signs value_signs(const Scalar *value, const Provisos *provisos);
/* True only with a proof that it is zero for all those constants. */
bool value_is_zero(const Scalar *value, const Provisos *provisos);
/* True only if there are such constants at which it has one of the signs. If that is not so at all
 * of them, and `point` is not NULL, it receives some as from conditions_find_point. */
bool value_reaches(GHashTable **point, const Scalar *value, Signs signs, const Provisos *provisos);
/* Whether it is zero for all those constants. */
Truth value_vanishes(const Scalar *value, const Provisos *provisos);
/* Every sign that s can have at n >= from, and perhaps more. NULL stands for 1. */
Signs sequence_signs(const Sequence *s, int from, const Provisos *provisos);
/* True only with a proof that a and b agree wherever both are defined, for each n >= from. `from`
 * is past their exceptional values. */
bool formulas_agree(const Formula *a, const Formula *b, int from, const Provisos *provisos);
