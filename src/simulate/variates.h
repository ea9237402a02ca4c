/* Samplers for the distributions that the standard library gives by a formula. */
#pragma once

#include <gsl/gsl_rng.h>

/* The parameters are valid. NaN if they are beyond what can be sampled. */
typedef double (*Variate)(const gsl_rng *generator, const double *parameters);

/* NULL for a distribution that is drawn as its definition says. */
Variate variate_find(const char *name, int count);
