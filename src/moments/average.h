/* Takes the expectation over the draws of one statement, given the state before it. */
#pragma once

#include "moments/reduce.h"
#include "moments/trace.h"

typedef struct Averager Averager;

/* Borrows the statement. It remembers the moments of the draws. */
Averager *averager_new(const Statement *statement);
void averager_free(Averager *averager);
/* By the ranges before the statement. */
Reducer *averager_reducer(const Averager *averager);

/* Removes the draws with indices from `first` on. `step` may be NULL. */
bool average(Poly *p, Averager *averager, int first, const BackwardPass *pass, Step *step);
