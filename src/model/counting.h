/* Finds the `while` loops that count: one variable moves by a fixed step towards a fixed bound. */
#pragma once

#include "model/tree.h"

/* Whether the block assigns a variable that the expression reads. */
bool codes_change(const GPtrArray *block, const Node *expression);
/* A whole number as written, with its sign. */
bool node_get_step(slong *step, const Node *node);
/* Sets `count`, or `most` and `going`, if a part of the guard counts. */
void find_count(Code *loop);
