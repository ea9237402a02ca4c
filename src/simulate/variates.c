#include "simulate/variates.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* GSL counts in unsigned integers. */
static const double LARGEST_COUNT = 2e9;

static double unit(const gsl_rng *generator, const double *p G_GNUC_UNUSED) {
    return gsl_rng_uniform_pos(generator);
}

static double normal(const gsl_rng *generator, const double *p) {
    return p[0] + gsl_ran_gaussian_ziggurat(generator, sqrt(p[1]));
}

static double exponential(const gsl_rng *generator, const double *p) {
    return gsl_ran_exponential(generator, 1 / p[0]);
}

static double gamma_variate(const gsl_rng *generator, const double *p) {
    return isfinite(p[0]) ? gsl_ran_gamma(generator, p[0], p[1]) : NAN;
}

static double beta(const gsl_rng *generator, const double *p) {
    return isfinite(p[0] + p[1]) ? gsl_ran_beta(generator, p[0], p[1]) : NAN;
}

static double binomial(const gsl_rng *generator, const double *p) {
    if (p[0] > LARGEST_COUNT)
        return NAN;
    return gsl_ran_binomial(generator, fmin(p[1], 1), (unsigned)round(p[0]));
}

static double poisson(const gsl_rng *generator, const double *p) {
    return p[0] <= LARGEST_COUNT ? (double)gsl_ran_poisson(generator, p[0]) : NAN;
}

static double geometric(const gsl_rng *generator, const double *p) {
    return p[0] >= 1 ? 1 : 1 + floor(gsl_ran_exponential(generator, -1 / log1p(-p[0])));
}

static double negative_binomial(const gsl_rng *generator, const double *p) {
    if (p[0] == 0 || p[1] >= 1)
        return 0;
    double rate = gamma_variate(generator, (double[]){p[0], (1 - p[1]) / p[1]});
    return poisson(generator, &rate);
}

static double discrete_uniform(const gsl_rng *generator, const double *p) {
    double count = round(p[1] - p[0]) + 1;
    if (!(count <= LARGEST_COUNT))
        return NAN;
    return round(p[0]) + (double)gsl_rng_uniform_int(generator, (unsigned long)count);
}

/* By inversion, since rejection never reaches a far tail. Doubles are dense near 0 and not near 1,
 * so an upper tail is mirrored. */
static double truncated_normal(const gsl_rng *generator, const double *p) {
    double deviation = p[2] > p[0] ? -sqrt(p[1]) : sqrt(p[1]);
    double from = gsl_cdf_ugaussian_P((p[2] - p[0]) / deviation);
    double to = gsl_cdf_ugaussian_P((p[3] - p[0]) / deviation);
    if (from == to)
        return NAN;
    double level = from + (to - from) * gsl_rng_uniform_pos(generator);
    return p[0] + deviation * gsl_cdf_ugaussian_Pinv(level);
}

static const struct {
    const char *name;
    int count;
    Variate draw;
} VARIATES[] = {
    {"unit", 0, unit},
    {"normal", 2, normal},
    {"exponential", 1, exponential},
    {"gamma", 2, gamma_variate},
    {"beta", 2, beta},
    {"binomial", 2, binomial},
    {"poisson", 1, poisson},
    {"geometric", 1, geometric},
    {"negativebinomial", 2, negative_binomial},
    {"discreteuniform", 2, discrete_uniform},
    {"truncnormal", 4, truncated_normal},
};

Variate variate_find(const char *name, int count) {
    for (size_t i = 0; i < G_N_ELEMENTS(VARIATES); i++)
        if (VARIATES[i].count == count && !g_ascii_strcasecmp(VARIATES[i].name, name))
            return VARIATES[i].draw;
    return NULL;
}
