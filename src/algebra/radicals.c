/* Square roots, absolute values, logarithms and largest roots: each splits over factors. */
#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/structure.h"

enum { TRIAL_PRIMES = 1000 };

typedef void (*PrimeVisitor)(Scalar *r, Field *field, const Scalar *prime, slong exponent);

/* What trial division leaves counts as a prime, once any square root of it is taken. */
static void visit_primes(Scalar *r, Field *field, const fmpz *number, slong sign,
                         PrimeVisitor visit) {
    g_auto(Scalar) prime = SCALAR(0);
    g_auto(Integer) rest = 0;
    fmpz_abs(&rest, number);
    const mp_limb_t *primes = n_primes_arr_readonly(TRIAL_PRIMES);
    for (int i = 0; i < TRIAL_PRIMES && !fmpz_is_one(&rest); i++) {
        if (fmpz_fdiv_ui(&rest, primes[i]))
            continue;
        scalar_set_si(&prime, (slong)primes[i], 1);
        visit(r, field, &prime, sign * fmpz_remove(&rest, &rest, fmpq_numref(&prime.rational)));
    }
    if (fmpz_is_one(&rest))
        return;
    for (; fmpz_is_square(&rest); sign *= 2)
        fmpz_sqrt(&rest, &rest);
    scalar_set_integer(&prime, &rest);
    visit(r, field, &prime, sign);
}

static void multiply_by_root(Scalar *r, Field *field, const Scalar *base, slong exponent) {
    g_auto(Scalar) root = scalar_copy(base);
    if (exponent % 2) {
        Symbol *symbol = field_function(field, SYMBOL_SQRT, base);
        symbol_set_rule(symbol, 2, base);
        scalar_set_symbol(&root, symbol);
    }
    scalar_pow(&root, &root, exponent % 2 ? exponent : exponent / 2);
    scalar_mul(r, r, &root);
}

/* Multiplies `outside` and `inside` by what one factor under the root contributes to each. */
static void extract_factor(Scalar *outside, Scalar *inside, Field *field, const Factor *factor) {
    const Symbol *symbol = scalar_as_symbol(&factor->base);
    g_auto(Scalar) part = SCALAR(0);
    if (symbol && symbol->kind == SYMBOL_PI) {
        multiply_by_root(outside, field, &factor->base, factor->exponent);
        return;
    }
    if (symbol && symbol->kind == SYMBOL_EXP) {
        scalar_scale(&part, &symbol->argument, factor->exponent, 2);
        scalar_exp(&part, field, &part);
    } else {
        scalar_pow(&part, &factor->base, factor->exponent % 2);
        scalar_mul(inside, inside, &part);
        if (FLINT_ABS(factor->exponent) < 2)
            return;
        scalar_abs(&part, field, &factor->base);
        scalar_pow(&part, &part, factor->exponent / 2);
    }
    scalar_mul(outside, outside, &part);
}

void scalar_sqrt(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, argument);
    g_auto(Scalar) inside = SCALAR(fmpq_sgn(&content)), i = SCALAR(0);
    scalar_set_si(r, !fmpq_is_zero(&content), 1);
    if (fmpq_is_zero(&content))
        return;
    visit_primes(r, field, fmpq_numref(&content), 1, multiply_by_root);
    visit_primes(r, field, fmpq_denref(&content), -1, multiply_by_root);
    for (guint k = 0; k < factors->len; k++)
        extract_factor(r, &inside, field, &g_array_index(factors, Factor, k));
    if (scalar_numeric_signs(&inside) == SIGN_NEGATIVE) {
        scalar_set_i(&i, field);
        scalar_mul(r, r, &i);
        scalar_neg(&inside, &inside);
    }
    if (!scalar_is_one(&inside))
        multiply_by_root(r, field, &inside, 1);
}

