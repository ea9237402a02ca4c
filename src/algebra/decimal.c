#include "algebra/decimal.h"

#include <string.h>

#include "algebra/numeric.h"
#include "algebra/structure.h"

enum { SMALLEST_PLAIN_EXPONENT = -5 };

/* The number mantissa * 10^shift. Trailing zeros go only if it is exact. */
static char *layout(const fmpz *mantissa, const fmpz *shift, int digits, bool exact) {
    char *raw = fmpz_get_str(NULL, 10, mantissa);
    GString *text = g_string_new(raw + (*raw == '-'));
    flint_free(raw);
    g_auto(Integer) exponent = 0;
    fmpz_add_ui(&exponent, shift, text->len - 1);
    g_string_truncate(text, (gsize)digits);
    bool plain =
        fmpz_cmp_si(&exponent, SMALLEST_PLAIN_EXPONENT) >= 0 && fmpz_cmp_si(&exponent, digits) < 0;
    slong point = plain ? fmpz_get_si(&exponent) + 1 : 1;
    for (; point < 1; point++)
        g_string_prepend_c(text, '0');
    while (exact && (slong)text->len > point && text->str[text->len - 1] == '0')
        g_string_truncate(text, text->len - 1);
    if ((slong)text->len > point)
        g_string_insert_c(text, point, '.');
    if (!plain) {
        raw = fmpz_get_str(NULL, 10, &exponent);
        g_string_append_printf(text, "e%s%s", *raw == '-' ? "" : "+", raw);
        flint_free(raw);
    }
    if (fmpz_sgn(mantissa) < 0)
        g_string_prepend_c(text, '-');
    return g_string_free(text, false);
}

/* A power of ten that leaves at least `digits` digits before the point, and at most one more. */
static void estimate_shift(fmpz *shift, const arb_t x, int digits) {
    slong precision = FIRST_PRECISION + (slong)fmpz_bits(ARF_EXPREF(arb_midref(x)));
    g_auto(Ball) work = ball_zero();
    arb_ptr logarithm = acb_realref(&work);
    arb_abs(logarithm, x);
    arb_log_base_ui(logarithm, logarithm, 10, precision);
    arb_get_lbound_arf(arb_midref(logarithm), logarithm, precision);
    arf_get_fmpz(shift, arb_midref(logarithm), ARF_RND_FLOOR);
    fmpz_sub_ui(shift, shift, (ulong)digits - 1);
}

/* Whether the mantissa has more digits than wanted, other than by rounding up to 10...0. */
static bool is_too_long(const fmpz *mantissa, int digits) {
    g_auto(Integer) bound = 10;
    fmpz_pow_ui(&bound, &bound, (ulong)digits);
    return fmpz_cmpabs(mantissa, &bound) > 0;
}

static char *round_ball(const arb_t x, int digits, slong precision) {
    if (arb_is_zero(x))
        return g_strdup("0");
    if (!arb_is_finite(x) || arb_rel_accuracy_bits(x) < 3L * digits + 8)
        return NULL;
    g_auto(Integer) shift = 0, mantissa = 0;
    g_auto(Ball) work = ball_zero();
    arb_ptr scaled = acb_realref(&work);
    for (estimate_shift(&shift, x, digits);; fmpz_add_ui(&shift, &shift, 1)) {
        slong wide = precision + (slong)fmpz_bits(&shift);
        arb_const_log10(scaled, wide);
        arb_mul_fmpz(scaled, scaled, &shift, wide);
        arb_exp(scaled, scaled, wide);
        arb_div(scaled, x, scaled, precision);
        arb_mul_2exp_si(scaled, scaled, 1);
        arb_add_ui(scaled, scaled, 1, precision);
        arb_mul_2exp_si(scaled, scaled, -1);
        arb_floor(scaled, scaled, precision);
        if (!arb_get_unique_fmpz(&mantissa, scaled))
            return NULL;
        if (!is_too_long(&mantissa, digits))
            return layout(&mantissa, &shift, digits, false);
    }
}

char *decimal_certified(Encloser enclose, const void *data, int digits, slong extra) {
    g_auto(Ball) ball = ball_zero();
    slong first = FIRST_PRECISION + 4L * digits + extra;
    for (slong precision = first; precision <= 4 * first + 8L * LAST_PRECISION; precision *= 2) {
        enclose(&ball, data, precision);
        if (!arb_contains_zero(acb_imagref(&ball)))
            return NULL;
        char *text = round_ball(acb_realref(&ball), digits, precision);
        if (text)
            return text;
    }
    /* A narrow ball that still holds a tie: either neighbour is as good. */
    arb_ptr x = acb_realref(&ball);
    if (arb_rel_accuracy_bits(x) < 2 * first)
        return NULL;
    g_auto(Ball) nudge = ball_zero();
    arb_mul_2exp_si(acb_realref(&nudge), x, -first);
    arb_add(x, x, acb_realref(&nudge), 4 * first);
    return round_ball(x, digits, 4 * first);
}

/* No ball settles a tie, so a rational number is rounded exactly. */
static char *round_rational(const fmpq *x, int digits) {
    if (fmpq_is_zero(x))
        return g_strdup("0");
    g_auto(Ball) ball = ball_zero();
    g_auto(Integer) shift = 0, mantissa = 0, remainder = 0;
    g_auto(Rational) scaled = RATIONAL(0);
    acb_set_fmpq(&ball, x, FIRST_PRECISION);
    for (estimate_shift(&shift, acb_realref(&ball), digits);; fmpz_add_ui(&shift, &shift, 1)) {
        fmpq_set_si(&scaled, 10, 1);
        fmpq_pow_si(&scaled, &scaled, -fmpz_get_si(&shift));
        fmpq_mul(&scaled, &scaled, x);
        fmpz_tdiv_qr(&mantissa, &remainder, fmpq_numref(&scaled), fmpq_denref(&scaled));
        if (fmpz_cmp2abs(fmpq_denref(&scaled), &remainder) <= 0)
            fmpz_add_si(&mantissa, &mantissa, fmpq_sgn(x));
        if (!is_too_long(&mantissa, digits))
            return layout(&mantissa, &shift, digits, fmpz_is_zero(&remainder));
    }
}

static void enclose_scalar(acb_t r, const void *s, slong precision) {
    scalar_enclose(r, s, precision);
}

char *decimal_of_scalar(const Scalar *s, int digits) {
    if (scalar_is_rational(s))
        return round_rational(&s->rational, digits);
    if (!scalar_is_numeric(s) || scalar_has_kind(s, SYMBOL_I))
        return NULL;
    return scalar_vanishes(s) == TRUTH_YES ? g_strdup("0")
                                           : decimal_certified(enclose_scalar, s, digits, 0);
}
