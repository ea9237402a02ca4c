/* Constant changes of basis that make a coupled system triangular. */
#pragma once

#include "summation/recurrence.h"

/* A constant row v, not zero, and a function r with v*matrix = r*v. The matrix is an array of rows,
 * each an array of Scalar that are rational in n. NULL if none is found. */
GArray *constant_eigenvector(Scalar *ratio, const GPtrArray *matrix, const Symbol *n);
