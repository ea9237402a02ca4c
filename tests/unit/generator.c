#include "simulate/generator.h"

#include <glib.h>
#include <math.h>

/* On a grid of 2^-53, one draw in 2^53 would be below any threshold at all. */
static void small_draws_have_all_their_digits(void) {
    gsl_rng *generator = generator_new();
    int small = 0, off_grid = 0;
    for (int i = 0; i < 1 << 22; i++) {
        double u = generator_unit(generator);
        g_assert_true(u > 0 && u < 1);
        small += u < 0x1p-14;
        off_grid += u < 0x1p-14 && u * 0x1p53 != floor(u * 0x1p53);
    }
    /* 256 are expected, give or take 16. */
    g_assert_cmpint(abs(small - 256), <, 72);
    g_assert_cmpint(off_grid, >, small - 5);
    generator_free(generator);
}

/* A plain remainder would put half of these in the lowest third. */
static void remainders_are_even(void) {
    gsl_rng *generator = generator_new();
    int low = 0;
    for (int i = 0; i < 9000; i++)
        low += generator_below(generator, 3ULL << 62) < 1ULL << 62;
    g_assert_cmpint(abs(low - 3000), <, 200);
    generator_free(generator);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/generator/small-draws-have-all-their-digits",
                    small_draws_have_all_their_digits);
    g_test_add_func("/generator/remainders-are-even", remainders_are_even);
    return g_test_run();
}
