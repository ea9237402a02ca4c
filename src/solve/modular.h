/* The first terms of a system, from runs modulo word-size primes. Constants take several values,
 * and are interpolated. Bounds fix the number of primes and values beforehand, so the result is
 * proven. */
#pragma once

#include "solve/blocks.h"

/* An array of Scalar, or NULL if the coefficients do not suit. */
GArray *terms_modular(const System *system, const Blocks *blocks, int count);
