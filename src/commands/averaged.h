/* What `expand` and `system` are about: the mean of a polynomial in an iteration of the last loop.
 */
#pragma once

#include "commands/call.h"

/* The engine of that loop. NULL on an error, as where there is none. */
Engine *call_last_loop(const Call *call, const GPtrArray *with);
/* Reads X as the recurrences take it: weighted by the evidence,
 * and reduced by the ranges. Says so, where that makes a difference. */
bool call_read_averaged(const Call *call, AnswerDraft *draft, const Node *x, Poly *start);
/* Says what the hidden variables in the result are, if it shows any. */
void result_explain_hidden(Result *result, const Program *program);
