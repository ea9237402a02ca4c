/* Seeded random values for tests of identities. */
#pragma once

#include "algebra/numeric.h"
#include "algebra/poly.h"

enum { SAMPLE_PRECISION = 256 };

typedef struct {
    GRand *random;
    Ring *ring;
    Field *field;
} Samples;

/* What a random scalar is made of. Each includes those before it. */
typedef enum { OF_RATIONALS, OF_CONSTANTS, OF_FUNCTIONS, INGREDIENTS } Ingredients;

/* Adds a test that runs the property once for each seed, each time in a new ring. */
void samples_add_test(const char *path, void (*property)(Samples *), int seeds);

/* From `low` to `high`, both included. */
int sample_integer(Samples *samples, int low, int high);
Ingredients sample_ingredients(Samples *samples);
Scalar sample_constant(Samples *samples, const char *name);
Scalar sample_scalar(Samples *samples, Ingredients ingredients);
Scalar sample_nonzero(Samples *samples, Ingredients ingredients);
Univariate sample_univariate(Samples *samples, Ingredients ingredients, int degree);

Ball ball_of(const Scalar *s);
/* Whether the ball is narrow and meets the scalar's. */
bool ball_agrees(const acb_t ball, const Scalar *s);
