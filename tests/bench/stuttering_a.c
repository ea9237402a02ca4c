/* stdlib/loops/stuttering_a.prob in plain C, as the yardstick for `simulate`.
 * `stuttering_a N RUNS` does the work of `simulate var s with d = 1 at N runs RUNS`. */
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

static double run(const gsl_rng *generator, long n, double d) {
    double x = -1, y = 1, s = 0;
    for (long i = 0; i < n; i++) {
        double f = gsl_rng_uniform(generator) < 0.75;
        x += f * gsl_ran_flat(generator, 1 - d, 1 + d);
        y += f * gsl_ran_flat(generator, 2 - 2 * d, 2 + 2 * d);
        s = x + y;
    }
    return s;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: stuttering_a N RUNS\n", stderr);
        return 2;
    }
    long n = strtol(argv[1], NULL, 10), runs = strtol(argv[2], NULL, 10);
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    double sum = 0, squares = 0;
    for (long i = 0; i < runs; i++) {
        double s = run(generator, n, 1);
        sum += s;
        squares += s * s;
    }
    gsl_rng_free(generator);
    double mean = sum / (double)runs;
    printf("%g\n", squares / (double)runs - mean * mean);
    return 0;
}
