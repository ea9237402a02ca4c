/* Sparse vectors over the field, and linear dependence among those that arrive one by one. */
#pragma once

#include "algebra/scalar.h"

typedef struct {
    int index;
    Scalar value;
} Coordinate;

/* An array of Coordinate, by ascending index and none of them zero. */
typedef GArray Vector;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Vector, g_array_unref)
#define FOR_COORDINATES(item, vector)                                                              \
    for (const Coordinate *item = (Coordinate *)(void *)(vector)->data;                            \
         item && item < (Coordinate *)(void *)(vector)->data + (vector)->len; item++)

Vector *vector_new(void);
/* The index is greater than any so far. */
void vector_append(Vector *v, int index, const Scalar *value);
void vector_addmul(Vector *r, const Vector *v, const Scalar *factor);

/* The span of its members, which are numbered from 0 in the order in which they joined. */
typedef struct Echelon Echelon;

Echelon *echelon_new(void);
void echelon_free(Echelon *echelon);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Echelon, echelon_free)
int echelon_rank(const Echelon *echelon);
/* Returns v's coefficients in the members. If it is no combination of them, it becomes the next
 * member, and the result is NULL. */
Vector *echelon_add(Echelon *echelon, const Vector *v);
