/* The bracket forms: E[x], Var[x | c] and the rest. */
#pragma once

#include "query/engine.h"

/* NULL on an error. */
Formula *read_bracket(Inquiry *inquiry, const Node *bracket);
