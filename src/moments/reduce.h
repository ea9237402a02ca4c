/* Simplifies polynomials by the ranges of their variables: c^2 is c where c is 0 or 1, and any
 * function of c, or condition on it, is a polynomial in c. */
#pragma once

#include "moments/pass.h"

typedef struct Reducer Reducer;

/* Takes over a table of ranges. */
Reducer *reducer_new(GHashTable *ranges);
void reducer_free(Reducer *reducer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reducer, reducer_free)
GHashTable *reducer_ranges(const Reducer *reducer);

/* The functions that are left come out linearised. */
bool reduce(Poly *p, Reducer *reducer, const BackwardPass *pass);
