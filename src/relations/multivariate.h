/* Polynomials over the field in two sets of unknowns, ordered for eliminating the hidden set.
 *
 * Terms compare by their degree in the hidden unknowns, and then in degree reverse lexicographic
 * order, in which the first kept unknown is the largest. */
#pragma once

#include "algebra/scalar.h"
#include "base/limits.h"

/* An unknown is its place in `of`, where the smallest comes first. */
#define KEPT(i) (2 * LIMIT_UNKNOWNS - 1 - (i))
#define HIDDEN(i) (LIMIT_UNKNOWNS - 1 - (i))

/* The entries of `of` mean nothing once the degree is past its limit. */
typedef struct {
    int hidden_degree, degree;
    guint8 of[2 * LIMIT_UNKNOWNS];
} Exponents;

#define EXPONENTS_ONE ((Exponents){0})
#define FOR_UNKNOWNS(unknown) for (int unknown = 0; unknown < 2 * LIMIT_UNKNOWNS; unknown++)

void exponents_raise(Exponents *e, int unknown, int by);
/* a times b, or a over b if the sign is -1. */
Exponents exponents_combine(const Exponents *a, const Exponents *b, int sign);
Exponents exponents_lcm(const Exponents *a, const Exponents *b);
bool exponents_divide(const Exponents *divisor, const Exponents *e);
int exponents_compare(const void *a, const void *b);

typedef struct {
    Exponents exponents;
    Scalar coefficient;
} Summand;

/* An array of Summand, the largest first and none of them zero. */
typedef GArray Multivariate;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Multivariate, g_array_unref)
#define summand_at(p, i) (&g_array_index((p), Summand, (i)))

Multivariate *multivariate_new(void);
Multivariate *multivariate_constant(const Scalar *value);
Multivariate *multivariate_unknown(int unknown);
void multivariate_add_term(Multivariate *r, const Exponents *e, const Scalar *coefficient);
/* Adds p times the term. */
void multivariate_addmul(Multivariate *r, const Multivariate *p, const Exponents *e,
                         const Scalar *coefficient);
Multivariate *multivariate_mul(const Multivariate *a, const Multivariate *b);
void multivariate_make_monic(Multivariate *p);
/* Scales it so that the coefficients have no denominator and no common factor. */
void multivariate_make_primitive(Multivariate *p);
int multivariate_degree(const Multivariate *p);
/* `values` is an array of Scalar for the kept unknowns, which must be the only ones. */
void multivariate_evaluate(Scalar *r, const Multivariate *p, const GArray *values);

/* An array that owns its polynomials. */
GPtrArray *multivariate_array_new(void);
