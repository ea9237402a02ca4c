#include "chain/divisors.h"

#include "algebra/functions.h"

/* Whether `factor` is proven not to vanish where `edge` does, which must be linear in a constant.
 */
static bool stays_off_zero(const Scalar *factor, const Scalar *edge, const Conditions *facts) {
    if (!(scalar_signs(edge, facts) & SIGN_ZERO))
        return true;
    g_autoptr(GPtrArray) symbols = scalar_symbols(edge);
    g_auto(Scalar) slope = SCALAR(0), curve = SCALAR(0), root = SCALAR(0), value = SCALAR(0);
    for (guint i = 0; scalar_is_free(edge) && i < symbols->len; i++) {
        scalar_partial(&slope, edge, symbols->pdata[i]);
        if (!scalar_is_rational(&slope))
            continue;
        scalar_div(&curve, edge, &slope);
        scalar_set_symbol(&root, symbols->pdata[i]);
        scalar_sub(&root, &root, &curve);
        return scalar_specialise(&value, factor, symbols->pdata[i], &root) &&
               !(scalar_signs(&value, facts) & SIGN_ZERO);
    }
    return false;
}

/* The distinct factors of the numerators. */
static GArray *factors_of(const GArray *scalars) {
    GArray *all = scalar_array_new(0);
    g_autoptr(Values) seen = values_new(NULL);
    g_auto(Rational) content = RATIONAL(0);
    for (guint i = 0; i < scalars->len; i++) {
        g_autoptr(GArray) factors = scalar_factors(&content, scalar_at(scalars, i));
        for (guint j = 0; j < factors->len; j++) {
            const Factor *factor = &g_array_index(factors, Factor, j);
            if (factor->exponent > 0 && !scalar_is_numeric(&factor->base) &&
                value_of(seen, &factor->base) == VALUE_BOXED + (Value)all->len)
                scalar_array_add(all, &factor->base);
        }
    }
    return all;
}

void require_divisors(const Provisos *provisos, const GArray *divisors, const Inquiry *inquiry,
                      bool plain) {
    if (!divisors->len)
        return;
    g_autoptr(GArray) weights = inquiry_symbolic_weights(inquiry);
    g_autoptr(GArray) factors = factors_of(divisors), edges = factors_of(weights);
    for (guint i = 0; i < factors->len; i++) {
        bool safe = plain;
        for (guint j = 0; safe && j < edges->len; j++)
            safe = stays_off_zero(scalar_at(factors, i), scalar_at(edges, j), provisos->facts);
        if (!safe)
            provisos_require_divisor(provisos, scalar_at(factors, i));
    }
}
