/* Tables over discrete unknowns, and the sum of their product by variable elimination. */
#pragma once

#include "algebra/scalar.h"
#include "base/error.h"
#include "base/limits.h"

/* Immutable once shared, and reference-counted. */
typedef struct {
    GArray *scope;   /* of int: its unknowns, of which the last changes fastest */
    GArray *entries; /* of Scalar, each still to be multiplied by `scale` */
    Scalar scale;
} Potential;

#define int_at(array, i) g_array_index((array), int, (i))

/* With no unknown and no entry yet. */
Potential *potential_new(void);
Potential *potential_ref(const Potential *p);
void potential_unref(Potential *p);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Potential, potential_unref)
GPtrArray *potential_array_new(void);
/* Moves the denominators into the scale. Only such potentials can be summed. */
void potential_make_whole(Potential *p);

typedef struct {
    int unknowns; /* that were summed over */
    slong widest; /* the entries of the largest table */
} Effort;

/* The sum over all values of the unknowns. `sizes` has an int for each. False past a limit. */
bool potentials_sum(Scalar *r, Effort *effort, const GPtrArray *potentials, const GArray *sizes,
                    Error **error);
