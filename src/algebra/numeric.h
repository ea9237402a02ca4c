/* What Arb can certify about a scalar. */
#pragma once

#include "algebra/scalar.h"
#include "algebra/univariate.h"

/* A set of signs that a number may have. */
typedef unsigned Signs;
enum {
    SIGN_NEGATIVE = 1,
    SIGN_ZERO = 2,
    SIGN_POSITIVE = 4,
    SIGN_NOT_POSITIVE = SIGN_NEGATIVE | SIGN_ZERO,
    SIGN_NOT_NEGATIVE = SIGN_POSITIVE | SIGN_ZERO,
    SIGN_NOT_ZERO = SIGN_NEGATIVE | SIGN_POSITIVE,
    SIGN_ANY = 7,
};

Signs signs_negated(Signs signs);
Signs signs_product(Signs a, Signs b);

typedef enum { TRUTH_NO, TRUTH_YES, TRUTH_UNKNOWN } Truth;

/* Precision doubles from the first to the last before a question counts as undecided. */
enum { FIRST_PRECISION = 64, LAST_PRECISION = 1 << 13 };

/* A ball around the value. Constants take arbitrary fixed values. */
void scalar_enclose(acb_t r, const Scalar *s, slong precision);
/* Likewise, where `point` maps some of the constants to a Scalar. */
void scalar_enclose_at(acb_t r, const Scalar *s, GHashTable *point, slong precision);
/* Balls around the roots of a squarefree numeric polynomial; indeterminate if not isolated. */
void univariate_enclose_roots(acb_ptr roots, const Univariate *u, slong precision);
void univariate_enclose(acb_t r, const Univariate *u, const acb_t point, slong precision);

/* Whether s is zero whatever the constants are, even through a relation between its symbols. */
Truth scalar_vanishes(const Scalar *s);
/* One sign for a real number whose sign is certain, otherwise SIGN_ANY. */
Signs scalar_numeric_signs(const Scalar *s);
