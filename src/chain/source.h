/* Draws from distributions with a formula, at given arguments.
 *
 * A draw with few values is listed. Any other stays pending: its value is offset + slope*u, where u
 * is known only to lie in a cell. A comparison that the cell leaves open splits it. Within one
 * state, the pending values of one source share their u, and so their cell. */
#pragma once

#include "chain/routine.h"
#include "moments/average.h"

typedef struct Sources Sources;

typedef struct {
    int32_t source;
    Value offset, slope;
    Value low, high; /* both belong to the cell; VALUE_NONE at infinity */
    int32_t sealed;  /* an accumulator has used u, so the cell is final */
} Pending;

typedef struct {
    Value low, high, weight;
} Cell;

/* What the constants must obey is added to `conditions`. */
Sources *sources_new(Routine *routine, Conditions *conditions);
void sources_free(Sources *sources);

/* The number of the draw at `pc` with these arguments. */
int sources_find(Sources *sources, int pc, const Value *arguments);
/* An array of Cell, borrowed: the values with their probabilities, or else the whole support. */
const GArray *source_cells(Sources *sources, int number, Error **error);
bool source_is_discrete(const Sources *sources, int source);
const char *source_name(const Sources *sources, int source);
/* The accumulator that stands for u once it is sealed. */
const Atom *source_atom(const Sources *sources, int source);

Pending pending_of(const Sources *sources, Value value);
/* A plain value if only one is left. */
Value pending_value(Sources *sources, Pending pending);
/* The number of values in the cell, or -1 if that is beyond counting. */
slong pending_size(const Sources *sources, Pending pending);
/* The signs that u - threshold may have. 0 if the constants leave that open. */
Signs pending_signs(Sources *sources, Pending pending, Value threshold);
/* Appends the parts below, at and above the threshold, or for VALUE_NONE every value, with their
 * probabilities given the cell. */
bool pending_split(Sources *sources, Pending pending, Value threshold, GArray *cells,
                   Error **error);

/* A sealed cell cannot be split, so such an attempt leaves its threshold as a cut, to be made
 * before the next seal. This is one that the cell still needs, or VALUE_NONE. */
Value pending_cut(Sources *sources, Pending pending);
/* How many cuts there are. */
int sources_cuts(const Sources *sources);

/* The distribution of one draw, whose arguments may hold accumulators. */
typedef struct {
    Statement *statement;
    Averager *averager;
    const Draw *draw;
} Distribution;

/* `arguments` is an array of Poly. NULL on an error. */
Distribution *distribution_new(const Sources *sources, const Instruction *instruction,
                               const GArray *arguments, Error **error);
void distribution_free(Distribution *distribution);
/* Replaces a polynomial in the atom of the draw by its mean. */
bool distribution_average(Poly *p, const Sources *sources, Distribution *distribution,
                          Error **error);
Distribution *source_distribution(Sources *sources, int number, Error **error);
/* The same, given the cell. */
bool pending_average(Poly *p, Sources *sources, Pending pending, Error **error);
