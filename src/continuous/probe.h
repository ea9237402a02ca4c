/* Learns what a program does by taking test functions back through it, so that nothing depends on
 * how it is written. A test function may hold marks: variables that the program never assigns. */
#pragma once

#include "integration/pieces.h"
#include "moments/cache.h"
#include "moments/joint.h"

typedef struct {
    BackwardPass pass; /* with its own conditions, error and integrator */
    Integrator *integrator;
    Ring *ring;
    const Atom *mark;
    Block *init, *body, *final; /* the body as it runs while the guard holds */
    GHashTable *images;
    Error *error; /* the first; from then on every result is 0 */
} Probe;

/* Borrows the cache and its program. */
Probe *probe_new(Cache *cache);
void probe_free(Probe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Probe, probe_free)
bool probe_failed(Probe *probe);
/* Forgets the error and the conditions of a guess that was wrong. */
void probe_reset(Probe *probe);

bool probe_never_stops(const Probe *probe);

/* Takes p back through a block. Dummies may stay, until probe_finish. */
void probe_through(Probe *probe, Block *block, Poly *p);
void probe_finish(Probe *probe, Poly *p);
/* The mean of p before the block. */
Poly probe_mean(Probe *probe, Block *block, const Poly *p);

/* The indicator of a < b. */
Poly less_than(Ring *ring, const Poly *a, const Poly *b);
/* The region in which x lies between the ends, of which one that is NULL bounds nothing. */
const Monomial *interval_region(const Atom *x, const Scalar *low, const Scalar *high);
/* Inserts into an ascending array of Scalar the constants that p compares x with. */
void add_thresholds(GArray *points, const Poly *p, const Atom *x, Integrator *integrator);
/* Whether p mentions no variable but x, and compares it with constants only. */
bool is_piecewise_in(const Poly *p, const Atom *x);
/* The variables, borrowed, that a comparison in the body may depend on and that have no range. */
GPtrArray *compared_variables(const Program *program);
/* Returns its place in an ascending array of Scalar, where it is not repeated. */
guint insert_in_order(GArray *points, const Scalar *point, Integrator *integrator);
