/* Relations among formulas, by eliminating n and the powers of the roots from their closed forms.
 */
#pragma once

#include "base/limits.h"
#include "formula/formula.h"
#include "relations/multivariate.h"

/* What may have kept a relation from being found, from the least to the most telling. */
typedef enum {
    GAP_NONE,
    GAP_SYMBOLS,   /* numbers or constants may be tied in a way that is not known */
    GAP_ROOTS,     /* the identities among the roots' powers are not all known */
    GAP_FUNCTIONS, /* a formula is more than a quotient of C-finite sequences */
    GAP_LIMIT,     /* the elimination was given up */
} Gap;

/* A reduced Gröbner basis of relations, in which formula i is the kept unknown i. They hold past
 * the exceptional values, wherever the formulas are defined. `gap` is raised as needed. */
GPtrArray *eliminate_counter(const GPtrArray *formulas, Gap *gap);
