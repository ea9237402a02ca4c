/* A linear system y(n + 1) = A(n)*y(n) with rational coefficients, for sequences that have no
 * closed form. It holds from some n on, and the vectors up to there are given. Reference-counted.
 */
#pragma once

#include "summation/rational.h"

typedef struct {
    int column;
    Scalar coefficient;
} Entry;

#define entry_at(row, i) (&g_array_index((row), Entry, (i)))

/* An array of Entry. */
GArray *row_new(void);
void row_add(GArray *row, int column, const Scalar *coefficient);

typedef struct {
    const Symbol *n;
    GPtrArray *rows;
    slong from;       /* no coefficient has a pole from here on */
    GPtrArray *first; /* of arrays of Scalar, for n = 0 ... from */
    /* The last few vectors that were worked out, which end at `reached`. */
    GQueue recent;
    slong reached;
} Recurrence;

/* Takes over both arrays. */
Recurrence *recurrence_new(const Symbol *n, GPtrArray *rows, GPtrArray *first);
Recurrence *recurrence_ref(const Recurrence *recurrence);
void recurrence_unref(Recurrence *recurrence);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recurrence, recurrence_unref)

/* An array that owns its items, which are arrays. */
GPtrArray *vector_array_new(void);
/* y(point), borrowed until the next call. */
const GArray *recurrence_vector(Recurrence *recurrence, slong point);
/* One state of y(point), for a recurrence without constants. */
void recurrence_enclose(acb_t r, const Recurrence *recurrence, int state, slong point,
                        slong precision);
void recurrence_visit(const Recurrence *recurrence, void (*visit)(const Scalar *, void *),
                      void *data);

/* A basis of the vectors c for which the sum of c[i]*vectors[i] is zero. Each ends in a 1, at a
 * place where the others are 0. A shorter vector goes on with zeros. */
GPtrArray *vectors_dependencies(const GPtrArray *vectors);
