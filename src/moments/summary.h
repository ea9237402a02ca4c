/* What a whole loop does to a mean: its closed form at the count, or its limit once it has stopped,
 * as a polynomial in the state on entry. */
#pragma once

#include "moments/pass.h"

typedef struct Summary Summary;

/* Borrows the loop, and the pass's program. */
Summary *summary_new(const Statement *loop, const BackwardPass *pass);
void summary_free(Summary *summary);
/* Runs that never leave the loop count as 0. */
bool summarise(Poly *p, Summary *summary, const BackwardPass *pass);
