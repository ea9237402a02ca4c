/* Bisection. Each final interval either has no root, or the function is monotone on it. */
#include "integration/isolation.h"

#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "integration/enclosure.h"
#include "integration/forms.h"
#include "integration/quadrature.h"
#include "notation/trees.h"

enum { PRECISION = 128, DEEPEST = 60, MOST_INTERVALS = 4000, GUARD_BITS = 32 };

/* Over the interval from a to b; 0 if it is not certain. */
static int sign_on(Curve *curve, const fmpq *a, const fmpq *b, slong precision) {
    g_auto(Ball) x = ball_zero(), y = ball_zero();
    acb_set_fmpq(&x, a, precision);
    acb_set_fmpq(&y, b, precision);
    acb_union(&x, &x, &y, precision);
    curve_enclose(&y, curve, &x, false, precision);
    return !acb_is_finite(&y) ? 0
                              : arb_is_positive(acb_realref(&y)) - arb_is_negative(acb_realref(&y));
}

/* Off the middle, so that a round root is not hit. */
static void split_point(fmpq *r, const fmpq *a, const fmpq *b) {
    fmpq_sub(r, b, a);
    fmpq_mul_si(r, r, 33);
    fmpq_div_2exp(r, r, 6);
    fmpq_add(r, r, a);
}

typedef struct {
    Curve *curve;
    Rational low, high;
    int sign; /* at the low end */
    Node *form;
} Crossing;

static void crossing_free(void *data) {
    Crossing *crossing = data;
    curve_free(crossing->curve);
    fmpq_clear(&crossing->low);
    fmpq_clear(&crossing->high);
    node_unref(crossing->form);
    g_free(crossing);
}

static void enclose(acb_t r, void *data, slong precision) {
    Crossing *crossing = data;
    g_auto(Rational) middle = RATIONAL(0);
    g_auto(Ball) other = ball_zero();
    slong bits = MIN(precision, LIMIT_QUADRATURE_BITS + GUARD_BITS);
    for (int sign = 1; sign;) {
        acb_set_fmpq(r, &crossing->low, bits + GUARD_BITS);
        acb_set_fmpq(&other, &crossing->high, bits + GUARD_BITS);
        acb_union(r, r, &other, bits + GUARD_BITS);
        if (mag_cmp_2exp_si(arb_radref(acb_realref(r)), -bits) < 0 ||
            acb_rel_accuracy_bits(r) >= bits)
            return;
        fmpq_add(&middle, &crossing->low, &crossing->high);
        fmpq_div_2exp(&middle, &middle, 1);
        if ((sign = sign_on(crossing->curve, &middle, &middle, bits + 2L * GUARD_BITS)))
            fmpq_set(sign == crossing->sign ? &crossing->low : &crossing->high, &middle);
    }
}

typedef struct {
    const Poly *p;
    const Atom *u;
    Curve *curve, *slope;
    GArray *exact; /* of Scalar: roots that have a short form */
    GArray *roots;
    int intervals;
} Search;

static bool lies_between(const Scalar *x, const fmpq *a, const fmpq *b) {
    g_auto(Scalar) above = SCALAR(0), below = SCALAR(0);
    scalar_sub(&above, x, &(Scalar){*a, NULL});
    scalar_sub(&below, &(Scalar){*b, NULL}, x);
    return scalar_numeric_signs(&above) == SIGN_POSITIVE &&
           scalar_numeric_signs(&below) == SIGN_POSITIVE;
}

static void add_crossing(Search *search, const fmpq *a, const fmpq *b, int sign) {
    for (guint i = 0; i < search->exact->len; i++)
        if (lies_between(scalar_at(search->exact, i), a, b)) {
            scalar_array_add(search->roots, scalar_at(search->exact, i));
            return;
        }
    Ring *ring = search->u->ring;
    g_auto(Poly) shown = poly_atom(ring_variable(ring, "x"));
    poly_substitute(&shown, search->p, search->u, &shown);
    Crossing *crossing = g_new(Crossing, 1);
    *crossing = (Crossing){curve_new(search->p, search->u), RATIONAL(0), RATIONAL(0), sign,
                           node_of(NODE_CALL, "root", poly_tree(&shown), node_name("x"))};
    fmpq_set(&crossing->low, a);
    fmpq_set(&crossing->high, b);
    node_append(crossing->form, node_rational(a));
    node_append(crossing->form, node_rational(b));
    g_autoptr(GString) key = g_string_new("root ");
    poly_append_key(key, &shown);
    scalar_append_key(key, &(Scalar){*a, NULL});
    g_string_append_c(key, ' ');
    scalar_append_key(key, &(Scalar){*b, NULL});
    g_auto(Scalar) root = SCALAR(0);
    scalar_set_symbol(&root,
                      field_opaque(ring_field(ring), key->str,
                                   (Opaque){enclose, crossing->form, crossing, crossing_free}));
    scalar_array_add(search->roots, &root);
}

