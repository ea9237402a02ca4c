/* Closed forms as formulas, and formulas that are defined step by step.
 * Each function returns NULL or false on an error. */
#pragma once

#include "formula/formula.h"
#include "summation/closed.h"

/* The sequence that starts with the values in `first`, which may be NULL, and goes on as the form.
 * It is C-finite where it can be. */
Formula *formula_of_closed(const Closed *form, const GArray *first);
/* For a leaf of that kind: its form, and the n from which that holds. Else NULL. */
Closed *formula_get_closed(slong *from, const Formula *f);
/* For a leaf that is a sum with no closed form: what it gains from n to n + 1. Else NULL. */
Formula *formula_get_summand(const Formula *f);
/* From this n on, no leaf of any formula has an exceptional value. */
slong formula_regular_from(const Formula *f);

/* The sequence that starts with the values in `first`, at least one, and then adds step(n) to get
 * from n to n + 1; or with FORMULA_PRODUCT multiplies by it. */
Formula *formula_accumulate(FormulaKind kind, const Formula *step, const GArray *first,
                            const Provisos *provisos);
/* The value of a formula at a whole number that is given by the constants. */
bool formula_at_scalar(Scalar *r, const Formula *f, const Scalar *bound, const Provisos *provisos);

/* The sum of `body` for k = first ... last, where the caller vouches that last - first + 1 is one
 * of 0, 1, 2, ... The body may hold powers, gamma and harmonic numbers of k, which is any constant
 * or bound symbol. */
bool scalar_sum(Scalar *r, const Scalar *body, const Symbol *k, const Scalar *first,
                const Scalar *last, const Provisos *provisos);
/* y(n) for y(0) = start and y(k + 1) = ratio(k)*y(k) + forcing(k). The ratio is rational in k. */
Formula *formula_first_order(const Scalar *start, const Scalar *ratio, const Scalar *forcing,
                             const Symbol *k, const Provisos *provisos);
