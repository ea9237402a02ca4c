/* From the tree of a query to its formula. Each function returns NULL or false on an error. */
#pragma once

#include "query/engine.h"

Formula *read_formula(AnswerDraft *draft, const Node *node);
/* An expression without n or moments. `what` names it in errors. */
bool read_constant(Scalar *r, AnswerDraft *draft, const Node *node, const char *what);
/* One of 0, 1, 2, ..., of any size. */
bool read_natural(fmpz *r, AnswerDraft *draft, const Node *node, const char *what);
/* An integer from `least` to `most`, which errors call a limit. */
bool read_bounded(int *r, AnswerDraft *draft, const Node *node, const char *what, int least,
                  int most);
/* What stands inside a bracket: a polynomial in the variables. */
bool read_poly(Poly *r, const AnswerDraft *draft, const Node *node);
/* The polynomial that is 1 where the condition holds, and 0 elsewhere. */
bool read_condition(Poly *r, const AnswerDraft *draft, const Node *node);
