#include "simulate/variates.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdbool.h>

#include "simulate/generator.h"

/* Doubles hold every whole number up to the first. GSL's binomial and Poisson samplers lose
 * accuracy long before that, so they get only what is below the second. */
static const double LARGEST_COUNT = 0x1p53, LARGEST_FOR_GSL = 1e6;
/* Stands for a positive draw that is too small for a double. */
static const double TINY = 0x1p-1040;

static double unit(const gsl_rng *generator, const double *p G_GNUC_UNUSED) {
    return generator_unit(generator);
}

static double normal(const gsl_rng *generator, const double *p) {
    return p[0] + gsl_ran_gaussian_ziggurat(generator, sqrt(p[1]));
}

static double exponential(const gsl_rng *generator, const double *p) {
    return -log(generator_unit(generator)) / p[0];
}

/* The logarithm of a draw with scale 1, which does not underflow however small the shape. */
static double log_gamma_draw(const gsl_rng *generator, double shape) {
    return log(gsl_ran_gamma(generator, shape + 1, 1)) + log(generator_unit(generator)) / shape;
}

static double gamma_variate(const gsl_rng *generator, const double *p) {
    if (!isfinite(p[0]))
        return NAN;
    return p[0] >= 1 ? gsl_ran_gamma(generator, p[0], p[1])
                     : fmax(exp(log_gamma_draw(generator, p[0]) + log(p[1])), TINY);
}

static double beta(const gsl_rng *generator, const double *p) {
    if (!isfinite(p[0] + p[1]))
        return NAN;
    if (p[0] >= 1 && p[1] >= 1)
        return gsl_ran_beta(generator, p[0], p[1]);
    double own = log_gamma_draw(generator, p[0]);
    return fmax(1 / (1 + exp(log_gamma_draw(generator, p[1]) - own)), TINY);
}

/* The middle one of the trials' uniform draws has a beta distribution, and settles half of them. */
static double binomial(const gsl_rng *generator, const double *p) {
    double trials = round(p[0]), chance = fmin(p[1], 1), successes = 0;
    if (!(trials <= LARGEST_COUNT))
        return NAN;
    while (trials > LARGEST_FOR_GSL) {
        double rank = 1 + floor(trials / 2);
        double middle = gsl_ran_beta(generator, rank, trials + 1 - rank);
        bool below = middle < chance;
        successes += below ? rank : 0;
        trials = below ? trials - rank : rank - 1;
        chance = below ? (chance - middle) / (1 - middle) : chance / middle;
    }
    return successes + gsl_ran_binomial(generator, chance, (unsigned)trials);
}

/* Likewise, the time of a late arrival has a gamma distribution. */
static double poisson(const gsl_rng *generator, const double *p) {
    double rate = p[0], arrivals = 0;
    if (!(rate <= LARGEST_COUNT / 2))
        return NAN;
    while (rate > LARGEST_FOR_GSL) {
        double rank = floor(rate * 7 / 8), time = gsl_ran_gamma(generator, rank, 1);
        if (time >= rate)
            return arrivals + binomial(generator, (double[]){rank - 1, rate / time});
        arrivals += rank;
        rate -= time;
    }
    return arrivals + gsl_ran_poisson(generator, rate);
}

static double geometric(const gsl_rng *generator, const double *p) {
    return p[0] >= 1 ? 1 : 1 + floor(log(generator_unit(generator)) / log1p(-p[0]));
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
    return round(p[0]) + (double)generator_below(generator, (uint64_t)count);
}

/* The good items and the drawn ones may change places, so the loop is over the fewer. */
static double hypergeometric(const gsl_rng *generator, const double *p) {
    double steps = round(fmin(p[1], p[2])), marked = round(fmax(p[1], p[2])), found = 0;
    if (!(p[0] <= LARGEST_COUNT && steps <= LARGEST_FOR_GSL))
        return NAN;
    for (long i = 0; i < (long)steps; i++)
        found += (double)generator_below(generator, (uint64_t)round(p[0]) - i) < marked - found;
    return found;
}

static double rayleigh(const gsl_rng *generator, const double *p G_GNUC_UNUSED) {
    return sqrt(-2 * log(generator_unit(generator)));
}

/* By inversion, since rejection never reaches a far tail. Doubles are dense near 0 and not near 1,
 * so an upper tail is mirrored. */
static double truncated_normal(const gsl_rng *generator, const double *p) {
    double deviation = p[2] > p[0] ? -sqrt(p[1]) : sqrt(p[1]);
    double from = gsl_cdf_ugaussian_P((p[2] - p[0]) / deviation);
    double to = gsl_cdf_ugaussian_P((p[3] - p[0]) / deviation);
    if (from == to)
        return NAN;
    double level = from + (to - from) * generator_unit(generator);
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
    {"hypergeometric", 3, hypergeometric},
    {"rayleigh", 0, rayleigh},
    {"truncnormal", 4, truncated_normal},
};

Variate variate_find(const char *name, int count) {
    for (size_t i = 0; i < G_N_ELEMENTS(VARIATES); i++)
        if (VARIATES[i].count == count && !g_ascii_strcasecmp(VARIATES[i].name, name))
            return VARIATES[i].draw;
    return NULL;
}
