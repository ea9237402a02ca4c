/* Sums over the roots z of a polynomial of weight(z)*z^k, for a symbolic integer k. Modulo the
 * polynomial, each is a combination of as many symbols as its degree: the sums of z^(k + j). */
#include "algebra/special.h"
#include "algebra/structure.h"

enum { LONGEST_SHIFT = 1 << 16 };

static bool power_modulo(Univariate *r, slong exponent, const Univariate *modulus) {
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    if (exponent < 0 && !univariate_invmod(&z, &z, modulus))
        return false;
    univariate_set_coefficient(r, 0, &SCALAR(1));
    for (ulong left = FLINT_ABS(exponent); left; left /= 2) {
        if (left % 2)
            univariate_mulmod(r, r, &z, modulus);
        if (left > 1)
            univariate_mulmod(&z, &z, &z, modulus);
    }
    return true;
}

bool scalar_root_sum(Scalar *r, Field *field, const Univariate *polynomial,
                     const Univariate *weight, const Scalar *k) {
    g_auto(Scalar) start = SCALAR(0), q = SCALAR(0), value = SCALAR(0), sum = SCALAR(0);
    g_auto(Univariate) monic = univariate_copy(polynomial), rest = UNIVARIATE_ZERO;
    univariate_make_monic(&monic);
    scalar_offset(&start.rational, k);
    scalar_floor(&start, field, &start);
    slong shift;
    if ((scalar_is_numeric(k) && !scalar_is_integer(k)) ||
        !scalar_get_si(&shift, &start, -LONGEST_SHIFT, LONGEST_SHIFT) ||
        !power_modulo(&rest, shift, &monic))
        return false;
    univariate_mulmod(&rest, &rest, weight, &monic);
    scalar_sub(&start, k, &start);
    if (scalar_is_zero(&start)) {
        /* The sum of f(z) is the top coefficient of f*q' modulo q. */
        g_auto(Univariate) slope = UNIVARIATE_ZERO;
        univariate_derivative(&slope, &monic);
        univariate_mulmod(&rest, &rest, &slope, &monic);
        scalar_set(r, univariate_coefficient(&rest, monic.length - 2));
        return true;
    }
    scalar_set_symbol(&q, field_bound(field, "z"));
    univariate_evaluate(&q, &monic, &q);
    scalar_numerator(&q, &q);
    for (int j = 0; j < rest.length; j++) {
        scalar_add(&value, &start, &SCALAR(j));
        scalar_set_symbol(&value, field_function_of_two(field, SYMBOL_ROOT_SUM, &q, &value));
        scalar_addmul(&sum, &value, &rest.coefficients[j]);
    }
    scalar_swap(r, &sum);
    return true;
}

bool scalar_power_sum(Scalar *r, Field *field, const Scalar *polynomial, const Scalar *k) {
    g_auto(Univariate) q = UNIVARIATE_ZERO, one = univariate_constant(&SCALAR(1));
    scalar_collect(&q, polynomial, field_bound(field, "z"));
    return q.length > 1 && scalar_root_sum(r, field, &q, &one, k);
}
