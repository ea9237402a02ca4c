/* What the commands that ask share. */
#pragma once

#include "commands/call.h"

/* Reads a query up to the end, and gives its engine. */
Engine *call_query(Call *call, Query *query);
/* read_formula, with errors that name the query. */
Formula *call_formula(AnswerDraft *draft, const Node *expression);
/* Says that the query has no closed form, if that is what the error means. Returns false. */
bool blame_query(Error **error, const Node *expression);
/* The formula, or its value if the query has an `at`. */
Answer *call_answer(AnswerDraft *draft, const Query *query, const Node *label, const Formula *f);