static bool search_between(Search *search, const fmpq *a, const fmpq *b, int depth) {
    if (sign_on(search->curve, a, b, PRECISION))
        return true;
    int first = sign_on(search->curve, a, a, PRECISION),
        last = sign_on(search->curve, b, b, PRECISION);
    if (!first || !last || depth > DEEPEST || ++search->intervals > MOST_INTERVALS)
        return false;
    g_auto(Ball) x = ball_zero(), y = ball_zero();
    acb_set_fmpq(&x, a, PRECISION);
    acb_set_fmpq(&y, b, PRECISION);
    acb_union(&x, &x, &y, PRECISION);
    curve_enclose(&y, search->curve, &x, false, PRECISION);
    if (acb_is_finite(&y) && sign_on(search->slope, a, b, PRECISION)) {
        if (first != last)
            add_crossing(search, a, b, first);
        return true;
    }
    g_auto(Rational) middle = RATIONAL(0);
    split_point(&middle, a, b);
    return search_between(search, a, &middle, depth + 1) &&
           search_between(search, &middle, b, depth + 1);
}

/* The real roots of a factor of degree 1 or 2. */
static void add_short_roots(GArray *roots, const fmpz_poly_t factor, Field *field) {
    g_auto(Scalar) middle = SCALAR(0), spread = SCALAR(0), root = SCALAR(0);
    slong degree = fmpz_poly_degree(factor);
    if (degree > 2)
        return;
    fmpq_set_fmpz_frac(&middle.rational, factor->coeffs + degree - 1, factor->coeffs + degree);
    scalar_scale(&middle, &middle, -1, (ulong)degree);
    if (degree == 2) {
        fmpq_set_fmpz_frac(&root.rational, factor->coeffs, factor->coeffs + 2);
        scalar_mul(&spread, &middle, &middle);
        scalar_sub(&spread, &spread, &root);
        if (fmpq_sgn(&spread.rational) < 0)
            return;
        scalar_sqrt(&spread, field, &spread);
    }
    for (int i = 0; i < degree; i++) {
        (i ? scalar_add : scalar_sub)(&root, &middle, &spread);
        scalar_array_add(roots, &root);
    }
}

/* For a rational polynomial: keeps the factors that change its sign, and bounds its roots. */
static bool factor_polynomial(Poly *p, GArray *exact, fmpq *bound, const Atom *u) {
    g_autoptr(GArray) parts = poly_by_powers(p, u);
    g_auto(Univariate) dense = UNIVARIATE_ZERO;
    for (guint k = 0; parts && k < parts->len; k++)
        univariate_set_coefficient(&dense, (int)k, poly_constant_term(poly_at(parts, k)));
    if (!parts || univariate_field(&dense))
        return false;
    fmpq_poly_t rational;
    fmpz_poly_t whole;
    fmpz_poly_factor_t factors;
    fmpq_poly_init(rational);
    fmpz_poly_init(whole);
    fmpz_poly_factor_init(factors);
    univariate_get_fmpq_poly(rational, &dense);
    fmpq_poly_get_numerator(whole, rational);
    fmpz_poly_bound_roots(fmpq_numref(bound), whole);
    fmpz_poly_factor(factors, whole);
    fmpz_poly_set_fmpz(whole, &factors->c);
    for (slong i = 0; i < factors->num; i++)
        if (factors->exp[i] % 2) {
            fmpz_poly_mul(whole, whole, factors->p + i);
            add_short_roots(exact, factors->p + i, ring_field(u->ring));
        }
    poly_clear(p);
    for (int k = 0; k < whole->length; k++)
        poly_push(p, monomial_power(u, k), &(Scalar){{whole->coeffs[k], 1}, NULL});
    poly_settle(p);
    fmpq_poly_clear(rational);
    fmpz_poly_clear(whole);
    fmpz_poly_factor_clear(factors);
    return true;
}

/* A rational point a little outside the end. If the end is a root, it joins the exact ones. */
static bool widen(fmpq *r, const Scalar *end, int side, Search *search) {
    enum { MARGIN = 1021 };
    g_auto(Scalar) point = SCALAR(0);
    g_auto(Poly) value = poly_constant(end);
    poly_substitute(&value, search->p, search->u, &value);
    if (!value.length)
        scalar_array_add(search->exact, end);
    scalar_scale(&point, end, MARGIN, 1);
    scalar_floor(&point, ring_field(search->u->ring), &point);
    scalar_add(&point, &point, &SCALAR(side < 0 ? -1 : 1));
    scalar_scale(&point, &point, 1, MARGIN);
    fmpq_set(r, &point.rational);
    return scalar_is_rational(&point);
}

bool isolate_crossings(GArray *roots, bool *positive, const Poly *p, const Atom *u,
                       const Scalar *const ends[2]) {
    g_auto(Poly) own = poly_copy(p);
    g_autoptr(GArray) exact = scalar_array_new(0);
    g_auto(Rational) low = RATIONAL(0), high = RATIONAL(0);
    bool is_polynomial = factor_polynomial(&own, exact, &high, u);
    g_autoptr(Curve) curve = curve_new(&own, u);
    if (!curve)
        return false;
    g_auto(Poly) derivative = poly_derivative(&own, u);
    g_autoptr(Curve) slope = curve_new(&derivative, u);
    Search search = {&own, u, curve, slope, exact, roots, 0};
    fmpq_add_ui(&high, &high, 1);
    fmpq_neg(&low, &high);
    if (!is_polynomial && !(ends[0] && ends[1] && widen(&low, ends[0], -1, &search) &&
                            widen(&high, ends[1], 1, &search)))
        return false;
    *positive = sign_on(curve, &low, &low, PRECISION) > 0;
    return search_between(&search, &low, &high, 0);
}
