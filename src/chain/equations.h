/* The linear equations of a question. An unknown is a state with a product of accumulators: the
 * mean of that product over the runs that are in that state. Its row gives it by the unknowns one
 * edge earlier. Only what the answer depends on is there. */
#pragma once

#include "chain/inquiry.h"

enum {
    /* Beside the signs of an entry: it is a probability, and links a product to itself. */
    TRAIT_PLAIN = 8,
};

typedef struct {
    System *system;
    GArray *states;      /* of int, by unknown */
    GPtrArray *products; /* of Monomial, by unknown */
    GByteArray *traits;  /* by entry */
    GArray *weights;     /* of int: the unknown of 1 for each reading, then each undefined state */
    bool pure;           /* no effect adds, so the answer on each run is a single product */
    bool triangular;     /* every entry is plain, or leads to a product of lower degree */
} Equations;

/* The asked row is the moment of that order. With `absolute`, the same entries bound absolute
 * values. Fails beyond that many products. */
Equations *equations_of(const Inquiry *inquiry, int order, bool absolute, int most_products,
                        Error **error);
void equations_free(Equations *equations);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Equations, equations_free)
