#include "summation/eventual.h"

#include "algebra/functions.h"
#include "algebra/special.h"

/* How far a sign is looked for, in a rational function and in any other; and the longest period. */
enum { FARTHEST = 1 << 30, FAR = 1 << 10, LONGEST_PERIOD = 60 };

static bool holds_beyond(const Scalar *f, Signs signs, const Symbol *n, slong from,
                         const Conditions *known) {
    g_auto(Scalar) moved = counter_plus(n, from), bottom = SCALAR(0);
    if (!scalar_specialise(&moved, f, n, &moved))
        return false;
    scalar_denominator(&bottom, &moved);
    return !(scalar_signs(&moved, known) & ~signs) &&
           (!scalar_mentions(&bottom, n) || !(scalar_signs(&bottom, known) & SIGN_ZERO));
}

slong holds_from(const Scalar *f, Signs signs, const Symbol *n, const Conditions *facts) {
    g_autoptr(Conditions) known = conditions_new();
    g_auto(Scalar) counter = counter_plus(n, 0);
    conditions_extend(known, facts);
    conditions_add(known, &counter, SIGN_NOT_NEGATIVE);
    slong fails = -1, holds = 0, farthest = is_rational_in(f, n) ? FARTHEST : FAR;
    for (; !holds_beyond(f, signs, n, holds, known); holds = MAX(1, 32 * holds)) {
        if (holds >= farthest)
            return -1;
        fails = holds;
    }
    while (holds - fails > 1) {
        slong middle = fails + (holds - fails) / 2;
        *(holds_beyond(f, signs, n, middle, known) ? &holds : &fails) = middle;
    }
    return holds;
}

/* Whether the constants in it all come with a minus sign, or else the facts make it negative. */
static bool looks_negative(const Scalar *s, const Conditions *facts) {
    Signs signs = scalar_signs(s, facts);
    if (signs != SIGN_ANY && signs != SIGN_NOT_ZERO)
        return !(signs & SIGN_POSITIVE);
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Integer) coefficient = 0;
    for (slong i = 0; i < scalar_term_count(s); i++) {
        scalar_term(&coefficient, powers, s, i);
        if (powers->len && fmpz_sgn(&coefficient) > 0)
            return false;
    }
    return true;
}

/* Makes a polynomial in n keep the sign that it seems to start with. */
static bool require_one_sign(const Scalar *polynomial, const Symbol *n, const Provisos *provisos) {
    g_auto(Univariate) q = UNIVARIATE_ZERO;
    g_auto(Scalar) last = counter_plus(n, -1);
    scalar_collect(&q, polynomial, n);
    if (looks_negative(&q.coefficients[0], provisos->facts))
        univariate_scale(&q, &q, &SCALAR(-1));
    if (q.length == 2 && looks_negative(&q.coefficients[1], provisos->facts)) {
        univariate_evaluate(&last, &q, &last);
        conditions_add(provisos->where, &last, SIGN_POSITIVE);
        return provisos_require(provisos, &q.coefficients[1], SIGN_NEGATIVE);
    }
    for (int k = 0; k < q.length; k++)
        if (!provisos_require(provisos, &q.coefficients[k], k ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE))
            return false;
    return true;
}

static bool has_only_numbers(const Scalar *polynomial, const Symbol *n) {
    g_auto(Univariate) q = UNIVARIATE_ZERO;
    scalar_collect(&q, polynomial, n);
    return univariate_all(&q, scalar_is_rational);
}

slong nonzero_from(const Scalar *f, const Symbol *n, const Provisos *provisos) {
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, f);
    slong from = 0;
    for (guint i = 0; from >= 0 && i < factors->len; i++) {
        const Scalar *base = &g_array_index(factors, Factor, i).base;
        bool rational = is_rational_in(base, n);
        slong own = 0;
        if (!scalar_mentions(base, n))
            provisos_require_divisor(provisos, base);
        else if (rational && has_only_numbers(base, n))
            own = rational_past_zeros(base, n);
        else
            own = holds_from(base, SIGN_NOT_ZERO, n, provisos->facts);
        if (own < 0 && rational && require_one_sign(base, n, provisos))
            own = 0;
        from = own < 0 ? -1 : MAX(from, own);
    }
    return from;
}

static slong period_of(const Scalar *f, const Symbol *n) {
    for (slong period = 2; period <= LONGEST_PERIOD && !is_rational_in(f, n); period++) {
        g_auto(Scalar) moved = counter_plus(n, period);
        if (scalar_specialise(&moved, f, n, &moved) && scalar_equal(&moved, f))
            return period;
    }
    return 0;
}

bool periodic_indicator(Scalar *r, const Scalar *f, const Symbol *n) {
    slong period = period_of(f, n);
    g_auto(Scalar) total = SCALAR(0), value = SCALAR(0);
    for (slong residue = 0; residue < period; residue++) {
        if (!scalar_specialise(&value, f, n, &SCALAR(residue)) ||
            scalar_numeric_signs(&value) == SIGN_ANY)
            return false;
        if (scalar_numeric_signs(&value) != SIGN_POSITIVE)
            continue;
        for (slong lag = 0; lag < 2; lag++) {
            g_auto(Scalar) whole = counter_plus(n, -residue - lag);
            scalar_scale(&whole, &whole, 1, (ulong)period);
            scalar_floor(&whole, n->field, &whole);
            scalar_addmul(&total, &whole, &SCALAR(lag ? -1 : 1));
        }
    }
    scalar_swap(r, &total);
    return period;
}
