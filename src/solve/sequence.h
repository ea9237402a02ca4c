/* C-finite sequences in closed form: the one type that every moment has.
 *
 * A component is the sum, over the roots z of its factor q, of (W_0(z) + W_1(z)*n + ...)/q'(z) *
 * z^n. That is the top coefficient of W*z^n modulo q, so no root is ever needed. The form is
 * unique, so a sequence is zero if it has no component and no correction. Immutable once shared. */
#pragma once

#include "base/error.h"
#include "solve/annihilator.h"

typedef struct {
    Univariate factor; /* monic; zero is not a root */
    GArray *weights;   /* of Univariate, by the power of n; the last is not zero */
} Component;

typedef struct {
    GArray *components;
    GArray *corrections; /* of Scalar, added to the first values; the last is not zero */
} Sequence;

#define component_at(sequence, i) (&g_array_index((sequence)->components, Component, (i)))

Sequence *sequence_zero(void);
Sequence *sequence_constant(const Scalar *value);
/* polynomial(n) * base^n */
Sequence *sequence_term(const Univariate *polynomial, const Scalar *base);
Sequence *sequence_ref(const Sequence *s);
void sequence_unref(Sequence *s);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sequence, sequence_unref)

/* The sequence that the annihilator sends to zero and that starts with these terms, as many as its
 * degree. NULL if two of its roots cannot be told apart. */
Sequence *sequence_from_terms(const Annihilator *annihilator, const GArray *terms, Error **error);

/* These change a sequence that is not shared. */
void sequence_addmul(Sequence *r, const Sequence *s, const Scalar *factor);
void sequence_add_component(Sequence *r, const Univariate *factor, const GArray *weights);
void sequence_set_value(Sequence *r, guint n, const Scalar *value);

Sequence *sequence_scaled(const Sequence *s, const Scalar *factor);
/* Its components alone: the formula, without the exceptional first values. */
Sequence *sequence_formula(const Sequence *s);
/* These return NULL as sequence_from_terms does. */
Sequence *sequence_mul(const Sequence *a, const Sequence *b, Error **error);
/* n -> s(n + offset). Before the start of s, its formula goes on. */
Sequence *sequence_shift(const Sequence *s, int offset, Error **error);
Sequence *sequence_derivative(const Sequence *s, const Symbol *constant, Error **error);

bool sequence_is_zero(const Sequence *s);
/* Whether it has the same value at every n, and then that value. */
bool sequence_get_constant(Scalar *value, const Sequence *s);
/* For a linear factor: its root, and the polynomial in n that goes with it. */
void component_get_term(Univariate *polynomial, Scalar *base, const Component *component);
/* Raises the annihilator to one of s. */
void sequence_annihilate(Annihilator *annihilator, const Sequence *s);

/* The first values, as an array of Scalar. */
GArray *sequence_terms(const Sequence *s, guint count);
/* Whether the value at n is small enough to be had exactly. */
bool sequence_value_fits(const Sequence *s, const fmpz *n);
void sequence_value(Scalar *r, const Sequence *s, const fmpz *n);
/* Its formula, without the exceptional first values, at an integer that is a polynomial in
 * constants that are integers. False beyond the size limit. */
bool sequence_value_at(Scalar *r, const Sequence *s, Field *field, const Scalar *whole);
/* For a sequence without constants. The cost grows with log n. */
void sequence_enclose(acb_t r, const Sequence *s, const fmpz *n, slong precision);

/* Calls the function on each scalar in s. */
void sequence_visit(const Sequence *s, void (*visit)(const Scalar *, void *), void *data);
