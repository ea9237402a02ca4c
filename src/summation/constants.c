#include "summation/constants.h"

#include "algebra/elementary.h"
#include "algebra/special.h"
#include "formula/peaks.h"
#include "summation/layout.h"

static bool hurwitz_constant(Scalar *r, const Scalar *shift, int order, Field *field) {
    g_auto(Scalar) skipped = SCALAR(0);
    scalar_sub(&skipped, shift, &SCALAR(1));
    if (order == 1)
        scalar_set_euler(r, field);
    else
        scalar_zeta(r, field, &SCALAR(order));
    if (!scalar_harmonic(&skipped, field, &skipped, &SCALAR(order)))
        return false;
    scalar_sub(r, r, &skipped);
    return true;
}

/* Euler's sum of harmonic(k - 1)/k^order. */
static void euler_sum(Scalar *r, int order, Field *field) {
    g_auto(Scalar) a = SCALAR(0), b = SCALAR(0);
    scalar_zeta(r, field, &SCALAR(order + 1));
    scalar_scale(r, r, order, 1);
    for (int j = 2; j < order; j++) {
        scalar_zeta(&a, field, &SCALAR(j));
        scalar_zeta(&b, field, &SCALAR(order + 1 - j));
        scalar_submul(r, &a, &b);
    }
    scalar_scale(r, r, 1, 2);
}

/* The sum of z^k/(k + shift)^order. */
static bool lerch_constant(Scalar *r, const Scalar *z, const Scalar *shift, int order,
                           const Provisos *provisos) {
    Field *field = provisos->field;
    g_auto(Scalar) part = SCALAR(1);
    bool alternates = scalar_equal(z, &SCALAR(-1));
    if (alternates && order == 1 && scalar_equal(shift, &(Scalar){{1, 2}, NULL})) {
        scalar_set_pi(r, field);
        scalar_scale(r, r, 1, 2);
        return true;
    }
    if (alternates && order > 1 && scalar_is_one(shift)) {
        scalar_zeta(r, field, &SCALAR(order));
        scalar_pow(&part, &SCALAR(2), 1 - order);
        scalar_submul(r, &part, r);
        return true;
    }
    scalar_submul(&part, z, z);
    if (order > 1 || !scalar_is_one(shift) ||
        !(alternates || provisos_suppose(provisos, &part, SIGN_POSITIVE)))
        return false;
    scalar_sub(&part, &SCALAR(1), z);
    scalar_log(r, field, &part);
    scalar_div(r, r, z);
    scalar_neg(r, r);
    return true;
}

bool sum_constant(Scalar *r, const NestedSum *sum, const Provisos *provisos) {
    const Symbol *n = counter_symbol(provisos->field);
    g_auto(Scalar) shift = SCALAR(0), z = SCALAR(0), next = counter_plus(n, 1);
    if (sum_get_hurwitz(&shift, sum, n))
        return hurwitz_constant(r, &shift, sum->order, n->field);
    const NestedSum *inner = sum->inner->len ? sum->inner->pdata[0] : NULL;
    if (inner) {
        bool known = sum->inner->len == 1 && sum_is_harmonic(inner, n) && inner->order == 1 &&
                     scalar_is_one(&sum->kernel) && scalar_equal(&sum->base, &next);
        if (known)
            euler_sum(r, sum->order, n->field);
        return known;
    }
    scalar_mul(&z, &sum->kernel, &next);
    if (!sum->order && !sum->power && !scalar_mentions(&z, n)) {
        scalar_exp(r, n->field, &z);
        scalar_sub(r, r, &SCALAR(1));
        scalar_div(r, r, &z);
        return true;
    }
    return !scalar_mentions(&sum->kernel, n) && rational_degree(&z, &sum->base, n) == 1 &&
           rational_at(&shift, &sum->base, n, 0) &&
           lerch_constant(r, &sum->kernel, &shift, sum->order, provisos);
}
