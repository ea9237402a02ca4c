/* Which statements each variable depends on. The cache and the tests of independence rest on it. */
#pragma once

#include "model/program.h"

typedef struct Flow Flow;

/* Borrows the program. */
Flow *flow_new(const Program *program);
void flow_free(Flow *flow);

/* A digest of all that one iteration does to the variable. Monomials keep their recurrences as long
 * as their variables keep these. NULL for an atom that is no variable of the program. */
const char *flow_step_digest(const Flow *flow, const Atom *variable);
/* A digest of all that the variables ever depend on, initial statements included. */
char *flow_history_digest(Flow *flow, const GPtrArray *variables);
/* The outermost statements that the variables ever depend on. */
GPtrArray *flow_history(Flow *flow, const GPtrArray *variables);

/* Splits p into summands that are independent of each other at every n. */
GArray *flow_independent_parts(Flow *flow, const Poly *p);
/* The polynomial that the variable equals after every iteration, in variables that have their final
 * values by then; or NULL. */
const Poly *flow_final_value(const Flow *flow, const Atom *variable);
