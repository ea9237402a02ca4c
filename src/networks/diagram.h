/* The body of a loop as a network: each statement draws one variable from those above it. */
#pragma once

#include "model/program.h"
#include "networks/potential.h"

/* Its unknowns are the statements of the body, and their tables are made when first needed. */
typedef struct Diagram Diagram;

/* Borrows the program. */
Diagram *diagram_new(const Program *program);
void diagram_free(Diagram *diagram);

/* The mean of the monomial after any iteration. False if it depends on a statement of another form
 * or on an earlier iteration; and with an error, past a limit. */
bool diagram_mean(Scalar *r, Effort *effort, Diagram *diagram, const Monomial *m, Error **error);
