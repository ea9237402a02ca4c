/* Finds where a variable depends on itself non-linearly. Without such a cycle the moments close;
 * with one they may still, because its terms can cancel in expectation. */
#pragma once

#include "model/program.h"

typedef struct Cycles Cycles;

/* Borrows the program. */
Cycles *cycles_new(const Program *program);
void cycles_free(Cycles *cycles);

/* Whether the variables depend on such a cycle, or on a function or condition of a variable that
 * has no finite range. */
bool cycles_suspect(const Cycles *cycles, const GPtrArray *variables);
/* Fails with the nearest such cycle and its lines. */
bool cycles_blame(const Cycles *cycles, const GPtrArray *variables, Error **error);
/* Whether nothing bounds the powers of the variable that a system can need. */
bool cycles_can_grow(const Cycles *cycles, const Atom *variable);
