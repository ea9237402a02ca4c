/* Recurrences, and systems of them, for people to read. */
#pragma once

#include "moments/account.h"
#include "render/result.h"

/* Whether a reader would see no difference. */
bool trees_look_alike(const Node *a, const Node *b);

/* Each with its initial value. Those in the set `cached`, which may be NULL, are marked. */
void result_recurrences(Result *result, const GPtrArray *recurrences, GHashTable *cached);
/* In the form that `check` reads. */
Datum *recurrence_fields(const Monomial *m, const Poly *right);
/* A line for the conditions on constants, if there are any, and their field. */
void result_where(Result *result, const Conditions *where);
/* For Graphviz: an arrow leads from each moment to those that need it. */
char *recurrences_graph(const GPtrArray *recurrences);
