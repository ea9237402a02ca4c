/* Private to summation/: a closed form arranged as a textbook has it.
 *
 * The one form of a sequence writes harmonic(n + 1) as harmonic(n) + 1/(n + 1), and rising(a + 1,
 * n) as rising(a, n)*(a + n)/a. Moving the ends of the sums and products back removes such poles.
 * The arrangement has a value wherever the form has one. */
#pragma once

#include "summation/closed.h"
#include "syntax/node.h"

/* The sum is written as one over k = start + lag ... n + end + lag - 1, of `body` at k. */
typedef struct {
    NestedSum *sum;
    slong start, end, lag;
    Closed *body;
} Placement;

/* The product of base(k) over k = start ... n + end - 1, to the exponent. */
typedef struct {
    Scalar base;
    int degree;
    slong start, end, exponent;
} Run;

/* geometric^n * binomial(2*n, n)^central * the runs * a polynomial in the placed sums. */
typedef struct {
    Scalar geometric;
    slong central;
    GArray *runs;
    Closed *polynomial;
} Part;

typedef struct {
    const Symbol *n;
    GArray *placements, *parts;
} Layout;

#define run_at(part, i) (&g_array_index((part)->runs, Run, (i)))
#define part_at(layout, i) (&g_array_index((layout)->parts, Part, (i)))

/* For a form without recurrences. */
Layout *layout_of(const Closed *c);
void layout_free(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_free)
const Placement *layout_placement(const Layout *layout, const NestedSum *sum);
/* In the name n. */
Node *layout_tree(const Layout *layout);

/* Whether it is the sum of 1/(k + shift)^order, and then the shift. */
bool sum_get_hurwitz(Scalar *shift, const NestedSum *sum, const Symbol *n);
bool sum_is_harmonic(const NestedSum *sum, const Symbol *n);
/* The value of a linear base at `start`, and whether that looks negative, as 1 - a does. */
bool run_is_falling(Scalar *first, const Run *run, const Symbol *n);
