/* The textbook definitions of the bracket forms, for a derivation to show. */
#pragma once

#include "syntax/node.h"

/* A valid bracket in terms of simpler ones; NULL for E[X] and P[COND], which are the simplest. */
Node *bracket_definition(const Node *bracket, int order);
