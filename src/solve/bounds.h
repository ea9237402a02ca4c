/* Proven bounds on the first terms of a system whose coefficients are polynomials in the constants.
 * They say how many primes and points determine the terms. */
#pragma once

#include "solve/blocks.h"

/* A coefficient or initial value: integer terms over one denominator. */
typedef struct {
    Integer denominator;
    slong length;
    fmpz *coefficients;
    slong *exponents; /* for each term, one for each symbol */
} IntegralCoefficient;

/* The system's table, followed by its initial values. */
typedef struct {
    GPtrArray *symbols;
    IntegralCoefficient *entries;
    int count, first_initial;
} IntegralCoefficients;

/* False if one of them is no polynomial in the constants, or there are more than `most` constants.
 */
bool entries_read(IntegralCoefficients *entries, const System *system, guint most);
void entries_clear(IntegralCoefficients *entries);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(IntegralCoefficients, entries_clear)

/* Term k, times start * step^k, has integer coefficients. */
void bound_denominators(fmpz *start, fmpz *step, const System *system, const Blocks *blocks,
                        const IntegralCoefficients *entries);
/* No such integer, for k below `count`, has more bits. */
slong bound_bits(const System *system, const IntegralCoefficients *entries, const fmpz *start,
                 const fmpz *step, int count);
/* No term below `count` has a higher degree in this symbol. */
slong bound_degree(const System *system, const IntegralCoefficients *entries, guint symbol,
                   int count);
