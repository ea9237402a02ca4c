/* Which variables take continuous values, judged by the flow of data from draws with a density. */
#pragma once

#include "model/program.h"

/* A new array of those whose values such a draw can reach. */
GPtrArray *continuous_variables(const Program *program);
/* Whether an iteration computes the variable from its own earlier value. */
bool is_accumulated(const Program *program, const Atom *variable);
