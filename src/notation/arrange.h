/* Private to render/: putting trees together. Each function takes over the nodes it is given. */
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
/* above/below*factor, where the factor may be NULL. Ends the fraction. */
Node *fraction_tree(Fraction *fraction, Node *factor);

Node *negated_tree(Node *node);
/* The first wins a tie. */
Node *shorter_tree(Node *a, Node *b);
/* The first, unless it is longer by more than this much. */
Node *preferred_tree(Node *a, Node *b, int percent);
/* Like sum_tree, but 1 - p rather than -p + 1. */
Node *positive_first_tree(GPtrArray *terms);
/* Sorts by the text of the nodes, with the numbers in names in their natural order. */
void sort_by_text(GPtrArray *nodes);
/* Compares so that x2 comes before x10. */
int compare_names(const char *a, const char *b);

/* A scalar in factors. */
Fraction scalar_fraction(const Scalar *s);
