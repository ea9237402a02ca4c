/* A variable without an initial value starts at a constant, on which no condition can be decided.
 * Once the loop has overwritten all that was computed from it, any number can take its place. */
#pragma once

#include "model/program.h"

/* Whether a run can read the variable before a line has assigned it. */
bool start_is_read(const Program *program, const Atom *variable);
/* The number of iterations from which the variables no longer depend on any such start. 0 if they
 * never do, and -1 if they may do so for ever. */
int start_delay(const Program *program, const GPtrArray *variables);
/* The program's tree, in which every such start is 0. */
Tree *tree_with_starts(const Program *program);
