/* A closed linear system with constant coefficients, and one combination of its states.
 *
 * Rows 0 ... states - 1 are the states; each gives its value at n + 1. The other rows are partial
 * results within one iteration, and use only states and earlier rows. */
#pragma once

#include "algebra/poly.h"

typedef struct {
    int states, rows;
    const Monomial **e_variables; /* whose means the states are, or NULL */
    /* Row r is the sum over e in [first[r], first[r + 1]) of table[entries[e]] * row targets[e].
     * Row `rows` is the expectation that was asked for. */
    int *first, *targets, *entries;
    GArray *table;   /* of Scalar */
    GArray *initial; /* of Scalar, for each state */
} System;

void system_free(System *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(System, system_free)

static inline const Scalar *system_coefficient(const System *system, int edge) {
    return scalar_at(system->table, system->entries[edge]);
}
