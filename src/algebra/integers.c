/* Which scalars the facts make integers, and what that simplifies. */
#include "algebra/box.h"
#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"

enum { MOST_DIFFERENCES = 32 };

bool condition_get_integer(Scalar *x, const Condition *condition) {
    if (condition->signs != SIGN_ZERO)
        return false;
    g_autoptr(GPtrArray) symbols = scalar_symbols(&condition->value);
    g_auto(Scalar) ratio = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_FLOOR)
            continue;
        scalar_set_symbol(&ratio, symbol);
        scalar_sub(&ratio, &symbol->argument, &ratio);
        scalar_div(&ratio, &condition->value, &ratio);
        if (scalar_is_rational(&ratio)) {
            scalar_set(x, &symbol->argument);
            return true;
        }
    }
    return false;
}

static bool is_whole_polynomial(const Scalar *s, const GArray *integers, const Conditions *facts);

static bool is_whole_symbol(const Symbol *symbol, const GArray *integers, const Conditions *facts) {
    for (guint i = 0; i < integers->len; i++)
        if (scalar_as_symbol(scalar_at(integers, i)) == symbol)
            return true;
    g_auto(Scalar) base = SCALAR(0), exponent = SCALAR(0);
    if (symbol_get_power(&base, &exponent, symbol))
        return scalar_is_one(&symbol->replacement) ||
               (is_whole_polynomial(&base, integers, facts) &&
                is_whole_polynomial(&exponent, integers, facts) && scalar_is_free(&exponent) &&
                !(box_signs(&exponent, facts) & SIGN_NEGATIVE));
    return symbol->kind == SYMBOL_FLOOR ||
           ((symbol->kind == SYMBOL_ABS || symbol->kind == SYMBOL_GAMMA) &&
            is_whole_polynomial(&symbol->argument, integers, facts));
}

/* A polynomial of degree d takes integers to integers if it does so at 0, 1, ..., d. */
static bool has_integer_values(const Scalar *s, const GPtrArray *symbols, guint next) {
    g_auto(Scalar) value = SCALAR(0);
    scalar_denominator(&value, s);
    if (scalar_is_one(&value) || next == symbols->len)
        return scalar_is_one(&value);
    const Symbol *symbol = symbols->pdata[next];
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    scalar_collect(&u, s, symbol);
    bool is_sign = symbol->kind == SYMBOL_POWER && scalar_is_one(&symbol->replacement);
    for (slong k = 0; k < u.length; k++)
        if (k == MOST_DIFFERENCES ||
            !scalar_substitute(&value, s, symbol, &SCALAR(is_sign ? 2 * k - 1 : k)) ||
            !has_integer_values(&value, symbols, next + 1))
            return false;
    return true;
}

static bool is_whole_polynomial(const Scalar *s, const GArray *integers, const Conditions *facts) {
    if (!scalar_is_polynomial(s))
        return false;
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (!is_whole_symbol(symbol, integers, facts))
            return false;
    return has_integer_values(s, symbols, 0);
}

bool scalar_is_whole(const Scalar *s, const Conditions *facts) {
    if (scalar_is_rational(s))
        return scalar_is_integer(s);
    g_autoptr(GArray) integers = scalar_array_new(0);
    g_auto(Scalar) x = SCALAR(0), rest = SCALAR(0);
    for (guint i = 0; facts && i < facts->len; i++)
        if (condition_get_integer(&x, condition_at(facts, i)))
            scalar_array_add(integers, &x);
    if (is_whole_polynomial(s, integers, facts))
        return true;
    /* Or it differs by such a polynomial from a multiple of a known integer, as N does from N/2. */
    for (guint i = 0; i < integers->len; i++) {
        const Scalar *known = scalar_at(integers, i);
        if (scalar_as_symbol(known))
            continue;
        scalar_div(&x, s, known);
        if (scalar_is_integer(&x))
            return true;
        for (slong multiple = -2; multiple <= 2; multiple++) {
            scalar_set(&rest, s);
            scalar_addmul(&rest, known, &SCALAR(multiple));
            if (multiple && is_whole_polynomial(&rest, integers, facts))
                return true;
        }
    }
    return false;
}

bool conditions_require_integer(Conditions *where, const Conditions *facts, const Scalar *x) {
    g_autoptr(Conditions) known = conditions_new();
    conditions_extend(known, facts);
    conditions_extend(known, where);
    if (scalar_is_rational(x) || scalar_is_whole(x, known))
        return scalar_is_whole(x, known);
    g_auto(Scalar) value = SCALAR(0), floor = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &value, x);
    scalar_scale(&value, x, fmpq_sgn(&content), 1);
    scalar_floor(&floor, scalar_field(x), &value);
    scalar_sub(&value, &value, &floor);
    if (!(scalar_signs(&value, known) & SIGN_ZERO))
        return false;
    conditions_add(where, &value, SIGN_ZERO);
    return true;
}

