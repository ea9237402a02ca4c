/* Where a walk goes in the long run, if its edges have given weights that sum to at most 1. */
#pragma once

#include "stopping/lattice.h"

/* What the walk does while it stays in a long zone. */
typedef enum {
    TREND_PASSING, /* it soon changes to other phases, jumps, or loses weight */
    TREND_STUCK,   /* it stays near where it is */
    TREND_RETURNS, /* it drifts to the end of the zone; in a finite zone, it just leaves */
    TREND_LEVEL,   /* it has no drift, so it returns, but not in finite mean time */
    TREND_ESCAPES, /* it drifts to infinity */
} Trend;

typedef struct {
    const Lattice *lattice;
    GPtrArray *weights; /* for each site, an array of Scalar: one for each edge */
    bool *leaks;        /* the weights of the site sum to less than 1 */
    Trend *trends;
} Fate;

/* All weights are 0 at first. */
Fate *fate_new(const Lattice *lattice);
/* With the chances as weights. */
Fate *fate_of_chances(const Lattice *lattice);
void fate_free(Fate *fate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fate, fate_free)

static inline Scalar *fate_weight(const Fate *fate, const Site *site, const Edge *edge) {
    return scalar_at((GArray *)fate->weights->pdata[site->index],
                     edge - (const Edge *)(const void *)site->edges->data);
}

/* Finds the leaks and trends. Where the constants decide, it requires that weights leak and that
 * drifts return. False if the weights of a site exceed 1. */
bool fate_settle(Fate *fate);
/* The first site with this trend, or NULL. */
const Site *fate_find(const Fate *fate, Trend trend);
/* Whether every state has a path to a target, or far out into a zone with the trend `far`. */
bool fate_is_sure(const Fate *fate, const bool *targets, Trend far);
/* A start from which some run gets arbitrarily far out into a zone with this trend, or NULL. */
const Landing *fate_witness(const Fate *fate, Trend trend);
/* The strongly connected components of a zone under its shifts: a number for each of its sites.
 * Returns how many there are. */
int zone_components(const Zone *zone, int *component);
