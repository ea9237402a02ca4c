/* The bracket forms: E[x], Var[x | c] and the rest. */
#pragma once

#include "query/engine.h"

/* NULL on an error. */
Formula *read_bracket(AnswerDraft *draft, const Node *bracket);
