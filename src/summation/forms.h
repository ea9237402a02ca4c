/* A closed form without recurrences, written out: as a tree, or as a scalar in the constants. */
#pragma once

#include "formula/formula.h"
#include "summation/closed.h"
#include "syntax/node.h"

/* `counter` stands for n. */
Node *closed_tree(const Closed *c, const Node *counter);
/* Requires that the tree divides by no constant that is zero. */
void closed_require_defined(const Closed *c, const Provisos *provisos);
/* Its value at a whole number that is given by the constants. False on an error, as for a sum that
 * no function of constants expresses. */
bool closed_at_bound(Scalar *r, const Closed *c, const Scalar *bound, const Provisos *provisos);

/* The tree with the value in place of the name. */
Node *tree_with(const Node *tree, const char *name, const Node *value);
/* A name for the index of a sum, which the tree does not use. */
Node *free_index(const Node *tree);
