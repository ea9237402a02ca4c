#include "continuous/laplace.h"

#include "algebra/elementary.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "continuous/probe.h"
#include "integration/forms.h"

Transform *transform_new(void) {
    return g_memdup2(&(Transform){scalar_array_new(0), scalar_array_new(0)}, sizeof(Transform));
}

void transform_free(Transform *transform) {
    if (!transform)
        return;
    g_array_unref(transform->delays);
    g_array_unref(transform->values);
    g_free(transform);
}

const Symbol *transform_variable(const Integrator *integrator) {
    return field_bound(ring_field(integrator->ring), "z");
}

void transform_add(Transform *transform, const Scalar *delay, const Scalar *value,
                   Integrator *integrator) {
    if (scalar_is_zero(value))
        return;
    guint place = insert_in_order(transform->delays, delay, integrator);
    if (transform->values->len < transform->delays->len)
        g_array_insert_vals(transform->values, place, &SCALAR(0), 1);
    scalar_add(scalar_at(transform->values, place), scalar_at(transform->values, place), value);
}

/* Adds the function that is `smooth` from the delay on. */
static bool add_onset(Transform *transform, const Poly *smooth, const Scalar *delay, const Atom *y,
                      Integrator *integrator) {
    g_auto(Poly) shifted = poly_atom(y), rest = POLY_ZERO;
    poly_add_constant(&shifted, delay);
    poly_substitute(&shifted, smooth, y, &shifted);
    poly_linearise(&shifted);
    g_auto(Scalar) sum = SCALAR(0), part = SCALAR(0), pole = SCALAR(0);
    FOR_TERMS (term, &shifted) {
        int k = monomial_exponent(term->monomial, y);
        const Atom *growth = monomial_find(term->monomial, ATOM_EXP, y);
        scalar_clear(&pole);
        if (monomial_degree(term->monomial) != k + (growth != NULL) ||
            (growth && !poly_split_linear(&pole, &rest, &growth->argument, y)))
            return false;
        scalar_set_symbol(&part, transform_variable(integrator));
        scalar_sub(&part, &part, &pole);
        scalar_pow(&pole, &part, -k - 1);
        scalar_factorial(&part, ring_field(y->ring), &SCALAR(k));
        scalar_mul(&part, &part, &pole);
        scalar_addmul(&sum, &part, &term->coefficient);
    }
    transform_add(transform, delay, &sum, integrator);
    return true;
}

static bool agree_at(const Poly *a, const Poly *b, const Atom *y, const Scalar *point,
                     Integrator *integrator) {
    g_auto(Poly) gap = poly_minus(a, b), there = poly_constant(point);
    poly_substitute(&gap, &gap, y, &there);
    return pieces_vanish(&gap, NULL, integrator);
}

Transform *transform_of(const Poly *p, const Atom *y, Integrator *integrator) {
    g_autoptr(Transform) transform = transform_new();
    g_autoptr(GArray) points = scalar_array_new(1);
    g_auto(Poly) whole = poly_copy(p), before = POLY_ZERO;
    pieces_restrict(&whole, interval_region(y, &SCALAR(0), NULL), integrator);
    if (!is_piecewise_in(&whole, y))
        return NULL;
    add_thresholds(points, &whole, y, integrator);
    for (guint i = insert_in_order(points, &SCALAR(0), integrator), first = i; i < points->len;
         i++) {
        const Scalar *point = scalar_at(points, i);
        g_auto(Poly) now = poly_copy(&whole);
        pieces_restrict(&now, interval_region(y, point, i + 1 < points->len ? point + 1 : NULL),
                        integrator);
        g_auto(Poly) change = poly_minus(&now, &before);
        if ((i > first && !(agree_at(&whole, &before, y, point, integrator) &&
                            agree_at(&whole, &now, y, point, integrator))) ||
            !add_onset(transform, &change, point, y, integrator))
            return NULL;
        poly_replace(&before, poly_take(&now));
    }
    return g_steal_pointer(&transform);
}

static void split_fraction(Univariate *above, Univariate *below, const Scalar *value,
                           const Symbol *z) {
    g_auto(Scalar) part = SCALAR(0);
    scalar_numerator(&part, value);
    scalar_collect(above, &part, z);
    scalar_denominator(&part, value);
    scalar_collect(below, &part, z);
}

