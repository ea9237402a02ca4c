/* The gamma function and its relatives: factorials, zeta and harmonic numbers. */
#include "base/flint_compat.h"

#include <flint/arith.h>

#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "base/each.h"

/* Longer products and sums than these are not written out. */
enum { LONGEST_FACTORIAL = 100000, LONGEST_SUM = 20000, LONGEST_SHIFT = 1000, HIGHEST_ORDER = 200 };

void scalar_set_euler(Scalar *r, Field *field) {
    scalar_set_symbol(r, field_function(field, SYMBOL_EULER, &SCALAR(0)));
}

static bool is_pole(const Scalar *x) {
    return scalar_is_integer(x) && fmpq_sgn(&x->rational) <= 0;
}

/* x = start + shift, where the offset of start is in (top - 1, top]; or no shift, if it is long. */
static slong split_shift(Scalar *start, const Scalar *x, slong top, slong longest) {
    g_auto(Scalar) offset = SCALAR(0);
    scalar_offset(&offset.rational, x);
    scalar_sub(&offset, &offset, &SCALAR(top));
    scalar_ceil(&offset, NULL, &offset);
    slong shift = 0;
    longest = scalar_is_rational(x) ? longest : MIN(longest, LONGEST_SHIFT);
    scalar_get_si(&shift, &offset, -longest, longest);
    scalar_sub(start, x, &SCALAR(shift));
    return shift;
}

/* The product of x + i over first <= i < end, by halves so that the factors stay balanced. */
static void range_product(Scalar *r, const Scalar *x, slong first, slong end) {
    if (end - first <= 1) {
        scalar_add(r, end > first ? x : &SCALAR(1), &SCALAR(end > first ? first : 0));
        return;
    }
    g_auto(Scalar) left = SCALAR(0);
    range_product(&left, x, first, first + (end - first) / 2);
    range_product(r, x, first + (end - first) / 2, end);
    scalar_mul(r, r, &left);
}

static bool rising_by_integer(Scalar *r, const Scalar *x, slong k) {
    g_auto(Scalar) product = SCALAR(0);
    range_product(&product, x, MIN(k, 0), MAX(k, 0));
    if (k < 0 && scalar_is_zero(&product))
        return false;
    scalar_pow(r, &product, k < 0 ? -1 : 1);
    return true;
}

bool scalar_gamma(Scalar *r, Field *field, const Scalar *x) {
    if (is_pole(x))
        return false;
    g_auto(Scalar) start = SCALAR(0), value = SCALAR(1);
    slong shift = split_shift(&start, x, 1, LONGEST_FACTORIAL);
    if (scalar_equal(&start, &(Scalar){{1, 2}, NULL})) {
        scalar_set_pi(&value, field);
        scalar_sqrt(&value, field, &value);
    } else if (!scalar_is_one(&start)) {
        scalar_set_symbol(&value, field_function(field, SYMBOL_GAMMA, &start));
    }
    rising_by_integer(r, &start, shift);
    scalar_mul(r, r, &value);
    return true;
}

bool scalar_factorial(Scalar *r, Field *field, const Scalar *x) {
    scalar_add(r, x, &SCALAR(1));
    return scalar_gamma(r, field, r);
}

static bool gamma_ratio(Scalar *r, Field *field, const Scalar *above, const Scalar *below) {
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0);
    if (!scalar_gamma(&top, field, above))
        return false;
    if (scalar_gamma(&bottom, field, below))
        scalar_div(r, &top, &bottom);
    else
        scalar_clear(r);
    return true;
}

bool scalar_rising(Scalar *r, Field *field, const Scalar *x, const Scalar *k) {
    slong count, longest = scalar_is_rational(x) ? LONGEST_FACTORIAL : LONGEST_SHIFT;
    if (scalar_get_si(&count, k, -longest, longest))
        return rising_by_integer(r, x, count);
    g_auto(Scalar) above = SCALAR(0), below = SCALAR(0), sign = SCALAR(0);
    if (!is_pole(x)) {
        scalar_add(&above, x, k);
        return gamma_ratio(r, field, &above, x);
    }
    /* Each factor changes its sign, and they come in the opposite order. */
    scalar_sub(&above, &SCALAR(1), x);
    scalar_sub(&below, &above, k);
    if (!scalar_integer_power(&sign, field, &SCALAR(-1), k) ||
        !gamma_ratio(r, field, &above, &below))
        return false;
    scalar_mul(r, r, &sign);
    return true;
}