void scalar_abs(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Scalar) real = SCALAR(0), square = SCALAR(0), content = SCALAR(0);
    scalar_complex_parts(&real, &square, argument);
    if (!scalar_is_zero(&square)) {
        scalar_mul(&square, &square, &square);
        scalar_addmul(&square, &real, &real);
        scalar_sqrt(r, field, &square);
        return;
    }
    Signs signs = scalar_numeric_signs(&real);
    if (signs != SIGN_ANY) {
        scalar_scale(r, &real, signs == SIGN_NEGATIVE ? -1 : 1, 1);
        return;
    }
    scalar_content(&content.rational, &real, &real);
    fmpq_abs(&content.rational, &content.rational);
    Symbol *symbol = field_function(field, SYMBOL_ABS, &real);
    scalar_mul(&square, &real, &real);
    symbol_set_rule(symbol, 2, &square);
    scalar_set_symbol(r, symbol);
    scalar_mul(r, r, &content);
}

static void add_logarithm(Scalar *r, Field *field, const Scalar *base, slong exponent) {
    const Symbol *symbol = scalar_as_symbol(base);
    g_auto(Scalar) logarithm = SCALAR(0);
    if (symbol && symbol->kind == SYMBOL_EXP)
        scalar_set(&logarithm, &symbol->argument);
    else if (symbol && symbol->kind == SYMBOL_SQRT) {
        scalar_log(&logarithm, field, &symbol->argument);
        scalar_scale(&logarithm, &logarithm, 1, 2);
    } else
        scalar_set_symbol(&logarithm, field_function(field, SYMBOL_LOG, base));
    scalar_addmul(r, &logarithm, &SCALAR(exponent));
}

static void real_logarithm(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, argument);
    g_auto(Scalar) rest = SCALAR(fmpq_sgn(&content)), power = SCALAR(0);
    scalar_clear(r);
    visit_primes(r, field, fmpq_numref(&content), 1, add_logarithm);
    visit_primes(r, field, fmpq_denref(&content), -1, add_logarithm);
    for (guint k = 0; k < factors->len; k++) {
        const Factor *factor = &g_array_index(factors, Factor, k);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        scalar_pow(&power, &factor->base, factor->exponent);
        if (symbol &&
            (symbol->kind == SYMBOL_EXP || (symbol->kind == SYMBOL_SQRT && symbol->numeric)))
            add_logarithm(r, field, &factor->base, factor->exponent);
        else
            scalar_mul(&rest, &rest, &power);
    }
    if (!scalar_is_one(&rest))
        add_logarithm(r, field, &rest, 1);
}

void scalar_log(Scalar *r, Field *field, const Scalar *argument) {
    g_auto(Scalar) real = SCALAR(0), imaginary = SCALAR(0), angle = SCALAR(0), i = SCALAR(0);
    scalar_complex_parts(&real, &imaginary, argument);
    if (scalar_is_zero(&imaginary)) {
        real_logarithm(r, field, &real);
        return;
    }
    scalar_div(&angle, &imaginary, &real);
    scalar_atan(&angle, field, &angle);
    scalar_mul(&real, &real, &real);
    scalar_addmul(&real, &imaginary, &imaginary);
    real_logarithm(r, field, &real);
    scalar_scale(r, r, 1, 2);
    scalar_set_i(&i, field);
    scalar_addmul(r, &i, &angle);
}

void scalar_largest_root(Scalar *r, Field *field, const Univariate *polynomial) {
    g_auto(Univariate) lower = univariate_copy(polynomial);
    g_auto(Scalar) value = SCALAR(0);
    univariate_make_monic(&lower);
    /* A rule of degree two must be that of a square root. */
    if (lower.length == 3) {
        g_auto(Scalar) middle = SCALAR(0);
        scalar_scale(&middle, &lower.coefficients[1], -1, 2);
        scalar_neg(&value, &lower.coefficients[0]);
        scalar_addmul(&value, &middle, &middle);
        scalar_sqrt(r, field, &value);
        scalar_add(r, r, &middle);
        return;
    }
    scalar_set_symbol(&value, field_bound(field, "z"));
    univariate_evaluate(&value, &lower, &value);
    scalar_numerator(&value, &value);
    Symbol *root = field_function(field, SYMBOL_ROOT, &value);
    scalar_set_symbol(r, root);
    univariate_set_coefficient(&lower, polynomial->length - 1, &SCALAR(0));
    univariate_evaluate(&value, &lower, r);
    scalar_neg(&value, &value);
    symbol_set_rule(root, polynomial->length - 1, &value);
}