void value_at_infinity(Scalar *r, const Scalar *value, const Integrator *integrator) {
    g_auto(Univariate) above = UNIVARIATE_ZERO, below = UNIVARIATE_ZERO;
    split_fraction(&above, &below, value, transform_variable(integrator));
    g_assert(above.length <= below.length);
    scalar_div(r, univariate_coefficient(&above, below.length - 1),
               &below.coefficients[below.length - 1]);
}

/* The residue of value*exp(z*y) at a pole of this order. */
static bool add_residue(Poly *r, const Scalar *value, const Scalar *pole, int order, const Atom *y,
                        Integrator *integrator) {
    g_auto(Univariate) above = UNIVARIATE_ZERO, below = UNIVARIATE_ZERO;
    g_autoptr(GArray) series = scalar_array_new((guint)order);
    g_auto(Scalar) coefficient = SCALAR(0);
    g_auto(Poly) polynomial = POLY_ZERO, growth = poly_atom(y);
    split_fraction(&above, &below, value, transform_variable(integrator));
    univariate_shift(&above, &above, pole);
    univariate_shift(&below, &below, pole);
    const Scalar *leading = univariate_coefficient(&below, order);
    if (scalar_has_kind(leading, SYMBOL_I) ? scalar_vanishes(leading) != TRUTH_NO
                                           : !integrator_require_divisor(integrator, leading))
        return false;
    for (int k = 0; k < order; k++) {
        Scalar *next = scalar_at(series, k);
        scalar_set(next, univariate_coefficient(&above, k));
        for (int j = 1; j <= k; j++)
            scalar_submul(next, univariate_coefficient(&below, order + j), next - j);
        scalar_div(next, next, leading);
        scalar_factorial(&coefficient, ring_field(y->ring), &SCALAR(order - 1 - k));
        scalar_div(&coefficient, next, &coefficient);
        poly_push(&polynomial, monomial_power(y, order - 1 - k), &coefficient);
    }
    poly_settle(&polynomial);
    poly_scale(&growth, pole);
    poly_complex_exp(&growth, y->ring, &growth);
    poly_add_product(r, &polynomial, &growth);
    return true;
}

/* The roots of a factor of degree 1 or 2 are middle - spread and middle + spread. */
static void find_poles(Scalar *middle, Scalar *spread, const Univariate *factor,
                       Integrator *integrator) {
    int degree = factor->length - 1;
    g_auto(Scalar) unit = SCALAR(1);
    scalar_div(middle, &factor->coefficients[degree - 1], &factor->coefficients[degree]);
    scalar_scale(middle, middle, -1, (ulong)degree);
    if (degree == 1)
        return;
    scalar_div(spread, &factor->coefficients[0], &factor->coefficients[2]);
    scalar_neg(spread, spread);
    scalar_addmul(spread, middle, middle);
    if (integrator_sign(integrator, spread) < 0) {
        scalar_neg(spread, spread);
        scalar_set_i(&unit, ring_field(integrator->ring));
    }
    integrator_sqrt(spread, integrator, spread);
    scalar_mul(spread, spread, &unit);
}

bool add_inverse_transform(Poly *r, const Scalar *value, const Atom *y, Integrator *integrator) {
    g_auto(Scalar) below = SCALAR(0), pole = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    g_auto(Poly) sum = POLY_ZERO, imaginary = POLY_ZERO;
    scalar_denominator(&below, value);
    g_autoptr(GArray) factors = scalar_factors(&content, &below);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
        g_auto(Scalar) middle = SCALAR(0), spread = SCALAR(0);
        scalar_collect(&polynomial, &factor->base, transform_variable(integrator));
        if (polynomial.length > 3)
            return false;
        if (polynomial.length > 1)
            find_poles(&middle, &spread, &polynomial, integrator);
        for (int root = 1; root < polynomial.length; root++) {
            (root == 1 ? scalar_add : scalar_sub)(&pole, &middle, &spread);
            if (!add_residue(&sum, value, &pole, (int)factor->exponent, y, integrator))
                return false;
        }
    }
    poly_complex_parts(&sum, &imaginary, &sum);
    poly_addmul(r, &sum, &SCALAR(1));
    return true;
}
