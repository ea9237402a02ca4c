/* From a query to its answer. */
#pragma once

#include "query/answer.h"
#include "query/workspace.h"
#include "syntax/query.h"

/* NULL on an error. `working`, unless it is NULL, gets the methods' phrases. */
Answer *ask(Workspace *workspace, const Query *query, GPtrArray *working, Error **error);

/* Moves the draft to the end of the program if the tree names a variable that is assigned only
 * after the main loop. */
bool draft_choose_time(AnswerDraft *draft, const Node *asked);
/* read_formula at the right time, with errors that name the query and the nearest one that may
 * have an answer. */
Formula *ask_formula(AnswerDraft *draft, const Node *expression);
/* That amendment of an error alone. Returns false. */
bool explain_refusal(const AnswerDraft *draft, const Node *expression);
