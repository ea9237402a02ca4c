/* Combinations of monomials whose mean has a closed form although the monomials' means have none,
 * because their non-linear terms cancel. After Amrollahi, Bartocci, Kenison, Kovács, Moosbrugger
 * and Stankovič, "Solving Invariant Generation for Unsolvable Loops".
 *
 * A monomial is defective if one of its variables depends on a non-linear cycle. */
#pragma once

#include "base/limits.h"
#include "moments/method.h"

Formula *combination_method(const Attempt *attempt, const MomentQuestion *question);
/* Gives a refusal of E[x] a hint, if a short search finds a combination with a variable of x. */
void hint_combination(Cache *cache, const Poly *x, Error **error);

/* A basis of those of at most this degree, as an array of Poly. NULL on an error. */
GArray *combinations_of_degree(Cache *cache, int degree, const BackwardPass *pass);
/* A closed system for an array of independent combinations. Its states are the means of what the
 * array then holds: those, and whatever they need. Nothing is asked of it. NULL on an error. */
System *combinations_close(Cache *cache, GArray *combinations, const BackwardPass *pass);
