/* An answer as blocks and as fields. */
#pragma once

#include "query/answer.h"
#include "render/result.h"

Datum *answer_fields(const Answer *answer);
/* The same answer, with this tree as its formula or its value. */
Answer *answer_rewritten(const Answer *answer, const Node *tree);
/* For math mode, with any notes as comments. */
char *answer_latex(const Answer *answer);
/* Adds the blocks alone. A long exact value gives way to its decimal, unless `whole`. */
void result_answer_blocks(Result *result, const Answer *answer, bool whole);
/* Adds the blocks and the fields. */
void result_answer(Result *result, const Answer *answer);
/* The blocks and the fields for the answer's conditions and notes alone. */
void result_conditions(Result *result, const Answer *answer);
/* About how many characters the numbers and names in the tree take. */
slong tree_length(const Node *node);
/* Whether it is a whole number, which needs no decimal beside it. */
bool tree_is_integer(const Node *node);
