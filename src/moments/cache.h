/* The live cache: the current program, and every recurrence derived that still holds for it. */
#pragma once

#include "model/cycles.h"
#include "model/flow.h"
#include "moments/stage.h"

typedef struct Cache Cache;

/* `computed` counts the recurrences derived, and may be shared between caches. */
Cache *cache_new(long *computed);
void cache_free(Cache *cache);

/* Takes over the program. What depends on the differences from the last one is discarded when the
 * cache is next used. */
void cache_set_program(Cache *cache, Program *program);
/* Whether it has been used since. */
bool cache_is_ready(const Cache *cache);
/* It grows whenever a change of assumptions outdates everything. */
long cache_era(Cache *cache);
Cache *cache_borrowing(Program *program, bool blurred);
/* A cache for the same program whose means and weights are blurred: only which terms occur in its
 * recurrences has a meaning. It lasts until the program changes. */
Cache *cache_blurred(Cache *cache);
const Program *cache_program(const Cache *cache);
Flow *cache_flow(const Cache *cache);
const Cycles *cache_cycles(Cache *cache);
BackwardPass cache_pass(Cache *cache, Conditions *conditions, Error **error);

int cache_size(const Cache *cache);
bool cache_holds(const Cache *cache, const Monomial *e_variable);
/* A new set of all that it holds. */
GHashTable *cache_contents(const Cache *cache);

/* E[m](n+1) in terms of moments at n, multiplied out. NULL on an error. */
const Image *cache_recurrence(Cache *cache, const Monomial *m, Error **error);
/* The same, computed anew into a trace. */
bool cache_trace_recurrence(Poly *r, Cache *cache, const Monomial *m, GPtrArray *trace,
                            Error **error);
/* The body as a product of small maps, for those who keep a recurrence in that form. */
Block *cache_stages(const Cache *cache);
void cache_note_factored(Cache *cache, const Monomial *e_variable);

/* Simplifies p by the ranges between iterations. */
bool cache_reduce(Poly *p, Cache *cache, const BackwardPass *pass);
/* E[p] at n = 0. */
bool cache_initial_value(Scalar *r, Cache *cache, const Poly *p, const BackwardPass *pass);
/* Takes p back through the statements after the main loop. */
bool cache_before_end(Poly *p, Cache *cache, const BackwardPass *pass);
