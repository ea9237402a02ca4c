#include "algebra/decimal.h"
#include "algebra/elementary.h"
#include "samples.h"

static void assert_decimal(const Scalar *value, int digits, const char *expected) {
    g_autofree char *text = decimal_of_scalar(value, digits);
    g_assert_cmpstr(text, ==, expected);
}

static void layout(void) {
    static const struct {
        slong numerator, denominator;
        int digits;
        const char *text;
    } CASES[] = {
        {0, 1, 5, "0"},           {47, 3, 17, "15.666666666666667"},
        {1, 8, 17, "0.125"},      {-1, 3, 3, "-0.333"},
        {1200, 1, 4, "1200"},     {12345, 1, 3, "1.23e+4"},
        {9999, 10000, 3, "1.00"}, {1, 3000000, 2, "3.3e-7"},
        {1000, 1, 1, "1e+3"},     {1, 1000, 4, "0.001"},
        {3, 8, 2, "0.38"},        {-1, 8, 2, "-0.13"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++)
        assert_decimal(&(Scalar){{CASES[i].numerator, CASES[i].denominator}, NULL}, CASES[i].digits,
                       CASES[i].text);
}

static void known_numbers(Samples *samples) {
    g_auto(Scalar) value = SCALAR(0);
    scalar_set_pi(&value, samples->field);
    assert_decimal(&value, 30, "3.14159265358979323846264338328");
    scalar_sqrt(&value, samples->field, &SCALAR(2));
    assert_decimal(&value, 20, "1.4142135623730950488");
    scalar_exp(&value, samples->field, &SCALAR(-1000));
    assert_decimal(&value, 10, "5.075958898e-435");
    g_auto(Scalar) constant = sample_constant(samples, "p");
    assert_decimal(&constant, 10, NULL);
}

/* exp(pi*sqrt(163)) misses an integer by less than a double can show. */
static void cancellation(Samples *samples) {
    g_auto(Scalar) value = SCALAR(0), part = SCALAR(0);
    scalar_set_pi(&part, samples->field);
    scalar_sqrt(&value, samples->field, &SCALAR(163));
    scalar_mul(&value, &value, &part);
    scalar_exp(&value, samples->field, &value);
    scalar_pow(&part, &SCALAR(640320), 3);
    scalar_sub(&value, &value, &part);
    scalar_sub(&value, &value, &SCALAR(744));
    assert_decimal(&value, 8, "-7.4992740e-13");
}

static void enclose(acb_t r, const void *value, slong precision) {
    scalar_enclose(r, value, precision);
}

static void tie_in_a_ball(void) {
    g_autofree char *text = decimal_certified(enclose, &(Scalar){{3, 20}, NULL}, 1, 0);
    g_assert_cmpstr(text, ==, "0.2");
}

/* The C library rounds a double correctly, and 53 odd bits never make a tie at so few digits. */
static void rounds_as_printf(Samples *samples) {
    double number =
        g_rand_double_range(samples->random, -1, 1) * (1 << sample_integer(samples, 0, 9));
    int digits = sample_integer(samples, 1, 14);
    g_auto(Scalar) value = SCALAR(0);
    g_auto(Ball) ball = ball_zero();
    acb_set_d(&ball, number);
    arf_get_fmpq(&value.rational, arb_midref(acb_realref(&ball)));
    g_autofree char *expected = g_strdup_printf("%.*e", digits - 1, number);
    g_autofree char *exact = decimal_of_scalar(&value, digits);
    g_autofree char *certified = decimal_certified(enclose, &value, digits, 0);
    g_assert_cmpfloat(g_ascii_strtod(exact, NULL), ==, g_ascii_strtod(expected, NULL));
    g_assert_cmpstr(certified, ==, exact);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/decimal/layout", layout);
    samples_add_test("/decimal/known-numbers", known_numbers, 1);
    samples_add_test("/decimal/cancellation", cancellation, 1);
    samples_add_test("/decimal/rounds-as-printf", rounds_as_printf, 1000);
    g_test_add_func("/decimal/tie-in-a-ball", tie_in_a_ball);
    return g_test_run();
}
