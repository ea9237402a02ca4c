/* Variables whose values have names, as declared by `Age : Named(young, "over 65")`.
 *
 * The values count from 0. A name stands for its number where it is compared with the variable or
 * assigned to it. The variable starts at its first value. */
#pragma once

#include "model/program.h"

/* From a variable's name to the Node of its type. It borrows from the loop. */
GHashTable *named_types(const Loop *loop);
/* The type of the variable that the node is, or NULL. */
const Node *named_type(GHashTable *types, const Node *node);
/* A new reference to the tree, with numbers in place of the names of values. */
Node *resolve_value_names(GHashTable *types, const Node *node);
/* Fails where a condition misspells a value, or takes such a variable for a truth value. */
bool expect_known_values(const Program *program, const Node *condition, Error **error);
