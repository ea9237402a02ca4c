/* One step of a trace, as lines that a person with a pencil can check. */
#pragma once

#include "moments/trace.h"
#include "render/result.h"

typedef struct {
    Result *result;
    const Program *program;
    bool whole;    /* long sums are not abridged */
    bool abridged; /* set once one has been */
} Pencil;

/* The statement and the work on it, up to its result. `previous` is what the reader last saw. */
void pencil_step(Pencil *pencil, const Step *step, const Poly *previous);
/* A line of work under a label. Takes over the tree. */
void pencil_line(Pencil *pencil, const char *label, Node *tree);
/* The last line of an expansion: E[m](n+1) = ... */
void pencil_recurrence(Pencil *pencil, const Monomial *m, const Poly *recurrence);
