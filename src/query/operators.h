/* after(Q), limit(Q), asymptotic(Q) and diff(Q, p), as parts of a query. */
#pragma once

#include "query/engine.h"

bool is_operator(const Node *node);
/* NULL on an error. An infinite value is one too, with CAUSE_INFINITE. */
Formula *read_operator(AnswerDraft *draft, const Node *call);
/* Makes the draft's brackets be about the end of the program. */
bool draft_to_end(AnswerDraft *draft);
/* The sign of an expression that reading has found to have an infinite part; 0 if it has no value.
 */
int sign_of_infinity(AnswerDraft *draft, const Node *expression);
