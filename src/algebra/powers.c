/* Powers with a symbolic exponent. A positive number to any power is an exponential. A base of
 * unknown sign splits into irreducible factors and the exponent into monomials, each pair a symbol.
 */
#include "algebra/conditions.h"
#include "algebra/elementary.h"
#include "algebra/special.h"
#include "base/each.h"

enum { HIGHEST_ROOT = 64 };

static bool power_by_number(Scalar *r, const Scalar *base, const fmpz *k) {
    if (fmpz_sgn(k) < 0 && scalar_vanishes(base) != TRUTH_NO)
        return false;
    if (scalar_is_rational(base) && fmpq_height_bits(&base->rational) <= 1)
        scalar_pow(r, base, fmpz_is_zero(k) ? 0 : 2 - fmpz_is_odd(k));
    else if (scalar_pow_fits(base, k))
        scalar_pow(r, base, fmpz_get_si(k));
    else
        return false;
    return true;
}

static void power_by_logarithm(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    g_auto(Scalar) logarithm = SCALAR(0);
    scalar_log(&logarithm, field, base);
    scalar_mul(&logarithm, &logarithm, k);
    scalar_exp(r, field, &logarithm);
}

/* The symbol, with the rule for its lowest power that other symbols can write. */
static void set_power_symbol(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    Symbol *symbol = field_function_of_two(field, SYMBOL_POWER, base, k);
    const Symbol *root = scalar_as_symbol(base);
    g_auto(Scalar) value = SCALAR(0);
    scalar_denominator(&value, k);
    slong degree;
    if (scalar_equal(base, &SCALAR(-1))) {
        symbol_set_rule(symbol, 2, &SCALAR(1));
    } else if (root && (root->kind == SYMBOL_SQRT || root->kind == SYMBOL_ABS)) {
        if (scalar_integer_power(&value, field, &root->replacement, k))
            symbol_set_rule(symbol, 2, &value);
    } else if (scalar_get_si(&degree, &value, 2, HIGHEST_ROOT)) {
        scalar_scale(&value, k, degree, 1);
        if (scalar_integer_power(&value, field, base, &value))
            symbol_set_rule(symbol, (int)degree, &value);
    }
    scalar_set_symbol(r, symbol);
}

/* Multiplies by base^k. What the whole multiples of k's monomials leave is an integer too. */
static bool multiply_by_power(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    g_autoptr(GArray) terms = scalar_is_polynomial(k) ? scalar_summands(k) : scalar_array_new(0);
    g_auto(Scalar) rest = scalar_copy(k), count = SCALAR(0), unit = SCALAR(0), factor = SCALAR(0);
    for (guint i = 0; i < terms->len; i++) {
        scalar_content(&count.rational, &unit, scalar_at(terms, i));
        scalar_floor(&count, field, &count);
        scalar_submul(&rest, &count, &unit);
        if (scalar_is_one(&unit))
            scalar_set(&factor, base);
        else
            set_power_symbol(&factor, field, base, &unit);
        if (!power_by_number(&factor, &factor, fmpq_numref(&count.rational)))
            return false;
        scalar_mul(r, r, &factor);
    }
    if (!scalar_is_zero(&rest)) {
        set_power_symbol(&factor, field, base, &rest);
        scalar_mul(r, r, &factor);
    }
    return true;
}

/* For an irreducible base. Returns false beyond the size limit. */
static bool multiply_by_factor(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    const Symbol *symbol = scalar_as_symbol(base);
    g_auto(Scalar) value = SCALAR(0);
    if (symbol && symbol->kind == SYMBOL_POWER && !scalar_is_zero(&symbol->argument)) {
        scalar_mul(&value, k, &symbol->second);
        return multiply_by_power(r, field, &symbol->argument, &value);
    }
    if (scalar_numeric_signs(base) != SIGN_POSITIVE && !(symbol && symbol->kind == SYMBOL_EXP))
        return multiply_by_power(r, field, base, k);
    power_by_logarithm(&value, field, base, k);
    scalar_mul(r, r, &value);
    return true;
}

/* The factors are 1 - p and n - a, and not their negatives, so that the usual powers need no
 * (-1)^k. Either way would be right. */
static bool is_reversed(const Scalar *base) {
    if (scalar_is_numeric(base))
        return scalar_numeric_signs(base) == SIGN_NEGATIVE;
    g_autoptr(GPtrArray) symbols = scalar_symbols(base);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    g_auto(Scalar) unused = SCALAR(0);
    g_auto(Rational) number = RATIONAL(0);
    FOR_EACH (const Symbol, symbol, symbols)
        if (symbol_names_a_count(symbol)) {
            scalar_collect(&u, base, symbol);
            scalar_content(&number, &unused, &u.coefficients[u.length - 1]);
            return fmpq_sgn(&number) < 0;
        }
    scalar_offset(&number, base);
    return fmpq_equal_si(&number, -1);
}

