/* Random bits: Blackman and Vigna's xoshiro256++, in the form that GSL's samplers take. */
#pragma once

#include <gsl/gsl_rng.h>
#include <stdint.h>

gsl_rng *generator_new(void);
void generator_free(gsl_rng *generator);
/* Each pair of numbers gives a sequence of its own. */
void generator_seed(const gsl_rng *generator, uint32_t seed, uint32_t stream);

/* From (0, 1). Small results have all their digits too, so a chance of 10^-30 is not rounded. */
double generator_unit(const gsl_rng *generator);
/* From 0 to count - 1. */
uint64_t generator_below(const gsl_rng *generator, uint64_t count);