/* Takes the terms that are integers out of a floor. */
static void resolve_floor(Scalar *r, Field *field, const Scalar *x, const Conditions *facts) {
    g_autoptr(GArray) terms = scalar_summands(x);
    g_auto(Scalar) rest = scalar_copy(x), count = SCALAR(0), unit = SCALAR(0);
    for (guint i = 0; i < terms->len; i++) {
        scalar_content(&count.rational, &unit, scalar_at(terms, i));
        fmpq *ratio = &count.rational;
        fmpz_tdiv_q(fmpq_numref(ratio), fmpq_numref(ratio), fmpq_denref(ratio));
        fmpz_one(fmpq_denref(ratio));
        if (scalar_is_whole(&unit, facts))
            scalar_submul(&rest, &count, &unit);
    }
    if (scalar_is_whole(&rest, facts))
        scalar_clear(&rest);
    scalar_sub(r, x, &rest);
    scalar_sub(&unit, &rest, &SCALAR(1));
    if (scalar_signs(&rest, facts) & SIGN_NEGATIVE || scalar_signs(&unit, facts) != SIGN_NEGATIVE) {
        scalar_floor(&rest, field, &rest);
        scalar_add(r, r, &rest);
    }
}

static bool has_whole_symbols(const Scalar *k, const Conditions *facts) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(k);
    g_auto(Scalar) value = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_set_symbol(&value, symbol);
        if (!scalar_is_whole(&value, facts))
            return false;
    }
    return scalar_is_polynomial(k);
}

/* In the numerator, puts `value` for symbol^degree. */
static void replace_power(Scalar *r, const Scalar *s, const Symbol *symbol, slong degree,
                          const Scalar *value) {
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    g_auto(Scalar) term = SCALAR(0), factor = SCALAR(0);
    scalar_collect(&u, s, symbol);
    scalar_clear(r);
    for (int k = 0; k < u.length; k++) {
        if (scalar_is_zero(&u.coefficients[k]))
            continue;
        scalar_set_symbol(&term, symbol);
        scalar_pow(&term, &term, k % degree);
        scalar_pow(&factor, value, k / degree);
        scalar_mul(&term, &term, &factor);
        scalar_addmul(r, &term, &u.coefficients[k]);
    }
}

/* The symbol may be a root of the power that was asked for, as exp(1/2) is of exp(1). */
static void resolve_exponential(Scalar *s, const Symbol *symbol, const Conditions *facts) {
    g_auto(Scalar) base = SCALAR(0), k = SCALAR(0), bottom = SCALAR(0), top = SCALAR(0);
    slong degree;
    if (!facts || !symbol_get_power(&base, &k, symbol) || scalar_is_numeric(&base) ||
        scalar_is_rational(&k) || !has_whole_symbols(&k, facts))
        return;
    scalar_denominator(&bottom, &k);
    scalar_mul(&k, &k, &bottom);
    if (!scalar_get_si(&degree, &bottom, 1, G_MAXINT) ||
        !scalar_integer_power(&base, symbol->field, &base, &k))
        return;
    scalar_denominator(&bottom, s);
    replace_power(&top, s, symbol, degree, &base);
    replace_power(&bottom, &bottom, symbol, degree, &base);
    if (!scalar_is_zero(&bottom))
        scalar_div(s, &top, &bottom);
}

/* False if the facts say nothing about it. */
static bool resolve_symbol(Scalar *r, const Symbol *symbol, const Conditions *facts) {
    g_auto(Scalar) x = scalar_copy(&symbol->argument), y = scalar_copy(&symbol->second);
    scalar_resolve(&x, facts);
    scalar_resolve(&y, facts);
    if (symbol->kind == SYMBOL_FLOOR) {
        resolve_floor(r, symbol->field, &x, facts);
        return true;
    }
    Signs signs = symbol->kind == SYMBOL_ABS ? scalar_signs(&x, facts) : SIGN_ANY;
    if ((signs & SIGN_NOT_ZERO) != SIGN_NOT_ZERO) {
        scalar_scale(r, &x, signs & SIGN_NEGATIVE ? -1 : 1, 1);
        return true;
    }
    if (symbol->kind == SYMBOL_POWER && scalar_is_zero(&x) &&
        scalar_signs(&y, facts) == SIGN_POSITIVE) {
        scalar_clear(r);
        return true;
    }
    if (symbol->kind == SYMBOL_POWER && scalar_is_one(&symbol->replacement)) {
        scalar_scale(&y, &y, 1, 2);
        scalar_set_si(r, scalar_is_whole(&y, facts) ? 1 : -1, 1);
        scalar_add(&y, &y, &(Scalar){{1, 2}, NULL});
        return scalar_is_one(r) || scalar_is_whole(&y, facts);
    }
    return !(scalar_equal(&x, &symbol->argument) && scalar_equal(&y, &symbol->second)) &&
           function_apply(r, function_of_kind(symbol->kind), symbol->field, &x, &y);
}

void scalar_resolve(Scalar *s, const Conditions *facts) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) value = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->name || symbol->numeric)
            continue;
        if (resolve_symbol(&value, symbol, facts))
            scalar_substitute(s, s, symbol, &value);
        else if (symbol->kind == SYMBOL_EXP)
            resolve_exponential(s, symbol, facts);
    }
}
