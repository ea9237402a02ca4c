/* The states of a walk, in finitely many groups.
 *
 * The fences cut the line into *zones*, within which every position has the same moves. A zone is
 * one point, or long. A *site* is a zone in one phase. Only sites that may be reached exist, but a
 * long one may hold states that are not. */
#pragma once

#include "base/limits.h"
#include "stopping/scale.h"

typedef struct {
    Mark low, high;
    GPtrArray *sites; /* borrowed */
} Zone;

typedef struct Site Site;

/* A step leads out of its zone, to this mark. */
typedef struct {
    Mark mark;
    Site *site;
} Landing;

typedef struct {
    const Move *move;
    slong shift;
    Site *within;     /* where a shift within a long zone leads, or NULL */
    GArray *landings; /* from a point, or for a jump, there is exactly one */
} Edge;

struct Site {
    int index, phase;
    Zone *zone;
    GArray *edges;
    GPtrArray *readings; /* of Move, borrowed */
};

#define FOR_EDGES(item, site)                                                                      \
    for (const Edge *item = (const void *)(site)->edges->data;                                     \
         item && item < (const Edge *)(const void *)(site)->edges->data + (site)->edges->len;      \
         item++)
#define FOR_LANDINGS(item, edge)                                                                   \
    for (const Landing *item = (const void *)(edge)->landings->data;                               \
         item &&                                                                                   \
         item < (const Landing *)(const void *)(edge)->landings->data + (edge)->landings->len;     \
         item++)

typedef struct {
    const RandomWalk *walk;
    GArray *clusters; /* borrowed */
    GPtrArray *zones, *sites;
    GArray *starts; /* of Landing: one for each start of the walk, which is not yet required to lie
                       there */
} Lattice;

static inline bool zone_is_point(const Zone *zone) {
    return !mark_compare(zone->low, zone->high);
}

/* 1 if it reaches up to infinity, -1 if down, and else 0. */
static inline int zone_opening(const Zone *zone) {
    return !mark_is_finite(zone->high) - !mark_is_finite(zone->low);
}

/* `margin` points are split off each end of a long zone. It requires that the zones lie in order,
 * and that steps land where it says. NULL on an error. */
Lattice *lattice_new(const RandomWalk *walk, GArray *clusters, int margin);
void lattice_free(Lattice *lattice);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lattice, lattice_free)

/* NULL if there is none. */
Site *lattice_site(const Lattice *lattice, Mark mark, int phase);
/* Requires that low <= high, where one may be infinite. */
bool lattice_require_order(const Lattice *lattice, Mark low, Mark high);
/* Requires that one start, or each, lies in its zone. */
bool lattice_require_start(const Lattice *lattice, const Landing *start);
bool lattice_require_starts(const Lattice *lattice);
/* Requires that every start and every edge has a positive chance. */
bool lattice_require_chances(const Lattice *lattice);
/* For each site, whether it has a path to one of these. The caller frees the array. */
bool *lattice_leads_to(const Lattice *lattice, const bool *targets);
