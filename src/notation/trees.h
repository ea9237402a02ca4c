/* Mathematical objects as trees, arranged as a careful person would write them. */
#pragma once

#include "algebra/poly.h"
#include "formula/formula.h"
#include "syntax/node.h"

Node *scalar_tree(const Scalar *s);
/* coefficient * factor. Takes over the factor, which may be NULL. */
Node *term_tree(const Scalar *coefficient, Node *factor);
/* Takes over the array. A sum of no terms is 0. */
Node *sum_tree(GPtrArray *terms);
/* Takes over the base. */
Node *power_tree(Node *base, slong exponent);
/* Its numerator multiplied out, and each term over the denominator. */
Node *expanded_tree(const Scalar *s);

Node *condition_tree(const Condition *condition);
/* The conditions as few and as plain as the facts let them be, in an array that owns them. */
GPtrArray *where_trees(const Conditions *where, const Conditions *facts);

/* Draws are called u1, u2, ... */
Node *monomial_tree(const Monomial *m);
Node *poly_tree(const Poly *p);
/* Each monomial m as E[m], or as E[m](index) where `index` is not NULL. */
Node *expectation_tree(const Poly *p, const Node *index);

/* Without its exceptional first values. `counter` stands for n. */
Node *sequence_tree(const Sequence *s, Field *field, const Node *counter);
Node *formula_tree(const Formula *f, Field *field, const Node *counter);
