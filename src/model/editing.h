/* Changes to the definitions. One that fails may leave the loop half changed: edit a copy. */
#pragma once

#include "model/loop.h"

/* As in a file: initial statements are appended, and a `while` gives the guard and the body.
 * A whole listing replaces a whole loop. */
void loop_add_listing(Loop *loop, const Listing *listing);
/* `finally` */
void loop_append(Loop *loop, const GPtrArray *lines);
/* `init` and `update`: each statement replaces its variables' one assignment, or is appended. */
bool loop_define(Loop *loop, bool initial, const GPtrArray *lines, Error **error);

/* Numbers are those of loop_line. Insertion is before the line, or at the end if it is one past
 * the last. */
void loop_insert(Loop *loop, int number, const GPtrArray *lines);
/* An assignment gives way to statements, and a header to a header of its kind. */
void loop_replace(Loop *loop, int number, const GPtrArray *lines);
/* An `if` goes with all its branches; an `elif` or `else` with its own. */
void loop_drop_line(Loop *loop, int number);
bool loop_drop_variable(Loop *loop, const char *name, Error **error);
void loop_set_guard(Loop *loop, const Line *guard);

/* Takes over a dist, set or assume line, which replaces the one that it redefines. */
void loop_declare(Loop *loop, Line *line);
/* Removes the setting of a constant, or else the assumptions about it. False if there is none. */
bool loop_unset(Loop *loop, const char *name);