bool scalar_binomial(Scalar *r, Field *field, const Scalar *x, const Scalar *k) {
    g_auto(Scalar) chosen = scalar_copy(k), left = SCALAR(0), divisor = SCALAR(0);
    scalar_sub(&left, x, k);
    scalar_add(&divisor, x, &SCALAR(1));
    if (scalar_is_integer(&left) && !is_pole(&divisor) &&
        (!scalar_is_integer(k) || fmpq_cmp(&left.rational, &k->rational) < 0))
        scalar_swap(&chosen, &left);
    if (!scalar_factorial(&divisor, field, &chosen)) {
        scalar_clear(r);
        return true;
    }
    bool negative = scalar_is_integer(x) && fmpq_sgn(&x->rational) < 0;
    /* Above a negative integer both gammas have poles, which the signs of the factors avoid. */
    g_auto(Scalar) sign = SCALAR(1);
    if (negative && !scalar_integer_power(&sign, field, &SCALAR(-1), &chosen))
        return false;
    if (negative)
        scalar_neg(&left, x);
    else
        scalar_add(&left, &left, &SCALAR(1));
    if (!scalar_rising(r, field, &left, &chosen))
        return false;
    scalar_mul(r, r, &sign);
    scalar_div(r, r, &divisor);
    return true;
}

static bool divide_exactly(Scalar *polynomial, const Scalar *divisor) {
    g_auto(Scalar) quotient = SCALAR(0);
    scalar_div(&quotient, polynomial, divisor);
    if (!scalar_is_polynomial(&quotient) || !scalar_is_polynomial(divisor))
        return false;
    scalar_swap(polynomial, &quotient);
    return true;
}

void scalar_poles(Scalar *r, const Scalar *s) {
    scalar_denominator(r, s);
    g_autoptr(GPtrArray) symbols = scalar_symbols(r);
    g_auto(Scalar) self = SCALAR(0), x = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_GAMMA || symbol->numeric)
            continue;
        scalar_set_symbol(&self, symbol);
        while (divide_exactly(r, &self))
            for (scalar_set(&x, &symbol->argument); divide_exactly(r, &x);)
                scalar_add(&x, &x, &SCALAR(1));
    }
}

void scalar_double_gammas(Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) x = SCALAR(0), value = SCALAR(0), factor = SCALAR(0);
    const Scalar half = {{1, 2}, NULL};
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_clear(&x);
        scalar_offset(&x.rational, &symbol->argument);
        if (symbol->kind != SYMBOL_GAMMA || symbol->numeric || !scalar_equal(&x, &half))
            continue;
        /* gamma(x + 1/2) = sqrt(pi)*(2*x)!/(4^x*x!) */
        scalar_sub(&x, &symbol->argument, &half);
        scalar_scale(&value, &x, 2, 1);
        scalar_factorial(&value, symbol->field, &value);
        scalar_gamma(&factor, symbol->field, &half);
        scalar_mul(&value, &value, &factor);
        scalar_real_power(&factor, symbol->field, &SCALAR(4), &x);
        scalar_div(&value, &value, &factor);
        scalar_factorial(&factor, symbol->field, &x);
        scalar_div(&value, &value, &factor);
        scalar_substitute(s, s, symbol, &value);
    }
}

