/* Private to notation/: a sequence as a sum of groups, each a polynomial in n times one function.
 */
#pragma once

#include "notation/trees.h"

typedef struct {
    Univariate polynomial;
    Scalar base; /* the function is base^n, */
    Node *wave;  /* times this, unless it is NULL */
    double size; /* of the base, only for the order of groups */
} Group;

#define group_at(array, i) (&g_array_index((array), Group, (i)))

/* An array of Group, the fastest growing first. Components that need a rootsum are appended to
 * `unsolved` instead. */
GArray *sequence_groups(const Sequence *s, Field *field, const Node *counter, GPtrArray *unsolved);
