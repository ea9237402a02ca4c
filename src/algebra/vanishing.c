/* Whether a scalar is zero, and the sign of a number: by balls, and by the identities between
 * functions that no rule applies. */
#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "base/each.h"

/* Encloses s until the ball leaves out zero, or fails. */
static bool separate_from_zero(acb_t ball, const Scalar *s) {
    for (slong precision = FIRST_PRECISION; precision <= LAST_PRECISION; precision *= 2) {
        scalar_enclose(ball, s, precision);
        if (!acb_contains_zero(ball))
            return true;
    }
    return false;
}

/* The usual point is near zero, where every floor is constant. */
static bool is_nonzero_far_out(const Scalar *s) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, s);
    g_autoptr(GArray) values = scalar_array_new(constants->len);
    g_autoptr(GHashTable) point = g_hash_table_new(NULL, NULL);
    FOR_EACH (Symbol, constant, constants) {
        scalar_set_si(scalar_at(values, constant_index), 3719 + 1046 * (slong)constant_index, 101);
        g_hash_table_insert(point, constant, scalar_at(values, constant_index));
    }
    g_auto(Ball) ball = ball_zero();
    scalar_enclose_at(&ball, s, point, 4L * FIRST_PRECISION);
    return !acb_contains_zero(&ball);
}

Truth scalar_vanishes(const Scalar *s) {
    if (scalar_is_free(s))
        return scalar_is_zero(s) ? TRUTH_YES : TRUTH_NO;
    g_auto(Scalar) numerator = SCALAR(0);
    g_auto(Ball) ball = ball_zero();
    scalar_numerator(&numerator, s);
    if (scalar_has_kind(&numerator, SYMBOL_FLOOR) && is_nonzero_far_out(&numerator))
        return TRUTH_NO;
    scalar_enclose(&ball, &numerator, FIRST_PRECISION);
    if (!acb_contains_zero(&ball))
        return TRUTH_NO;
    scalar_double_gammas(&numerator);
    if (scalar_is_zero(&numerator))
        return TRUTH_YES;
    if (separate_from_zero(&ball, &numerator))
        return TRUTH_NO;
    scalar_expand_angles(&numerator, &numerator);
    return scalar_is_zero(&numerator) ? TRUTH_YES : TRUTH_UNKNOWN;
}

Signs scalar_numeric_signs(const Scalar *s) {
    if (scalar_is_rational(s))
        return 1U << (fmpq_sgn(&s->rational) + 1);
    if (!scalar_is_numeric(s) || scalar_has_kind(s, SYMBOL_I))
        return SIGN_ANY;
    g_auto(Ball) ball = ball_zero();
    if (!separate_from_zero(&ball, s))
        return scalar_vanishes(s) == TRUTH_YES ? SIGN_ZERO : SIGN_ANY;
    if (arb_is_positive(acb_realref(&ball)))
        return SIGN_POSITIVE;
    return arb_is_negative(acb_realref(&ball)) ? SIGN_NEGATIVE : SIGN_ANY;
}
