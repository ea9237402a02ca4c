/* Inside a loop, a variable that the loop does not assign is as good as a constant. A symbol takes
 * its place, so that it may multiply anything. */
#pragma once

#include "model/program.h"

typedef struct Frozen Frozen;

/* Borrows the loop. */
Frozen *frozen_new(const Statement *loop);
void frozen_free(Frozen *frozen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Frozen, frozen_free)

/* Moves those variables, and functions of them alone, into the coefficients. */
void freeze(Poly *p, Frozen *frozen);
/* Adds what the loop's probabilities and parameters imply of the symbols. */
void frozen_add_facts(Conditions *facts, Frozen *frozen);
/* The other way. False if a symbol is inside a function that no polynomial can hold. */
bool thaw(Poly *r, const Scalar *s, const Frozen *frozen);
/* Multiplies p by what is 1 where a condition on the symbols holds, and undefined elsewhere.
 * False unless the facts leave it only a value that must not be zero. */
bool frozen_restrict(Poly *p, const Condition *condition, const Conditions *facts,
                     const Frozen *frozen);
bool frozen_occurs(const Scalar *s, const Frozen *frozen);
