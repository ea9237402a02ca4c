/* x := table(given(A, B), p1, p2, ...) draws 0, 1, 2, ... with the probabilities of one row. There
 * is a row for each combination of the named values of A and B, and B changes fastest.
 *
 * In the tree it is a conditional over categorical draws. It is too long to be multiplied out, so
 * as a statement it is one draw of which only the values are known. */
#pragma once

#include "base/limits.h"
#include "model/evaluate.h"

/* Whether the assignment is of a table. */
bool assigns_table(const Node *assignment, const GPtrArray *declarations);
/* Whether a row with this sum is near enough to 1 to be scaled. */
bool row_sum_is_tolerable(const fmpq *sum);
/* The assignment as a conditional. `types` is from named_types. NULL on an error. */
Node *table_unfold(const Node *assignment, GHashTable *types, Error **error);
/* The categorical draws of a statement that has a table, borrowed and in order. */
GPtrArray *table_rows(const Code *code);
/* Adds its draw to the scope, and makes `r` that draw. */
bool table_compile(Poly *r, const NameScope *scope, const Code *code);
