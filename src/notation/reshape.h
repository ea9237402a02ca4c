/* A printed formula in the shape that the user asks for. */
#pragma once

#include "algebra/field.h"
#include "syntax/node.h"

typedef enum {
    SHAPE_FACTORED,  /* one quotient, in irreducible factors */
    SHAPE_EXPANDED,  /* one term for each monomial of the numerator */
    SHAPE_COLLECTED, /* one term for each power of a name */
} Shape;

/* Functions and powers with a symbolic exponent count as names of their own. Only SHAPE_COLLECTED
 * reads `name`. */
Node *tree_reshaped(const Node *tree, Shape shape, const char *name, Field *field);
