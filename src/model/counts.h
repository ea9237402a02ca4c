/* What the counts of loops are, as polynomials. */
#pragma once

#include "model/program.h"

/* Fails where a bound may not be a whole number. Takes the floor off each count that is whole, and
 * makes that of a statement 0 where it would be negative. */
bool settle_counts(Program *program, Error **error);
/* Takes the constants in a count to be whole numbers, where that rids it of floors. */
void count_resolve(Scalar *count, Conditions *where, const Conditions *facts);
