/* The closed linear system behind one expectation: the paper's Algorithm 1.
 *
 * Rows 0 ... states - 1 are the E-variables; each gives its value at n + 1. The other rows are
 * partial results within one iteration, and use only states and earlier rows. */
#pragma once

#include "moments/cache.h"

typedef struct {
    int states, rows;
    const Monomial **e_variables;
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

/* For a reduced polynomial. With `factored`, the step stays a product of small maps wherever the
 * system is sure to close; otherwise there are states only. NULL on an error. */
System *system_of(Cache *cache, const Poly *p, bool factored, const Setting *setting);
/* For the derivative of E[p] in a constant. It needs only moments that the constant can reach, so
 * it may close where the system of p does not. */
System *system_of_derivative(Cache *cache, const Poly *p, const Symbol *constant,
                             const Setting *setting);
