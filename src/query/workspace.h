/* The compiled loop, and beside it the variant that the last `with` asked for. */
#pragma once

#include "query/engine.h"

typedef struct Workspace Workspace;

/* Takes over the library's distributions. The loop starts empty. */
Workspace *workspace_new(GPtrArray *library, Paths paths);
void workspace_free(Workspace *workspace);

/* On an error, the last loop stays. */
bool workspace_define(Workspace *workspace, const Loop *loop, Error **error);
const Program *workspace_program(const Workspace *workspace);
/* `with` is an array of assignments to constants, or NULL. The engine for one lasts until the next
 * call with another. */
Engine *workspace_engine(Workspace *workspace, const GPtrArray *with, Error **error);
/* Fails unless the name is a constant of the loop. */
bool workspace_expect_constant(const Workspace *workspace, const Node *name, Error **error);
/* How many recurrences have been derived since the start. */
long workspace_computed(const Workspace *workspace);
