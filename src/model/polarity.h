/* Proves that a polynomial keeps its sign, by following the signs of variables through the loop. */
#pragma once

#include "model/program.h"

/* Every sign that p can have at n = 0, or at any later n, and perhaps more. */
Signs program_signs(const Program *program, const Poly *p, bool at_start);
/* The same just before a statement. */
Signs program_signs_before(const Program *program, const Statement *statement, const Poly *p);
/* The same at the end of the program. */
Signs program_final_signs(const Program *program, const Poly *p);
/* The statements, borrowed, with a probability or a parameter that depends on the state and is not
 * proven to stay within its bounds. */
GPtrArray *program_doubts(const Program *program);
