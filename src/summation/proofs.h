/* Proofs about formulas with closed forms and recurrences. */
#pragma once

#include "base/limits.h"
#include "formula/formula.h"
#include "summation/closed.h"

/* Rational functions c with c[0]*f(n) + ... + c[r]*f(n + r) = 0 and c[r] = 1, for n >= *from.
 * NULL beyond the limit. */
GArray *closed_annihilator(slong *from, const Closed *f);

/* Whether the values of f from this n on meet such an equation. */
bool recurrence_holds_at(const GArray *annihilator, const Formula *f, int n,
                         const Provisos *provisos);

/* An n >= from such that f is proven to have one of the signs from there on, wherever it is
 * defined; or -1. */
int formula_proven_from(const Formula *f, Signs signs, int from, const Provisos *provisos);
