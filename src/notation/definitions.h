/* The textbook definitions of the bracket forms, for a derivation to show. */
#pragma once

#include "syntax/node.h"

/* Whether the second argument is an order, as in Central[X, K]. */
bool bracket_takes_order(const Node *bracket);
/* A valid bracket in terms of simpler ones; NULL for E[X] and P[COND], which are the simplest. */
Node *bracket_definition(const Node *bracket, int order);
