/* Putting trees together. Each function takes over the nodes it is given. */
#pragma once

#include "notation/trees.h"

/* The factors of a product, those above the line and those below. */
typedef struct {
    bool negative;
    GPtrArray *above, *below;
} Fraction;

Fraction fraction_one(void);
/* A sign, a product or a divisor is merged into the fraction. */
void fraction_multiply(Fraction *fraction, Node *factor, bool divides);
/* Numbers, names, plain sums, functions, and sums of functions; otherwise as they were. */
void fraction_sort(Fraction *fraction);
/* above/below*factor, where the factor may be NULL. Ends the fraction. */
Node *fraction_tree(Fraction *fraction, Node *factor);

Node *negated_tree(Node *node);
/* Borrows the node. */
bool starts_negative(const Node *sum);
/* The effort of reading it, which grows with its size and with a leading minus sign. */
slong tree_cost(const Node *node);
/* By cost, and then by text. These borrow the nodes. */
int compare_costs(const Node *a, const Node *b);
/* The cheaper; the first wins a tie. */
Node *shorter_tree(Node *a, Node *b);
/* The cheaper; their text breaks a tie. */
Node *least_tree(Node *a, Node *b);
/* The first, unless it costs more by more than this much. */
Node *preferred_tree(Node *a, Node *b, int percent);
/* Factors tell more than terms, unless they are mere numbers; so either gets an allowance. */
Node *product_or_sum_tree(Node *product, Node *sum);
/* Like sum_tree, but 1 - p rather than -p + 1. */
Node *positive_first_tree(GPtrArray *terms);
/* Sorts by the text of the nodes, with the numbers in names in their natural order. */
void sort_by_text(GPtrArray *nodes);
/* Sorts sums and their powers: (n - 1)*(n + 1)*(2*n + 1). */
void sort_factors(GPtrArray *nodes);
/* Compares so that x2 comes before x10. */
int compare_names(const char *a, const char *b);

/* A scalar in factors. */
Fraction scalar_fraction(const Scalar *s);
