/* Closed forms: polynomials in nested sums, whose coefficients are hypergeometric terms.
 *
 * A term is coefficient(n) * kernel(0)*...*kernel(n - 1) * (a product of nested sums). A kernel is
 * a constant times powers of the bases of rational.h, so it has no zero or pole at 0, 1, 2, ...
 * Only sums that sums.h cannot simplify ever occur, and so each sequence has one form,
 * unless it joins two of the far groups of rational.h.
 * A form has a value at every n >= 0 at which no coefficient has a pole. */
#pragma once

#include "summation/recurrence.h"

/* The sum over 0 <= k < n of the term with this coefficient, kernel and product of sums.
 * With a recurrence it stands for a state of that instead. Immutable and reference-counted, but
 * for the values that it keeps. */
typedef struct {
    Scalar letter, kernel;
    GPtrArray *inner;
    /* letter = n^power/base^order, over the denominator of the kernel */
    Scalar base;
    int order, power;
    Recurrence *recurrence;
    int state;
    char *key; /* orders all sums, the deeper ones last */
    int depth;
    /* Kept by values.c: the first values, and the last that it reached. */
    GArray *values;
    slong reached;
    Scalar value, weight;
} NestedSum;

/* An array that owns its NestedSum. In a product they ascend, and a power repeats its sum. */
GPtrArray *sum_array_new(void);
/* Completes a model whose first six fields are set, and copies them. */
NestedSum *nested_sum_new(const NestedSum *model);
NestedSum *nested_sum_ref(const NestedSum *sum);
void nested_sum_unref(NestedSum *sum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(NestedSum, nested_sum_unref)
int nested_sum_compare(const NestedSum *a, const NestedSum *b);
/* The sums of a product from `first` up to `end`. */
GPtrArray *sums_slice(const GPtrArray *sums, guint first, guint end);
int sums_compare(const GPtrArray *a, const GPtrArray *b);

typedef struct {
    Scalar coefficient, kernel;
    GPtrArray *sums;
} ClosedTerm;

typedef struct {
    const Symbol *n;
    GArray *terms; /* by ascending sums; no coefficient is zero */
} Closed;

#define FOR_CLOSED(term, closed)                                                                   \
    for (const ClosedTerm *term = (ClosedTerm *)(void *)(closed)->terms->data;                     \
         term && term < (ClosedTerm *)(void *)(closed)->terms->data + (closed)->terms->len;        \
         term++)
#define closed_term_at(closed, i) (&g_array_index((closed)->terms, ClosedTerm, (i)))

Closed *closed_zero(const Symbol *n);
/* A single term. `sums` may be NULL. */
Closed *closed_term(const Symbol *n, const Scalar *coefficient, const Scalar *kernel,
                    const GPtrArray *sums);
Closed *closed_rational(const Symbol *n, const Scalar *f);
Closed *closed_of_sum(const Symbol *n, const NestedSum *sum);
Closed *closed_of_state(const Recurrence *recurrence, int state);
Closed *closed_copy(const Closed *c);
void closed_free(Closed *c);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Closed, closed_free)
/* An array that owns its forms. */
GPtrArray *closed_array_new(void);
/* Frees `*r` and gives it the value. */
void closed_replace(Closed **r, Closed *value);

void closed_add_term(Closed *r, const Scalar *coefficient, const Scalar *kernel,
                     const GPtrArray *sums);
/* The factor is a rational function. */
void closed_addmul(Closed *r, const Closed *c, const Scalar *factor);
void closed_add_product(Closed *r, const Closed *a, const Closed *b);
Closed *closed_scaled(const Closed *c, const Scalar *factor);
Closed *closed_mul(const Closed *a, const Closed *b);
Closed *closed_pow(const Closed *c, int exponent);
/* NULL unless it is one term without sums. */
Closed *closed_reciprocal(const Closed *c);
/* c(n + offset). NULL if that would take a recurrence backwards. */
Closed *closed_shift(const Closed *c, slong offset);
/* Each sum is replaced by the form that the function returns; NULL as soon as that is. */
Closed *closed_map_sums(const Closed *c, Closed *(*map)(const NestedSum *, const void *),
                        const void *data);

/* Whether it is a rational function, and then which. */
bool closed_get_rational(Scalar *f, const Closed *c);
/* The different sums in its terms, borrowed and in ascending order. */
GPtrArray *closed_sums(const Closed *c);
/* Whether it holds a state of a recurrence. */
bool closed_is_recurrent(const Closed *c);
/* The least n from which it has a value, and its recurrences hold. */
slong closed_regular_from(const Closed *c);
/* Calls the function on each scalar in it. They may hold n. */
void closed_visit(const Closed *c, void (*visit)(const Scalar *, void *), void *data);
