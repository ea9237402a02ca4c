/* Polynomials taken apart by one atom, and built up as values. */
#pragma once

#include "algebra/poly.h"

/* The coefficients of 1, u, u^2, ..., at least three. NULL if u stands inside a function. */
GArray *poly_by_powers(const Poly *p, const Atom *u);
/* Whether p is slope*u + rest, with a constant slope and no u in the rest. */
bool poly_split_linear(Scalar *slope, Poly *rest, const Poly *p, const Atom *u);
/* Whether it has degree 1 or 0, and no function. */
bool poly_is_linear(const Poly *p);
/* The derivative as if functions did not depend on the atom. */
Poly poly_partial(const Poly *p, const Atom *u);
/* For functions that are analytic. */
Poly poly_derivative(const Poly *p, const Atom *u);
/* The first factor of this kind that mentions u, or of any if u is NULL. */
const Atom *monomial_find(const Monomial *m, AtomKind kind, const Atom *u);
/* The factors that mention u. */
const Monomial *monomial_involving(const Monomial **rest, const Monomial *m, const Atom *u);

Poly poly_times(const Poly *p, const Scalar *factor);
Poly poly_minus(const Poly *a, const Poly *b);
/* A function of the argument times a factor. */
Poly poly_applied(Ring *ring, AtomKind kind, const Poly *argument, slong factor);
/* The indicator of low < p < high, where an end that is NULL bounds nothing. */
Poly poly_between(Ring *ring, const Poly *p, const Scalar *low, const Scalar *high);
/* Multiplies `*r` by that. */
void poly_mul_applied(Poly *r, Ring *ring, AtomKind kind, const Poly *argument, slong factor);
void poly_mul_monomial(Poly *r, const Monomial *m);
/* A new array of the reciprocals, roots and logarithms in p, also within other functions. */
GPtrArray *poly_singular_functions(const Poly *p);
/* A new array of its variables and draws. */
GPtrArray *poly_unknowns(const Poly *p);

/* Cancels x against 1/x. */
void poly_cancel_reciprocals(Poly *p);
/* Also divides by each divisor that is linear in some atom, and keeps the remainders over it. */
void poly_divide_out(Poly *p);
