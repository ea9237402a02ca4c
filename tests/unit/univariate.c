#include "samples.h"

/* Long rational polynomials take FLINT's path, and the others ours. */
static Univariate sample(Samples *samples, Ingredients ingredients, int least) {
    return sample_univariate(samples, ingredients,
                             sample_integer(samples, least, ingredients ? 2 : 12));
}

static Ingredients sample_simple(Samples *samples) {
    return (Ingredients)sample_integer(samples, OF_RATIONALS, OF_CONSTANTS);
}

static void evaluation_respects_products_and_shifts(Samples *samples) {
    Ingredients ingredients = sample_ingredients(samples);
    g_auto(Univariate) a = sample(samples, ingredients, 0), r = UNIVARIATE_ZERO;
    g_auto(Univariate) b = sample(samples, ingredients, 0);
    g_auto(Scalar) point = sample_scalar(samples, OF_RATIONALS), x = SCALAR(0), y = SCALAR(0);
    univariate_evaluate(&x, &a, &point);
    univariate_evaluate(&y, &b, &point);
    scalar_pow(&x, &x, 3);
    scalar_mul(&x, &x, &y);
    univariate_pow(&r, &a, 3);
    univariate_mul(&r, &r, &b);
    univariate_shift(&r, &r, &point);
    g_assert_true(scalar_equal(&x, univariate_coefficient(&r, 0)));
}

static void division_leaves_a_remainder(Samples *samples) {
    Ingredients ingredients = sample_simple(samples);
    g_auto(Univariate) divisor = sample(samples, ingredients, 1), dividend = UNIVARIATE_ZERO;
    g_auto(Univariate) whole = sample(samples, ingredients, 0), quotient = UNIVARIATE_ZERO;
    g_auto(Univariate) rest = sample_univariate(samples, ingredients, divisor.length - 2);
    univariate_mul(&dividend, &divisor, &whole);
    univariate_addmul(&dividend, &rest, &SCALAR(1));
    univariate_divide(&quotient, &dividend, &dividend, &divisor);
    g_assert_true(univariate_equal(&quotient, &whole));
    g_assert_true(univariate_equal(&dividend, &rest));
}

/* a and a + 1 are coprime. */
static void gcd_and_inverse(Samples *samples) {
    Ingredients ingredients = sample_simple(samples);
    g_auto(Univariate) a = sample(samples, ingredients, 1), b = univariate_constant(&SCALAR(1));
    g_auto(Univariate) common = sample(samples, ingredients, 1), r = UNIVARIATE_ZERO;
    univariate_addmul(&b, &a, &SCALAR(1));
    univariate_mul(&b, &b, &b);
    g_assert_true(univariate_invmod(&r, &a, &b));
    univariate_mulmod(&r, &r, &a, &b);
    g_assert_true(r.length == 1 && scalar_is_one(r.coefficients));
    univariate_mul(&a, &a, &common);
    univariate_mul(&b, &b, &common);
    g_assert_false(univariate_invmod(&r, &a, &b));
    univariate_gcd(&r, &a, &b);
    univariate_make_monic(&common);
    g_assert_true(univariate_equal(&r, &common));
}

static void derivative_is_the_linear_term(Samples *samples) {
    g_auto(Univariate) u = sample(samples, sample_ingredients(samples), 0), slope = UNIVARIATE_ZERO;
    g_auto(Scalar) point = sample_scalar(samples, OF_CONSTANTS), value = SCALAR(0);
    univariate_derivative(&slope, &u);
    univariate_evaluate(&value, &slope, &point);
    univariate_shift(&u, &u, &point);
    g_assert_true(scalar_equal(&value, univariate_coefficient(&u, 1)));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/univariate/evaluation", evaluation_respects_products_and_shifts, 60);
    samples_add_test("/univariate/division", division_leaves_a_remainder, 100);
    samples_add_test("/univariate/gcd-and-inverse", gcd_and_inverse, 60);
    samples_add_test("/univariate/derivative", derivative_is_the_linear_term, 60);
    return g_test_run();
}
