#include "simulate/generator.h"

#include <glib.h>
#include <math.h>

enum { WORDS = 4 };

static uint64_t rotated(uint64_t x, int bits) {
    return x << bits | x >> (64 - bits);
}

static uint64_t next_word(uint64_t *s) {
    uint64_t word = rotated(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotated(s[3], 45);
    return word;
}

/* A result below 2^-11 is uniform there, so it is drawn again at that scale. */
static double next_unit(void *state) {
    for (int scale = 0;; scale++) {
        uint64_t bits = next_word(state) >> 11;
        if (G_LIKELY(bits >> 42))
            return G_LIKELY(!scale) ? (double)(int64_t)bits * 0x1p-53
                                    : ldexp((double)(int64_t)bits, -53 - 11 * scale);
    }
}

static unsigned long next_half(void *state) {
    return next_word(state) >> 32;
}

static const gsl_rng_type XOSHIRO = {.name = "xoshiro256++",
                                     .max = UINT32_MAX,
                                     .size = WORDS * sizeof(uint64_t),
                                     .get = next_half,
                                     .get_double = next_unit};

gsl_rng *generator_new(void) {
    gsl_rng *generator = g_new(gsl_rng, 1);
    *generator = (gsl_rng){&XOSHIRO, g_new(uint64_t, WORDS)};
    generator_seed(generator, 0, 0);
    return generator;
}

void generator_free(gsl_rng *generator) {
    g_free(generator->state);
    g_free(generator);
}

/* By SplitMix64, as the generator's authors advise. */
void generator_seed(const gsl_rng *generator, uint32_t seed, uint32_t stream) {
    uint64_t *state = generator->state, counter = (uint64_t)stream << 32 | seed;
    for (int i = 0; i < WORDS; i++) {
        uint64_t z = counter += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        state[i] = z ^ z >> 31;
    }
}

double generator_unit(const gsl_rng *generator) {
    return next_unit(generator->state);
}

/* The last, incomplete run of remainders is rejected. */
uint64_t generator_below(const gsl_rng *generator, uint64_t count) {
    for (;;) {
        uint64_t word = next_word(generator->state), remainder = word % count;
        if (word - remainder <= -count)
            return remainder;
    }
}
