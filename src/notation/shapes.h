/* Private to notation/: the two shapes of a scalar, a product of sums and a sum of products. */
#pragma once

#include "notation/products.h"

typedef enum {
    PLACE_ALONE, /* a bracket may be turned round to avoid a leading minus sign */
    PLACE_TERM,
    PLACE_INNER, /* in a bracket that is collected already, so that no other way is tried */
} Place;

typedef Node *Search(const Scalar *s, Place place);
/* The result of the search, which is run once for each outlook: the candidates for a form share
 * most of their parts. `name` tells the searches apart. */
Node *remembered_tree(Search *search, const char *name, const Scalar *s, Place place);

Node *product_tree(const Scalar *s, Place place);
/* Every factor apart, however long it takes to find them. */
Node *factored_tree(const Scalar *s);
/* The sum of one product for each monomial in the chosen symbols. NULL if there is only one. */
Node *collected_tree(const Scalar *s, const GPtrArray *chosen, Place place);
/* Tries collecting by each constant alone, if s is short. Takes over `best`, which may be NULL. */
Node *cheapest_by_a_constant(Node *best, const Scalar *s, Place place);
/* The best of the ways to write it as a sum. */
Node *best_sum_tree(const Scalar *s, Place place);
/* The numerator multiplied out, as an array of its terms in their order. */
GPtrArray *polynomial_terms(const Scalar *s);
/* The best of all shapes. */
Node *placed_tree(const Scalar *s, Place place);
