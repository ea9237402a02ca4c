/* Infers the values that each variable can have at each point of a program. */
#pragma once

#include "model/program.h"

/* Fills in the ranges of the program and its statements. Fails where a run is found that breaks a
 * declared type, or gives a draw an invalid parameter. */
bool program_infer_ranges(Program *program, Error **error);

/* The ranges between iterations, with more effort spent on these variables. */
GHashTable *program_ranges_for(const Program *program, const GPtrArray *variables);
