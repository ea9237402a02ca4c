/* When one term of a sequence without constants outweighs all the others together. */
#pragma once

#include "formula/formula.h"

/* s has the term coefficient * n^power * base^n, and no root of a greater modulus than the base.
 * Returns an n from which the other terms sum to less than it, or -1 if none is found. */
slong sequence_dominated_from(const Sequence *s, const Scalar *coefficient, int power,
                              const Scalar *base);
