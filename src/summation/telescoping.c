/* With n as a constant, term(n + 1, k) - ratio*term(n, k) is the difference in k of some g(n, k).
 * Summed up to any large k, that is an identity of functions of n. At a whole n the terms and g are
 * 0 from some k on, provided that no divisor vanishes with them. */
#include "summation/telescoping.h"

#include "algebra/functions.h"
#include "summation/ratios.h"
#include "summation/sequences.h"
#include "summation/sums.h"
#include "summation/values.h"

/* Whether no divisor of f is zero at any k >= 0 and n >= 1, but for values of the constants. */
static bool has_no_pole(const Scalar *f, const Symbol *k, const Symbol *n,
                        const Provisos *provisos) {
    g_autoptr(Conditions) known = provisos_known(provisos);
    g_auto(Scalar) index = counter_plus(k, 0), room = counter_plus(n, -1);
    g_auto(Rational) content = RATIONAL(0);
    conditions_add(known, &index, SIGN_NOT_NEGATIVE);
    conditions_add(known, &room, SIGN_NOT_NEGATIVE);
    g_autoptr(GArray) factors = scalar_factors(&content, f);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        if (factor->exponent < 0 &&
            (scalar_mentions(&factor->base, k) || scalar_mentions(&factor->base, n)) &&
            scalar_signs(&factor->base, known) & SIGN_ZERO)
            return false;
    }
    return true;
}

/* Whether the kernel is zero at a multiple of n, so that all later terms are, and the sum takes in
 * the term there unless that is zero too. */
static bool ends_in_time(const ClosedTerm *term, const Scalar *count, const Symbol *k,
                         const Symbol *n) {
    g_auto(Scalar) slope = SCALAR(0), last = counter_plus(n, 0), value = SCALAR(0);
    scalar_partial(&slope, count, n);
    scalar_mul(&last, &last, &slope);
    scalar_sub(&value, count, &last);
    slong steep, beyond;
    if (!scalar_get_si(&steep, &slope, 1, LIMIT_SHIFT) ||
        !scalar_get_si(&beyond, &value, 0, LIMIT_SHIFT) ||
        !scalar_substitute(&value, &term->kernel, k, &last) || !scalar_is_zero(&value))
        return false;
    return beyond ||
           (scalar_substitute(&value, &term->coefficient, k, &last) && scalar_is_zero(&value));
}

/* The term at n + 1, over the same kernel. */
static Closed *next_term(const ClosedTerm *term, const Symbol *k, const Symbol *n) {
    g_auto(Scalar) next = counter_plus(n, 1), moved = SCALAR(0), start = SCALAR(0);
    if (!scalar_specialise(&moved, &term->kernel, n, &next))
        return NULL;
    g_autoptr(Closed) product = closed_product(&moved, k, NULL);
    if (!product || !scalar_equal(&closed_term_at(product, 0)->kernel, &term->kernel) ||
        !closed_value(&start, product, 0) || scalar_is_zero(&start) ||
        !scalar_specialise(&moved, &term->coefficient, n, &next))
        return NULL;
    scalar_div(&moved, &moved, &start);
    return closed_scaled(product, &moved);
}

/* The multiple of `now` that takes all sums out of `next`, if any does. */
static bool cancel_sums(Scalar *ratio, Closed *next, const Closed *now) {
    const ClosedTerm *a = closed_term_at(next, next->terms->len - 1),
                     *b = closed_term_at(now, now->terms->len - 1);
    scalar_clear(ratio);
    if (a->sums->len && b->sums->len)
        scalar_div(ratio, &a->coefficient, &b->coefficient);
    g_auto(Scalar) minus = SCALAR(0);
    scalar_neg(&minus, ratio);
    closed_addmul(next, now, &minus);
    return !next->terms->len || !closed_term_at(next, next->terms->len - 1)->sums->len;
}

slong telescope(Scalar *ratio, Scalar *forcing, const Definite *definite,
                const Provisos *provisos) {
    const Symbol *k = counter_symbol(provisos->field), *n = definite->variable;
    g_auto(ClosedRatio) body = CLOSED_RATIO_NONE;
    g_auto(Scalar) count = counter_plus(n, 0);
    if (definite->kind != FORMULA_SUM ||
        !ratio_of_formula(&body, definite->body, &(Conversion){provisos, .eager = false}) ||
        body.bottom || body.regular || body.top->terms->len != 1 ||
        !formula_at_scalar(&count, definite->count, &count, provisos))
        return -1;
    const ClosedTerm *term = closed_term_at(body.top, 0);
    if (term->sums->len || !ends_in_time(term, &count, k, n) ||
        !has_no_pole(&term->kernel, k, n, provisos) ||
        !has_no_pole(&term->coefficient, k, n, provisos))
        return -1;
    g_autoptr(Closed) next = next_term(term, k, n);
    g_autoptr(Closed) g = next ? closed_antidifference(next, NULL) : NULL,
                      now = g ? closed_antidifference(body.top, NULL) : NULL;
    if (!now || !cancel_sums(ratio, g, now) || !is_rational_in(ratio, n) ||
        closed_regular_from(g) || !closed_value(forcing, g, 0))
        return -1;
    scalar_neg(forcing, forcing);
    const Scalar *parts[] = {ratio, forcing,
                             g->terms->len ? &closed_term_at(g, 0)->coefficient : ratio};
    slong from = 1;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        slong past = rational_past_poles(parts[i], n);
        from = MAX(from, past);
    }
    return from;
}
