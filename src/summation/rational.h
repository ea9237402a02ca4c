/* Rational functions of the iteration count: scalars in the field's bound symbol n.
 * Results may alias operands. */
#pragma once

#include "algebra/structure.h"
#include "base/limits.h"

const Symbol *counter_symbol(Field *field);
/* n + offset */
Scalar counter_plus(const Symbol *n, slong offset);
/* Whether n stands inside no function in f. */
bool is_rational_in(const Scalar *f, const Symbol *n);

/* f(n + offset) */
void rational_shift(Scalar *r, const Scalar *f, const Symbol *n, slong offset);
/* False at a pole. */
bool rational_at(Scalar *r, const Scalar *f, const Symbol *n, slong point);
/* f = top/bottom, where bottom is monic. */
void rational_split(Univariate *top, Univariate *bottom, const Scalar *f, const Symbol *n);
void rational_of(Scalar *r, const Univariate *polynomial, const Symbol *n);
/* The degree of the numerator less that of the denominator, and the ratio of their first terms. */
int rational_degree(Scalar *lead, const Scalar *f, const Symbol *n);

/* base(n + offset)^exponent. The base is monic and irreducible, and is the one that all its shifts
 * share. With numbers for coefficients it has no root at 0, 1, 2, ...: n - 3 has the base n + 1.
 * A group of factors that lies far to the right of that has a base of its own, at a round offset:
 * n + 100 and n + 103 have n + 101. This spares forms with a hundred poles. */
typedef struct {
    Scalar base;
    int degree;
    slong offset, exponent;
} ShiftedFactor;

#define shifted_at(array, i) (&g_array_index((array), ShiftedFactor, (i)))

/* An array of ShiftedFactor whose product, times `constant`, is f. f is not zero. */
GArray *rational_factors(Scalar *constant, const Scalar *f, const Symbol *n);
/* The same with each factor as its own base. */
GArray *rational_plain_factors(Scalar *constant, const Scalar *f, const Symbol *n);
/* The least whole number from which on f has no pole, whatever the constants. */
slong rational_past_poles(const Scalar *f, const Symbol *n);
/* The same for its zeros. f is not zero. */
slong rational_past_zeros(const Scalar *f, const Symbol *n);
/* f(first)*...*f(end - 1). False at a pole. */
bool rational_product(Scalar *r, const Scalar *f, const Symbol *n, slong first, slong end);
