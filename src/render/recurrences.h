/* Recurrences, and systems of them, for people to read. */
#pragma once

#include "moments/system.h"
#include "render/result.h"

/* Whether a reader would see no difference. */
bool trees_look_alike(const Node *a, const Node *b);
/* E[inside]. Takes over the tree. */
Node *mean_tree(Node *inside);
/* The two sides of a recurrence: E[m](n+1), and a polynomial in the moments at n. */
Node *next_moment_tree(const Monomial *m);
Node *recurrence_tree(const Poly *p);

typedef struct {
    const Monomial *e_variable;
    Poly right;
    const Scalar *initial;
    int block; /* recurrences that need each other share one */
} Recurrence;

/* Those of a system that has states only, in solving order and without E[1]. Borrows the system. */
GPtrArray *system_recurrences(const System *system);

/* Each with its initial value. Those in the set `cached`, which may be NULL, are marked. */
void result_recurrences(Result *result, const GPtrArray *recurrences, GHashTable *cached);
/* In the form that `check` reads. */
Datum *recurrence_fields(const Monomial *m, const Poly *right);
/* A line for the conditions on constants, if there are any, and their field. */
void result_where(Result *result, const Conditions *where);
/* For Graphviz: an arrow leads from each moment to those that need it. */
char *recurrences_graph(const GPtrArray *recurrences);
