/* A formula multiplied out, as a sum of terms factor*sqrt(radicand) in ratios of sequences. It has
 * the formula's value at every n where the formula has one. */
#pragma once

#include "formula/formula.h"

typedef struct {
    Sequence *top;
    Sequence *bottom; /* NULL for 1 */
} Ratio;

void ratio_clear(Ratio *r);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ratio, ratio_clear)
/* Results may alias operands. False on an error, as for a divisor that is always zero. */
bool ratio_mul(Ratio *r, const Ratio *a, const Ratio *b, Error **error);
bool ratio_div(Ratio *r, const Ratio *a, const Ratio *b, Error **error);
bool ratio_equal(const Ratio *a, const Ratio *b);

typedef struct {
    Ratio factor;
    Ratio radicand; /* its top is NULL where there is no root */
} Surd;

#define surd_at(array, i) (&g_array_index((array), Surd, (i)))

/* An array of Surd with different radicands and no zero factor, which the formula owns. NULL on an
 * error, and also without one where the formula has no such form. */
const GArray *formula_expand(const Formula *f, Error **error);
/* The formula as one sequence, or NULL likewise. */
Sequence *formula_sequence(const Formula *f, Error **error);
/* Whether it has the same value wherever it is defined, and then that value. */
bool formula_get_constant(Scalar *value, const Formula *f);
