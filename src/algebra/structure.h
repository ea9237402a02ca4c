/* Taking a scalar apart: its symbols, terms and factors; substitution and derivatives. */
#pragma once

#include "algebra/field.h"
#include "algebra/univariate.h"

/* Coprime polynomials with integer coefficients. The denominator's first term is positive. */
void scalar_numerator(Scalar *r, const Scalar *s);
void scalar_denominator(Scalar *r, const Scalar *s);
/* Whether its denominator is an integer. */
bool scalar_is_polynomial(const Scalar *s);
/* s = content * primitive, where the primitive part's first term is positive. */
void scalar_content(fmpq *content, Scalar *primitive, const Scalar *s);
/* The constant term of a polynomial. For any s, that of s + q is larger by the rational q. */
void scalar_offset(fmpq *offset, const Scalar *s);

/* The symbols that occur in s, not looking into their arguments. */
GPtrArray *scalar_symbols(const Scalar *s);
/* Adds the constants that s mentions to the array, each once. */
void scalar_add_constants(GPtrArray *constants, const Scalar *s);
/* The symbol that s is, or NULL. */
const Symbol *scalar_as_symbol(const Scalar *s);
/* Also looks into arguments. */
bool scalar_mentions(const Scalar *s, const Symbol *symbol);
bool scalar_has_kind(const Scalar *s, SymbolKind kind);
/* Whether it holds only constants, which no relation ties together. */
bool scalar_is_free(const Scalar *s);

typedef struct {
    const Symbol *symbol;
    slong exponent;
} SymbolPower;

/* The larger of the total degrees of the numerator and the denominator, in all symbols. */
slong scalar_degree(const Scalar *s);

/* The terms of the numerator. `powers` is an array of SymbolPower, which is overwritten. */
slong scalar_term_count(const Scalar *s);
void scalar_term(fmpz *coefficient, GArray *powers, const Scalar *s, slong index);
/* The largest monomial, with its coefficient, that divides a polynomial with integer ones. */
void scalar_common_term(Scalar *r, const Scalar *polynomial);
/* The terms of the numerator, each over the denominator. */
GArray *scalar_summands(const Scalar *s);

typedef struct {
    Scalar base;
    slong exponent; /* negative in the denominator */
} Factor;

/* An array of Factor with primitive irreducible bases, whose product times `content` is s. */
GArray *scalar_factors(fmpq *content, const Scalar *s);
/* The greatest common divisor of the numerators over the least common multiple of the
 * denominators. */
void scalar_gcd(Scalar *r, const Scalar *a, const Scalar *b);

/* The numerator as a polynomial in the symbol. */
void scalar_collect(Univariate *r, const Scalar *s, const Symbol *symbol);
/* Leaves arguments of functions alone. False, with r unchanged, if the denominator becomes zero. */
bool scalar_substitute(Scalar *r, const Scalar *s, const Symbol *symbol, const Scalar *value);
/* The derivative as if the other symbols did not depend on this one. */
void scalar_partial(Scalar *r, const Scalar *s, const Symbol *symbol);
