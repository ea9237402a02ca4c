/* Infers the values that each variable can have at each point of a program. */
#pragma once

#include "model/program.h"

/* Fills in the ranges that are cheap to find. Fails where a short search finds a run that breaks a
 * declared type, or gives a draw an invalid parameter. */
bool program_infer_ranges(Program *program, Error **error);
/* Narrows them by a longer search, which only the backward methods need. It may set `fault`. */
void program_refine_ranges(Program *program);

/* The ranges between iterations, with more effort spent on these variables. */
GHashTable *program_ranges_for(const Program *program, const GPtrArray *variables);
