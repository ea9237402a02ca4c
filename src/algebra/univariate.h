/* Dense polynomials in one unknown over the coefficient field; also truncated power series.
 * Results may alias operands. */
#pragma once

#include "algebra/scalar.h"

typedef struct {
    Scalar *coefficients; /* the last is not zero */
    int length;
} Univariate;

#define UNIVARIATE_ZERO ((Univariate){NULL, 0})

void univariate_clear(Univariate *u);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Univariate, univariate_clear)

Univariate univariate_copy(const Univariate *u);
/* `*from` becomes zero. */
void univariate_move(Univariate *r, Univariate *from);
Univariate univariate_constant(const Scalar *value);
/* z - root */
Univariate univariate_with_root(const Scalar *root);

/* Zero beyond the degree. */
const Scalar *univariate_coefficient(const Univariate *u, int k);
void univariate_set_coefficient(Univariate *u, int k, const Scalar *value);
bool univariate_equal(const Univariate *a, const Univariate *b);
/* Whether the test holds for every coefficient. */
bool univariate_all(const Univariate *u, bool (*test)(const Scalar *));
/* NULL if every coefficient is rational. */
Field *univariate_field(const Univariate *u);

void univariate_addmul(Univariate *r, const Univariate *u, const Scalar *factor);
void univariate_scale(Univariate *r, const Univariate *u, const Scalar *factor);
void univariate_mul(Univariate *r, const Univariate *a, const Univariate *b);
void univariate_pow(Univariate *r, const Univariate *u, int exponent);
void univariate_derivative(Univariate *r, const Univariate *u);
void univariate_evaluate(Scalar *r, const Univariate *u, const Scalar *point);
/* u(z + offset) */
void univariate_shift(Univariate *r, const Univariate *u, const Scalar *offset);
void univariate_make_monic(Univariate *u);

/* Either result may be NULL. */
void univariate_divide(Univariate *quotient, Univariate *remainder, const Univariate *a,
                       const Univariate *b);
void univariate_gcd(Univariate *r, const Univariate *a, const Univariate *b);
void univariate_mulmod(Univariate *r, const Univariate *a, const Univariate *b,
                       const Univariate *modulus);
/* False if u and the modulus have a common factor. */
bool univariate_invmod(Univariate *r, const Univariate *u, const Univariate *modulus);

/* For rational coefficients only. */
void univariate_get_fmpq_poly(fmpq_poly_t r, const Univariate *u);
void univariate_set_fmpq_poly(Univariate *r, const fmpq_poly_t polynomial);

/* A growable array of Univariate that owns its items. */
GArray *univariate_array_new(guint length);
#define univariate_at(array, i) (&g_array_index((array), Univariate, (i)))
