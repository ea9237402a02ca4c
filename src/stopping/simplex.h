/* Exact linear programming, as far as the prover needs it. */
#pragma once

#include <stdbool.h>

#include "base/flint_compat.h"

/* Whether A*x = b has a solution x >= 0. The last column is b, which is not negative; the last row
 * is spare, and zero. The matrix is overwritten. */
bool simplex_is_feasible(fmpq_mat_t tableau);
