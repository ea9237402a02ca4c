/* Solves x = A*x + b exactly, where A is the step of a System and is sparse. */
#pragma once

#include "base/error.h"
#include "base/graph.h"
#include "chain/value.h"
#include "solve/system.h"

/* The factorisations so far, which serve again for an equal block. */
typedef GPtrArray Factors;

Factors *factors_new(void);
void factors_free(Factors *factors);

typedef enum { BY_ELIMINATION = 1, BY_LIFTING = 2, BY_TEARING = 4 } Means;

typedef struct {
    Factors *factors;
    const int *labels; /* by unknown, or NULL: blocks that are alike have the same ones */
    GArray *divisors;  /* of Scalar, or NULL: collects the determinants that hold constants */
    Error **error;
    /* What it has met. */
    bool singular;
    int largest; /* block */
    Means means;
} Solver;

/* `values` holds b, and then x; but only the unknowns that are `wanted`, unless that is NULL. A
 * block that nothing feeds is zero, even if it is singular. */
bool linear_solve(Solver *solver, const System *system, GArray *values, const bool *wanted);
/* The asked row of the x for which b is the system's initial values. It solves the transposed
 * equations, whose unknowns are what is still to come from each state. */
bool linear_total(Scalar *r, Solver *solver, const System *system);

/* Substitutes for all unknowns but the kept ones, in rows and in initial values. `renumbered` gets
 * the new number of each that is kept. NULL on an error. */
System *system_eliminate(Solver *solver, const System *system, const bool *kept, int *renumbered);
/* x = A*x + b by elimination in the field, with b and then x as the initial values. */
bool solve_by_elimination(Solver *solver, System *system);

/* Fails unless it is proven not to be zero. */
bool solver_takes_pivot(Solver *solver, const Scalar *pivot);

/* A system that is written row by row, with the asked row last. */
typedef struct {
    GArray *first, *targets, *entries, *table;
} Rows;

/* It shares the table, or for NULL has one of its own. */
Rows rows_new(GArray *table);
void rows_add_entry(Rows *rows, int target, int entry);
void rows_add(Rows *rows, int target, const Scalar *coefficient);
/* Equal coefficients share an entry, which `entries` remembers. */
void rows_add_value(Rows *rows, GHashTable *entries, const Values *values, int target, Value value);
void rows_end_row(Rows *rows);
/* Its initial values are 0. */
System *rows_finish(Rows *rows);

#define FOR_ROW(edge, system, row)                                                                 \
    for (int edge = (system)->first[row]; edge < (system)->first[(row) + 1]; edge++)

static inline Graph system_graph(const System *system) {
    return (Graph){system->rows, system->first, system->targets};
}

/* The rows and columns of these unknowns, whose new numbers are in `place`, with -1 for others. */
System *system_part(const System *system, const int *members, int count, const int *place);
/* By unknown: whether an initial value other than zero flows into it. The caller frees the result.
 */
bool *system_support(const System *system);
/* Only the rows that are `among` are filled. Its initial values are the asked row. */
System *system_transposed(const System *system, const bool *among);
/* Its rows at these values of the unknowns. Both are arrays of Scalar. */
GArray *system_apply(const System *system, const GArray *values);
