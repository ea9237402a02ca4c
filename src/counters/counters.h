/* The counters of a loop: variables, or sums of them, that are known functions of the number n of
 * iterations made. They are known in every run in which the guard has held so far. */
#pragma once

#include "counters/walk.h"
#include "summation/rational.h"

/* The variable equals a polynomial in variables that are no counters, with n in its coefficients.
 */
typedef struct {
    const Atom *variable;
    Poly value;
    bool late; /* only from n = 1 on */
} Counter;

#define counter_at(counters, i) (&g_array_index((counters)->known, Counter, (i)))

typedef struct {
    const Program *program;
    const Symbol *n;
    const Statement *guard; /* NULL if it always holds */
    const GPtrArray *body;  /* within the guard */
    GArray *known;          /* of Counter */
    GHashTable *start;      /* from a variable to the Poly of its initial value */
} Counters;

/* Borrows the program. */
Counters *counters_find(const Program *program);
void counters_free(Counters *counters);

/* Stands for any large n, where a number of iterations is asked for. */
enum { ANY_STEP = -1 };

/* A walk that starts after so many iterations. */
Walk counters_walk(const Counters *counters, slong step, Findings *findings);
/* Writes p without the variables that are rational counters there. */
void counters_eliminate(Poly *p, const Counters *counters, slong step);
/* Whether the guard is one comparison of a counter that moves evenly towards a bound. It then
 * holds exactly `count` times, if that is not negative. */
bool counters_bound(Scalar *count, const Counters *counters);
