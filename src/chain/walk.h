/* A chain of one integer that takes the same steps from every state is a sum of independent draws.
 * Its distribution after n steps is the n-th power of one polynomial. */
#pragma once

#include "chain/inquiry.h"

typedef struct SumWalk SumWalk;

/* NULL unless the explored part of the chain is such a walk. `unknowns` gives the number under
 * which each state's weight is wanted, or -1. */
SumWalk *sum_walk_of(const Inquiry *inquiry, const int *unknowns);
void sum_walk_free(SumWalk *walk);
/* An estimate of the operations on words that the power takes. */
double sum_walk_cost(const SumWalk *walk, slong n);
/* Adds the numerators of the weights at n to an array of Scalar that are integers. */
void sum_walk_weights(GArray *numerators, fmpz *denominator, const SumWalk *walk, slong n);
