/* Finite sets of values, and the values that a polynomial takes on them. */
#pragma once

#include "model/program.h"

/* These accept NULL, the range of anything. */
Range *range_ref(const Range *range);
void range_unref(Range *range);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Range, range_unref)
bool range_contains(const Range *range, const Scalar *value);
bool range_is_subset(const Range *range, const Range *whole);
Range *range_intersection(const Range *a, const Range *b);
/* NULL if it has more than `most` values. */
Range *range_union(const Range *a, const Range *b, guint most);
void range_append_key(GString *key, const Range *range);

/* NULL unless the value is a rational number of modest size. */
Range *range_of(const Scalar *value);
/* Adds a value to a range that is not yet shared. */
void range_insert(Range *range, const Scalar *value);

GPtrArray *range_array_new(void);
/* From an Atom to its Range; an atom that is absent can have any value. */
GHashTable *range_table_new(void);
GHashTable *range_table_copy(GHashTable *table);
/* Takes over the range. */
void range_table_set(GHashTable *table, const Atom *atom, Range *range);

typedef struct {
    GHashTable *state;
    const GPtrArray *draws; /* consulted for a draw that `state` does not fix */
    guint most;
    long *work; /* NULL, or counts the operations on values */
} Valuation;

/* Each holds every value that can occur, and perhaps more. */
Range *poly_values(const Poly *p, const Valuation *valuation);
Range *draw_values(const Draw *draw, const Valuation *valuation);
