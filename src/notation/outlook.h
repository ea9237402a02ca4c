/* What the constants are like, which decides between forms of equal value: 1 - p for a probability,
 * and factorial(N) for an integer. No value ever depends on it. */
#pragma once

#include "algebra/conditions.h"

/* Holds for all that is printed in this field until the next call. Either array may be NULL. */
void outlook_set(Field *field, const Conditions *facts, const Conditions *where, bool pi_is_taken);

bool symbol_is_probability(const Symbol *symbol);
/* Whether it is, or by its names looks like, a sum of multiples of integers. */
bool scalar_looks_whole(const Scalar *s);
/* The sign of a sum for typical values of the constants, or 0 if that is unclear. It is `firm` if
 * no values make the other sign natural. */
int scalar_orientation(bool *firm, const Scalar *sum);
