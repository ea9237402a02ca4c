/* The equations x = A*x + b with a rational A, as a sparse matrix of integers. */
#pragma once

#include "chain/linear.h"

typedef struct Factorisation Factorisation;

/* Row i is scales[i] times that of I - A, with its columns ascending. */
typedef struct {
    int size;
    int *first, *columns;
    fmpz *values, *scales;
    Factorisation *factorisation; /* modulo a prime, once there is one */
} Matrix;

Matrix *matrix_of(const System *system);
void matrix_free(Matrix *matrix);
bool matrix_equal(const Matrix *a, const Matrix *b);

typedef enum { SOLVED, UNSOLVED, TOO_LARGE } Outcome;

/* Each solves matrix*x = b, and gives the x that are wanted. */

/* By p-adic lifting, within that many steps. Unsolved also if a pivot vanishes modulo several
 * primes. The result is verified. */
Outcome solve_by_lifting(fmpq *x, Matrix *matrix, const fmpz *b, const bool *wanted, slong steps);
/* For a narrow band: a few unknowns determine all the others, one after the other. Unsolved if the
 * matrix is not of that shape, or is singular. */
Outcome solve_by_tearing(fmpq *x, const Matrix *matrix, const fmpz *b, const bool *wanted);

/* NULL with the reason in `outcome`. */
Factorisation *factorise(const Matrix *matrix, Outcome *outcome);
void factorisation_free(Factorisation *factorisation);
ulong factorisation_prime(const Factorisation *factorisation);
/* Replaces b by x, modulo the prime. */
void factorisation_solve(const Factorisation *lu, ulong *values);
