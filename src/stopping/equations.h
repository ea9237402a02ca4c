/* Equations equations over the coefficient field, entered one coefficient at a time. */
#pragma once

#include "algebra/poly.h"

typedef struct {
    GPtrArray *columns; /* of Vector: one for each unknown, and lastly the constant terms */
    int row;
} Equations;

Equations equations_open(int unknowns);
void equations_close(Equations *equations);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Equations, equations_close)

/* A row has a coefficient for each unknown and then a constant term, and says that their sum is 0.
 */
GArray *equations_row(const Equations *equations);
void equations_add(Equations *equations, const GArray *row);
/* Says that the sum of unknown i times polys[i], plus one more poly if there is, is identically 0.
 */
void equations_add_identity(Equations *equations, const GArray *polys);
/* A solution in which the free unknowns are 0, or NULL if there is none. */
GArray *equations_solve(const Equations *equations);
/* Of a square matrix, given as an array of rows, which it overwrites. */
void matrix_determinant(Scalar *r, GPtrArray *rows);
