#include "algebra/special.h"
#include "algebra/conditions.h"
#include "algebra/functions.h"
#include "samples.h"

static Scalar sample_shifted(Samples *samples, const char *name) {
    Scalar x = sample_constant(samples, name);
    scalar_scale(&x, &x, sample_integer(samples, 0, 3), 1);
    scalar_add(&x, &x, &SCALAR(sample_integer(samples, -4, 9)));
    scalar_scale(&x, &x, 1, (ulong)sample_integer(samples, 1, 3));
    return x;
}

static void exact_values_agree_with_arb(Samples *samples) {
    static const char *const NAMES[] = {"gamma",  "factorial", "zeta",  "harmonic",
                                        "rising", "binomial",  "floor", "ceil",
                                        "mod",    "min",       "max"};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        const Function *function = function_named(NAMES[i]);
        g_auto(Scalar) x = sample_shifted(samples, "p"), y = sample_shifted(samples, "q");
        if (function->pair == scalar_harmonic)
            scalar_set_si(&y, sample_integer(samples, -2, 4), 1);
        if (function->pair == scalar_rising && scalar_is_integer(&x) && fmpq_sgn(&x.rational) <= 0)
            scalar_set_si(&y, sample_integer(samples, 0, 6), 1);
        g_auto(Ball) first = ball_of(&x), second = ball_of(&y), ball = ball_zero();
        function_enclose(&ball, function, &first, &second, SAMPLE_PRECISION);
        bool narrow = mag_cmp_2exp_si(arb_radref(acb_realref(&ball)), -100) < 0;
        if (function_apply(&x, function, samples->field, &x, &y) && acb_is_finite(&ball) && narrow)
            g_assert_true(ball_agrees(&ball, &x));
    }
}

static void powers_specialise_to_products(Samples *samples) {
    g_auto(Scalar) base = sample_nonzero(samples, OF_CONSTANTS), power = SCALAR(0);
    g_auto(Scalar) count = sample_constant(samples, "N"), k = SCALAR(0);
    scalar_add(&k, &count, &SCALAR(1));
    scalar_mul(&k, &k, &count);
    scalar_scale(&k, &k, sample_integer(samples, -2, 2), 2);
    scalar_addmul(&k, &count, &SCALAR(sample_integer(samples, -2, 2)));
    scalar_add(&k, &k, &SCALAR(sample_integer(samples, -2, 2)));
    g_assert_true(scalar_integer_power(&power, samples->field, &base, &k));
    Scalar value = SCALAR(sample_integer(samples, -2, 2));
    g_assert_true(scalar_specialise(&power, &power, scalar_as_symbol(&count), &value));
    g_assert_true(scalar_specialise(&k, &k, scalar_as_symbol(&count), &value));
    scalar_pow(&base, &base, fmpz_get_si(fmpq_numref(&k.rational)));
    g_assert_true(scalar_equal(&power, &base));
}

static void real_powers_meet_integer_powers(Samples *samples) {
    g_auto(Scalar) base = sample_nonzero(samples, OF_CONSTANTS), k = sample_constant(samples, "N");
    g_auto(Scalar) real = SCALAR(0), whole = SCALAR(0);
    g_autoptr(Conditions) facts = conditions_new();
    g_assert_true(conditions_require_integer(facts, NULL, &k));
    scalar_add(&k, &k, &SCALAR(sample_integer(samples, 0, 2)));
    g_assert_true(scalar_real_power(&real, samples->field, &base, &k));
    g_assert_true(scalar_integer_power(&whole, samples->field, &base, &k));
    scalar_resolve(&real, facts);
    g_assert_true(scalar_equal(&real, &whole));
}

static void binomials_specialise_to_pascal(Samples *samples) {
    g_auto(Scalar) top = sample_constant(samples, "N"), k = sample_constant(samples, "k");
    g_auto(Scalar) value = SCALAR(0), expected = SCALAR(0);
    int row = sample_integer(samples, 0, 8), column = sample_integer(samples, 0, 10);
    g_assert_true(scalar_binomial(&value, samples->field, &top, &k));
    g_assert_true(scalar_specialise(&value, &value, scalar_as_symbol(&top), &SCALAR(row)));
    g_assert_true(scalar_specialise(&value, &value, scalar_as_symbol(&k), &SCALAR(column)));
    fmpz_bin_uiui(fmpq_numref(&expected.rational), (ulong)row, (ulong)column);
    g_assert_true(scalar_equal(&value, &expected));
}

static void integers_are_known(Samples *samples) {
    g_auto(Scalar) x = sample_constant(samples, "N"), value = SCALAR(0);
    g_autoptr(Conditions) facts = conditions_new();
    g_assert_false(scalar_is_whole(&x, facts));
    g_assert_true(conditions_require_integer(facts, NULL, &x));
    g_assert_true(condition_get_integer(&value, condition_at(facts, 0)));
    g_assert_true(scalar_equal(&value, &x));
    scalar_binomial(&value, samples->field, &x, &SCALAR(sample_integer(samples, 1, 5)));
    g_assert_true(scalar_is_whole(&value, facts));
    scalar_scale(&value, &value, 1, 2);
    g_assert_false(scalar_is_whole(&value, facts));
    scalar_add(&value, &x, &(Scalar){{1, 3}, NULL});
    scalar_floor(&value, samples->field, &value);
    scalar_resolve(&value, facts);
    g_assert_true(scalar_equal(&value, &x));
}

/* A difference quotient over a step of 2^-100 has about 200 correct bits. */
static void slopes_agree_with_differences(Samples *samples) {
    g_auto(Scalar) p = sample_constant(samples, "p"), f = SCALAR(0), slope = SCALAR(0);
    g_auto(Scalar) step = SCALAR(0), point = SCALAR(0), sum = SCALAR(0), value = SCALAR(0);
    scalar_harmonic(&value, samples->field, &p, &SCALAR(sample_integer(samples, 1, 3)));
    scalar_add(&f, &p, &SCALAR(sample_integer(samples, -2, 2)));
    scalar_gamma(&f, samples->field, &f);
    scalar_mul(&f, &f, &value);
    scalar_derivative(&slope, &f, scalar_as_symbol(&p));
    scalar_pow(&step, &SCALAR(2), -100);
    for (slong side = -1; side <= 1; side += 2) {
        scalar_set(&point, &p);
        scalar_addmul(&point, &step, &SCALAR(side));
        g_assert_true(scalar_specialise(&value, &f, scalar_as_symbol(&p), &point));
        scalar_addmul(&sum, &value, &(Scalar){{side, 2}, NULL});
    }
    scalar_div(&sum, &sum, &step);
    scalar_sub(&sum, &sum, &slope);
    g_auto(Ball) ball = ball_zero();
    scalar_enclose(&ball, &sum, 2L * SAMPLE_PRECISION);
    g_assert_cmpint(arf_cmpabs_2exp_si(arb_midref(acb_realref(&ball)), -150), <, 0);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/special/exact-values-agree-with-arb", exact_values_agree_with_arb, 100);
    samples_add_test("/special/powers-specialise-to-products", powers_specialise_to_products, 60);
    samples_add_test("/special/real-powers-meet-integer-powers", real_powers_meet_integer_powers,
                     60);
    samples_add_test("/special/binomials-specialise-to-pascal", binomials_specialise_to_pascal, 40);
    samples_add_test("/special/integers-are-known", integers_are_known, 8);
    samples_add_test("/special/slopes-agree-with-differences", slopes_agree_with_differences, 8);
    return g_test_run();
}
