/* Proofs that a formula keeps a sign at every n, under what is known of the constants. */
#pragma once

#include "base/limits.h"
#include "formula/formula.h"

/* True only with a proof that f has one of the signs at each n >= from where it is defined. */
bool formula_keeps_signs(const Formula *f, Signs signs, int from, const Provisos *provisos);
/* For a formula without constants: an n from which it is proven to have the sign `*sign` wherever
 * it is defined, or -1. */
slong formula_settles(Signs *sign, const Formula *f, const Provisos *provisos);
