/* Exact values of gamma, harmonic numbers, floors and powers with a symbolic exponent.
 *
 * Integer shifts are taken out of every argument, so gamma(x + 2), harmonic(x + 2), floor(x + 2)
 * and b^(k + 2) are rational in the symbols for x and k. A value that would be too long to write
 * out, as gamma(10^9), stays a symbol. Arguments are real, and results may alias them. A function
 * returns false where it is undefined. */
#pragma once

#include "algebra/field.h"
#include "algebra/univariate.h"

void scalar_set_euler(Scalar *r, Field *field);

bool scalar_gamma(Scalar *r, Field *field, const Scalar *x);
bool scalar_factorial(Scalar *r, Field *field, const Scalar *x);
/* x*(x + 1)*...*(x + k - 1), which is gamma(x + k)/gamma(x). Where gamma(x) has a pole, k counts as
 * an integer. */
bool scalar_rising(Scalar *r, Field *field, const Scalar *x, const Scalar *k);
bool scalar_binomial(Scalar *r, Field *field, const Scalar *x, const Scalar *k);
/* The denominator, without the gammas in it and the factors that their poles cancel:
 * 1/((1 - k)*gamma(1 - k)) is defined everywhere. */
void scalar_poles(Scalar *r, const Scalar *s);
/* Rewrites each gamma(x + 1/2) by the duplication formula, so that it meets gamma(2*x + 1). */
void scalar_double_gammas(Scalar *s);

/* The order depends on no constant. */
bool scalar_zeta(Scalar *r, Field *field, const Scalar *order);
/* 1 + 1/2^order + ... + 1/x^order, continued to every x but the negative integers. */
bool scalar_harmonic(Scalar *r, Field *field, const Scalar *x, const Scalar *order);

void scalar_floor(Scalar *r, Field *field, const Scalar *x);
void scalar_ceil(Scalar *r, Field *field, const Scalar *x);
/* With the sign of the divisor. */
bool scalar_mod(Scalar *r, Field *field, const Scalar *x, const Scalar *divisor);
bool scalar_min(Scalar *r, Field *field, const Scalar *a, const Scalar *b);
bool scalar_max(Scalar *r, Field *field, const Scalar *a, const Scalar *b);

/* base^k for a base of any sign. The caller vouches that k and each constant in it are integers.
 * False also beyond the size limit. */
bool scalar_integer_power(Scalar *r, Field *field, const Scalar *base, const Scalar *k);
/* base^exponent, where the base is positive or the exponent an integer. Only a base that cannot be
 * positive makes a symbolic exponent count as an integer: see scalar_resolve. */
bool scalar_real_power(Scalar *r, Field *field, const Scalar *base, const Scalar *exponent);
/* Whether the symbol is base^exponent in either of these senses. */
bool symbol_get_power(Scalar *base, Scalar *exponent, const Symbol *symbol);
/* Whether s is a product of such symbols that one base and one exponent write, as
 * 2^N*p^N/(1 - p)^N is. A plain exponential counts, with the base exp(1). */
bool scalar_get_power(Scalar *base, Scalar *exponent, const Scalar *s);

/* The sum of weight(z)*z^k over the roots of a polynomial, for an integer k. */
bool scalar_root_sum(Scalar *r, Field *field, const Univariate *polynomial,
                     const Univariate *weight, const Scalar *k);
/* Likewise with the weight 1, for a polynomial in the bound z. */
bool scalar_power_sum(Scalar *r, Field *field, const Scalar *polynomial, const Scalar *k);