bool scalar_zeta(Scalar *r, Field *field, const Scalar *order) {
    slong k;
    if (scalar_is_one(order) || !scalar_is_numeric(order))
        return false;
    if (!scalar_get_si(&k, order, -HIGHEST_ORDER, HIGHEST_ORDER) || (k > 0 && k % 2)) {
        scalar_set_symbol(r, field_function(field, SYMBOL_ZETA, order));
        return true;
    }
    scalar_clear(r);
    arith_bernoulli_number(&r->rational, (ulong)(k > 0 ? k : 1 - k));
    if (k <= 0) {
        scalar_scale(r, r, k % 2 ? -1 : 1, (ulong)(1 - k));
        return true;
    }
    g_auto(Scalar) factor = SCALAR(0);
    scalar_set_pi(&factor, field);
    scalar_scale(&factor, &factor, 2, 1);
    scalar_pow(&factor, &factor, k);
    scalar_mul(r, r, &factor);
    scalar_factorial(&factor, field, &SCALAR(k));
    scalar_div(r, r, &factor);
    scalar_scale(r, r, k % 4 ? 1 : -1, 2);
    return true;
}

/* The sum of (x + i)^exponent over first <= i < end. */
static bool range_sum(Scalar *r, Field *field, const Scalar *x, const Scalar *exponent, slong first,
                      slong end) {
    g_auto(Scalar) part = SCALAR(0);
    scalar_clear(r);
    if (end - first <= 1) {
        scalar_add(&part, x, &SCALAR(first));
        return end == first || scalar_real_power(r, field, &part, exponent);
    }
    slong middle = first + (end - first) / 2;
    if (!range_sum(&part, field, x, exponent, first, middle) ||
        !range_sum(r, field, x, exponent, middle, end))
        return false;
    scalar_add(r, r, &part);
    return true;
}

/* 1 + 2^k + ... + x^k, by Bernoulli's polynomial. */
static void power_sum(Scalar *r, const Scalar *x, slong k) {
    fmpq_poly_t bernoulli;
    fmpq_poly_init(bernoulli);
    arith_bernoulli_polynomial(bernoulli, (ulong)k + 1);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    univariate_set_fmpq_poly(&u, bernoulli);
    fmpq_poly_clear(bernoulli);
    univariate_shift(&u, &u, &SCALAR(1));
    univariate_set_coefficient(&u, 0, &SCALAR(0));
    g_auto(Scalar) value = SCALAR(0);
    univariate_evaluate(&value, &u, x);
    scalar_scale(r, &value, 1, (ulong)k + 1);
}

bool scalar_harmonic(Scalar *r, Field *field, const Scalar *x, const Scalar *order) {
    slong k = 0;
    bool whole = scalar_get_si(&k, order, -HIGHEST_ORDER, HIGHEST_ORDER);
    if (whole && k <= 0) {
        power_sum(r, x, -k);
        return true;
    }
    if (!scalar_is_numeric(order) || (is_pole(x) && !scalar_is_zero(x)))
        return false;
    g_auto(Scalar) start = SCALAR(0), value = SCALAR(0), exponent = SCALAR(0), sum = SCALAR(0);
    slong longest = whole ? LONGEST_SUM / k : scalar_is_integer(x) ? HIGHEST_ORDER : 0;
    slong shift = split_shift(&start, x, 0, longest);
    scalar_neg(&exponent, order);
    if (!range_sum(&sum, field, &start, &exponent, MIN(shift, 0) + 1, MAX(shift, 0) + 1))
        return false;
    if (whole && scalar_equal(&start, &(Scalar){{-1, 2}, NULL})) {
        /* The odd terms of zeta are all of them less the even ones. */
        g_auto(Scalar) factor = SCALAR(0);
        scalar_pow(&factor, &SCALAR(2), k);
        scalar_sub(&factor, &SCALAR(k > 1 ? 2 : 0), &factor);
        if (!scalar_zeta(&value, field, order))
            scalar_log(&value, field, &SCALAR(2));
        scalar_mul(&value, &value, &factor);
    } else if (!scalar_is_zero(&start)) {
        scalar_set_symbol(&value, field_function_of_two(field, SYMBOL_HARMONIC, &start, order));
    }
    (shift < 0 ? scalar_sub : scalar_add)(r, &value, &sum);
    return true;
}
