/* Bounds on a polynomial, from the supports of the draws that its variables are computed from. */
#pragma once

#include "model/program.h"

/* Every sign that p can have in the statement, and perhaps more. A variable that depends on itself
 * counts as unbounded. */
Signs signs_by_bounds(const Poly *p, const Program *program, const Statement *statement);