bool scalar_integer_power(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    if (scalar_is_integer(k))
        return power_by_number(r, base, fmpq_numref(&k->rational));
    if (scalar_is_numeric(k) || scalar_has_kind(base, SYMBOL_I))
        return false;
    if (scalar_is_zero(base)) {
        scalar_set_symbol(r, field_function_of_two(field, SYMBOL_POWER, base, k));
        return true;
    }
    g_auto(Scalar) content = SCALAR(0), product = SCALAR(1), exponent = SCALAR(0);
    g_autoptr(GArray) factors = scalar_factors(&content.rational, base);
    bool negative = fmpq_sgn(&content.rational) < 0;
    fmpq_abs(&content.rational, &content.rational);
    power_by_logarithm(&product, field, &content, k);
    for (guint i = 0; i < factors->len; i++) {
        Factor *factor = &g_array_index(factors, Factor, i);
        if (is_reversed(&factor->base)) {
            scalar_neg(&factor->base, &factor->base);
            negative ^= factor->exponent % 2 != 0;
        }
        g_auto(Scalar) power = SCALAR(1);
        if (!multiply_by_factor(&power, field, &factor->base, k))
            return false;
        scalar_pow(&power, &power, factor->exponent);
        scalar_mul(&product, &product, &power);
    }
    if (negative && !multiply_by_power(&product, field, &SCALAR(-1), k))
        return false;
    scalar_swap(r, &product);
    return true;
}

static bool could_be_integer(const Scalar *k) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(k);
    g_autoptr(Conditions) facts = conditions_new();
    for (guint i = 0; i < symbols->len; i++) {
        const Symbol *symbol = symbols->pdata[i];
        g_auto(Scalar) value = SCALAR(0);
        scalar_set_symbol(&value, symbol);
        if (symbol->name)
            conditions_require_integer(facts, NULL, &value);
    }
    return scalar_is_whole(k, facts);
}

bool scalar_real_power(Scalar *r, Field *field, const Scalar *base, const Scalar *exponent) {
    if (scalar_is_integer(exponent))
        return scalar_integer_power(r, field, base, exponent);
    if (scalar_is_zero(base) && scalar_numeric_signs(exponent) == SIGN_POSITIVE) {
        scalar_clear(r);
        return true;
    }
    if (scalar_has_kind(base, SYMBOL_I))
        return false;
    if (!(scalar_signs(base, NULL) & SIGN_POSITIVE))
        return could_be_integer(exponent) && scalar_integer_power(r, field, base, exponent);
    g_auto(Scalar) twice = SCALAR(0), root = SCALAR(0);
    scalar_scale(&twice, exponent, 2, 1);
    if (!scalar_is_integer(&twice)) {
        power_by_logarithm(r, field, base, exponent);
        return true;
    }
    scalar_sqrt(&root, field, base);
    return scalar_integer_power(r, field, &root, &twice);
}

bool symbol_get_power(Scalar *base, Scalar *exponent, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_POWER) {
        scalar_set(base, &symbol->argument);
        scalar_set(exponent, &symbol->second);
        return true;
    }
    g_autoptr(GPtrArray) inner = scalar_symbols(&symbol->argument);
    for (guint i = 0; symbol->kind == SYMBOL_EXP && i < inner->len; i++) {
        const Symbol *logarithm = inner->pdata[i];
        if (logarithm->kind != SYMBOL_LOG)
            continue;
        g_auto(Scalar) ratio = SCALAR(0);
        scalar_set_symbol(&ratio, logarithm);
        scalar_div(&ratio, &symbol->argument, &ratio);
        if (!scalar_has_kind(&ratio, SYMBOL_LOG)) {
            scalar_set(base, &logarithm->argument);
            scalar_swap(exponent, &ratio);
            return true;
        }
    }
    return false;
}

bool scalar_get_power(Scalar *base, Scalar *exponent, const Scalar *s) {
    g_auto(Scalar) content = SCALAR(0), product = SCALAR(1), common = SCALAR(0);
    g_autoptr(GArray) factors = scalar_factors(&content.rational, s);
    g_autoptr(GArray) bases = scalar_array_new(factors->len),
                      exponents = scalar_array_new(factors->len);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        Scalar *own = scalar_at(exponents, i);
        if (!symbol || (symbol->kind != SYMBOL_EXP && symbol->kind != SYMBOL_POWER))
            return false;
        if (!symbol_get_power(scalar_at(bases, i), own, symbol)) {
            scalar_exp(scalar_at(bases, i), symbol->field, &SCALAR(1));
            scalar_set(own, &symbol->argument);
        }
        scalar_scale(own, own, factor->exponent, 1);
        scalar_gcd(&common, &common, own);
    }
    if (!scalar_is_one(&content) || !factors->len)
        return false;
    scalar_content(&content.rational, &product, &common);
    scalar_scale(&common, &common, fmpq_sgn(&content.rational), 1);
    scalar_set_si(&product, 1, 1);
    for (guint i = 0; i < factors->len; i++) {
        slong times;
        scalar_div(&content, scalar_at(exponents, i), &common);
        if (!scalar_get_si(&times, &content, -HIGHEST_ROOT, HIGHEST_ROOT) ||
            scalar_is_zero(scalar_at(bases, i)))
            return false;
        scalar_pow(&content, scalar_at(bases, i), times);
        scalar_mul(&product, &product, &content);
    }
    scalar_swap(base, &product);
    scalar_swap(exponent, &common);
    return true;
}
