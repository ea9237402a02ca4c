/* Private to summation/: the constant terms of nested sums for large n. */
#pragma once

#include "formula/formula.h"
#include "summation/closed.h"

/* The limit of the sum; for the sum of 1/(k + a), less log(n). False if it is not known. */
bool sum_constant(Scalar *r, const NestedSum *sum, const Provisos *provisos);
