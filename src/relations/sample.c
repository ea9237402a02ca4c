#include "relations/sample.h"

#include "algebra/functions.h"
#include "algebra/numeric.h"
#include "base/each.h"

enum { FIRST_PRIME = 60, PRECISION = 256, MOST_RADICALS = 4 };

static bool is_wave(const Symbol *symbol) {
    return symbol->kind == SYMBOL_COS || symbol->kind == SYMBOL_SIN;
}

static bool is_radical(const Symbol *symbol) {
    return symbol->kind == SYMBOL_SQRT || symbol->kind == SYMBOL_I;
}

/* A quotient of primes; for a sine or a cosine, that is the tangent of half the angle. */
static void sample_value(Scalar *r, const Symbol *symbol, int attempt) {
    const Symbol *key =
        is_wave(symbol) ? field_function(symbol->field, SYMBOL_COS, &symbol->argument) : symbol;
    ulong place = FIRST_PRIME + (ulong)(3 * (attempt + 1) * key->index + attempt);
    slong a = (slong)n_nth_prime(place), b = (slong)n_nth_prime(2 * place + 1);
    if (is_wave(symbol))
        scalar_set_si(r, symbol->kind == SYMBOL_COS ? b * b - a * a : 2 * a * b,
                      (ulong)(a * a + b * b));
    else
        scalar_set_si(r, a, (ulong)b);
}

static bool sample_scalar(Scalar *s, int attempt) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s), constants = g_ptr_array_new();
    g_auto(Scalar) value = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        sample_value(&value, symbol, attempt);
        if (!is_radical(symbol) && !scalar_substitute(s, s, symbol, &value))
            return false;
    }
    scalar_add_constants(constants, s);
    FOR_EACH (const Symbol, constant, constants) {
        sample_value(&value, constant, attempt);
        if (!scalar_specialise(s, s, constant, &value))
            return false;
    }
    return true;
}

bool sample_coefficients(Univariate *u, int attempt) {
    for (int k = 0; k < u->length; k++)
        if (!sample_scalar(&u->coefficients[k], attempt))
            return false;
    return true;
}

static const Symbol *latest_symbol(const Univariate *u) {
    const Symbol *latest = NULL;
    for (int k = 0; k < u->length; k++) {
        g_autoptr(GPtrArray) symbols = scalar_symbols(&u->coefficients[k]);
        FOR_EACH (const Symbol, symbol, symbols)
            if (!latest || symbol->index > latest->index)
                latest = symbol;
    }
    return latest;
}

/* Multiplies by conjugates until the coefficients are rational. */
static bool take_norm(Univariate *u) {
    g_auto(Scalar) opposite = SCALAR(0);
    for (int round = 0; round < MOST_RADICALS && univariate_field(u); round++) {
        const Symbol *radical = latest_symbol(u);
        g_auto(Univariate) conjugate = univariate_copy(u);
        scalar_set_symbol(&opposite, radical);
        scalar_neg(&opposite, &opposite);
        for (int k = 0; k < u->length; k++)
            if (!is_radical(radical) || !scalar_substitute(&conjugate.coefficients[k],
                                                           &u->coefficients[k], radical, &opposite))
                return false;
        univariate_mul(u, u, &conjugate);
    }
    return !univariate_field(u);
}

static bool may_be_root(const qqbar_t x, const Univariate *u) {
    g_auto(Ball) point = ball_zero(), value = ball_zero();
    qqbar_get_acb(&point, x, PRECISION);
    univariate_enclose(&value, u, &point, PRECISION);
    return acb_contains_zero(&value);
}

/* The roots of u are among those of its norm. */
static bool pick_roots(qqbar_ptr roots, const Univariate *u, const Univariate *norm) {
    slong count = norm->length - 1, found = 0;
    fmpq_poly_t rational;
    fmpq_poly_init(rational);
    univariate_get_fmpq_poly(rational, norm);
    qqbar_ptr all = _qqbar_vec_init(count);
    qqbar_roots_fmpq_poly(all, rational, 0);
    for (slong i = 0; i < count; i++)
        if ((!i || !qqbar_equal(all + i, all + i - 1)) && may_be_root(all + i, u) &&
            ++found < u->length)
            qqbar_set(roots + found - 1, all + i);
    _qqbar_vec_clear(all, count);
    fmpq_poly_clear(rational);
    return found == u->length - 1;
}

bool sample_roots(qqbar_ptr roots, const Univariate *factor, int attempt) {
    g_auto(Univariate) sample = univariate_copy(factor);
    if (!sample_coefficients(&sample, attempt))
        return false;
    g_auto(Univariate) norm = univariate_copy(&sample);
    return scalar_vanishes(&sample.coefficients[0]) == TRUTH_NO && take_norm(&norm) &&
           pick_roots(roots, &sample, &norm);
}

static bool is_transcendental(const Symbol *symbol) {
    return symbol->kind == SYMBOL_PI ||
           ((symbol->kind == SYMBOL_EXP || is_wave(symbol)) && scalar_is_free(&symbol->argument) &&
            scalar_is_polynomial(&symbol->argument) && scalar_term_count(&symbol->argument) == 1);
}

/* By Lindemann, Weierstrass and Ax, exponentials of independent arguments are independent. Of pi
 * beside e that is not known. */
static bool may_be_tied(const Symbol *a, const Symbol *b) {
    if (a->kind == SYMBOL_PI || b->kind == SYMBOL_PI)
        return a->numeric && b->numeric;
    if (is_wave(a) != is_wave(b) || (is_wave(a) && scalar_equal(&a->argument, &b->argument)))
        return false;
    g_auto(Scalar) ratio = SCALAR(0);
    scalar_div(&ratio, &a->argument, &b->argument);
    return scalar_is_rational(&ratio);
}

bool symbols_are_independent(const GPtrArray *symbols) {
    FOR_EACH (const Symbol, symbol, symbols) {
        const Scalar *x = &symbol->argument;
        if (symbol->kind == SYMBOL_CONSTANT || symbol->kind == SYMBOL_I ||
            (symbol->kind == SYMBOL_SQRT && scalar_is_integer(x) &&
             fmpz_is_probabprime(fmpq_numref(&x->rational))))
            continue;
        if (!is_transcendental(symbol))
            return false;
        FOR_EACH (const Symbol, other, symbols)
            if (other != symbol && is_transcendental(other) && may_be_tied(symbol, other))
                return false;
    }
    return true;
}
