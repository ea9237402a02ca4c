#include "formula/peaks.h"

#include "algebra/elementary.h"
#include "formula/zero.h"

enum { LARGEST_SYMBOLIC_DEGREE = 8, PRECISION = 256 };

bool provisos_suppose(const Provisos *provisos, const Scalar *value, Signs signs) {
    if (scalar_is_numeric(value))
        return !(scalar_numeric_signs(value) & ~signs);
    Signs possible = value_signs(value, provisos);
    if (!(possible & ~signs) || !(possible & signs))
        return possible & signs;
    g_autoptr(Conditions) known = provisos_known(provisos);
    /* What cannot be refuted may still hold nowhere, and an answer under it would say nothing. */
    g_autoptr(Conditions) narrower = provisos_known(provisos);
    conditions_add(narrower, value, signs);
    if (signs != SIGN_NOT_ZERO && !conditions_witnessed(narrower, value) &&
        conditions_witnessed(known, value))
        return false;
    return conditions_require(provisos->where, known, value, signs);
}

static bool is_complex(const Scalar *s) {
    return scalar_has_kind(s, SYMBOL_I);
}

static bool is_real(const Scalar *s) {
    return !is_complex(s);
}

/* The test of Schur and Cohn lowers the degree; Jury's conditions finish, and read better. */
static bool within_unit_circle(const Univariate *q, const Provisos *provisos) {
    int degree = q->length - 1;
    const Scalar *last = &q->coefficients[0];
    g_auto(Scalar) value = SCALAR(1);
    if (degree <= 2) {
        scalar_sub(&value, &value, last);
        bool inside = degree == 1 || provisos_suppose(provisos, &value, SIGN_POSITIVE);
        for (slong end = 1; inside && end >= -1; end -= 2) {
            univariate_evaluate(&value, q, &SCALAR(end));
            inside = provisos_suppose(provisos, &value,
                                      end < 0 && degree == 1 ? SIGN_NEGATIVE : SIGN_POSITIVE);
        }
        return inside;
    }
    scalar_submul(&value, last, last);
    if (!provisos_suppose(provisos, &value, SIGN_POSITIVE))
        return false;
    g_auto(Univariate) lower = UNIVARIATE_ZERO;
    for (int k = degree; k >= 1; k--) {
        scalar_set(&value, &q->coefficients[k]);
        scalar_submul(&value, last, &q->coefficients[degree - k]);
        univariate_set_coefficient(&lower, k - 1, &value);
    }
    univariate_make_monic(&lower);
    return within_unit_circle(&lower, provisos);
}

/* A ball around the greatest modulus. */
static void enclose_peak(arb_t r, const Univariate *factor) {
    slong degree = factor->length - 1;
    acb_ptr roots = _acb_vec_init(degree);
    univariate_enclose_roots(roots, factor, PRECISION);
    arb_zero(r);
    for (slong i = 0; i < degree; i++) {
        acb_abs(acb_realref(roots + i), roots + i, PRECISION);
        arb_max(r, r, acb_realref(roots + i), PRECISION);
    }
    _acb_vec_clear(roots, degree);
}

bool roots_within(const Component *component, const Scalar *radius, const Provisos *provisos) {
    const Univariate *factor = &component->factor;
    if (scalar_is_numeric(radius) && univariate_all(factor, scalar_is_numeric) &&
        (factor->length > 3 || !univariate_all(factor, is_real))) {
        g_auto(Ball) peak = ball_zero(), bound = ball_zero();
        enclose_peak(acb_realref(&peak), factor);
        scalar_enclose(&bound, radius, PRECISION);
        return arb_lt(acb_realref(&peak), acb_realref(&bound));
    }
    if (factor->length > LARGEST_SYMBOLIC_DEGREE + 1 || !univariate_all(factor, is_real))
        return false;
    g_auto(Univariate) scaled = univariate_copy(factor);
    g_auto(Scalar) power = SCALAR(0);
    for (int k = 0; k < scaled.length; k++) {
        scalar_pow(&power, radius, k + 1 - scaled.length);
        scalar_mul(&scaled.coefficients[k], &scaled.coefficients[k], &power);
    }
    guint before = provisos->where->len;
    g_autoptr(Conditions) trial = conditions_new();
    conditions_extend(trial, provisos->where);
    if (!within_unit_circle(&scaled, &(Provisos){provisos->field, provisos->facts, trial, NULL}))
        return false;
    g_array_remove_range(provisos->where, 0, before);
    conditions_extend(provisos->where, trial);
    return true;
}

void peak_clear(Peak *peak) {
    scalar_clear(&peak->modulus);
}

/* For rational coefficients: a root of the greatest modulus, and which kinds have it. */
static void locate_exactly(qqbar_t top, Peak *peak, const Univariate *factor) {
    slong degree = factor->length - 1;
    fmpq_poly_t polynomial;
    fmpq_poly_init(polynomial);
    univariate_get_fmpq_poly(polynomial, factor);
    qqbar_ptr roots = _qqbar_vec_init(degree);
    qqbar_roots_fmpq_poly(roots, polynomial, QQBAR_ROOTS_IRREDUCIBLE);
    qqbar_zero(top);
    for (slong i = 0; i < degree; i++) {
        int side = qqbar_sgn_im(roots + i), order = side < 0 ? -1 : qqbar_cmpabs(roots + i, top);
        if (order > 0) {
            qqbar_set(top, roots + i);
            peak->positive = peak->turning = false;
        }
        if (order >= 0)
            *(!side && qqbar_sgn_re(roots + i) > 0 ? &peak->positive : &peak->turning) = true;
    }
    _qqbar_vec_clear(roots, degree);
    fmpq_poly_clear(polynomial);
}

static bool linear_peak(Peak *peak, const Provisos *provisos) {
    scalar_neg(&peak->modulus, &peak->component->factor.coefficients[0]);
    if (is_complex(&peak->modulus)) {
        scalar_abs(&peak->modulus, provisos->field, &peak->modulus);
        return peak->turning = scalar_is_numeric(&peak->modulus);
    }
    if (provisos_suppose(provisos, &peak->modulus, SIGN_POSITIVE))
        return peak->positive = true;
    scalar_neg(&peak->modulus, &peak->modulus);
    return peak->turning = provisos_suppose(provisos, &peak->modulus, SIGN_POSITIVE);
}

/* The roots are middle +- sqrt(square). */
static bool quadratic_peak(Peak *peak, const Provisos *provisos) {
    const Scalar *q = peak->component->factor.coefficients;
    g_auto(Scalar) middle = SCALAR(0), square = SCALAR(0);
    scalar_scale(&middle, &q[1], -1, 2);
    scalar_mul(&square, &middle, &middle);
    scalar_sub(&square, &square, &q[0]);
    if (!provisos_suppose(provisos, &square, SIGN_POSITIVE)) {
        scalar_sqrt(&peak->modulus, provisos->field, &q[0]);
        return peak->turning = provisos_suppose(provisos, &square, SIGN_NEGATIVE);
    }
    bool level = scalar_is_zero(&middle);
    peak->positive = level || provisos_suppose(provisos, &middle, SIGN_POSITIVE);
    peak->turning =
        level || (!peak->positive && provisos_suppose(provisos, &middle, SIGN_NEGATIVE));
    scalar_sqrt(&peak->modulus, provisos->field, &square);
    scalar_addmul(&peak->modulus, &middle, &SCALAR(peak->positive ? 1 : -1));
    return peak->positive || peak->turning;
}

bool peak_of(Peak *peak, const Component *component, const Provisos *provisos) {
    const Univariate *factor = &component->factor;
    peak_clear(peak);
    *peak = (Peak){component, .measured = true, .modulus = SCALAR(0)};
    if (factor->length == 2)
        return linear_peak(peak, provisos);
    if (factor->length == 3)
        return univariate_all(factor, is_real) && quadratic_peak(peak, provisos);
    if (univariate_field(factor))
        return false;
    qqbar_t top, one;
    qqbar_init(top);
    qqbar_init(one);
    qqbar_one(one);
    locate_exactly(top, peak, factor);
    qqbar_abs(top, top);
    peak->measured = peak->positive || qqbar_is_rational(top);
    if (peak->positive)
        scalar_largest_root(&peak->modulus, provisos->field, factor);
    else if (peak->measured)
        qqbar_get_fmpq(&peak->modulus.rational, top);
    peak->grows = qqbar_cmpabs(top, one) > 0;
    qqbar_clear(one);
    qqbar_clear(top);
    return true;
}

Signs peaks_compare(const Peak *a, const Peak *b) {
    const Univariate *x = &a->component->factor, *y = &b->component->factor;
    if (!univariate_field(x) && !univariate_field(y)) {
        qqbar_t first, second;
        qqbar_init(first);
        qqbar_init(second);
        locate_exactly(first, &(Peak){0}, x);
        locate_exactly(second, &(Peak){0}, y);
        int order = qqbar_cmpabs(first, second);
        qqbar_clear(first);
        qqbar_clear(second);
        return order < 0 ? SIGN_NEGATIVE : order ? SIGN_POSITIVE : SIGN_ZERO;
    }
    if (!a->measured || !b->measured)
        return SIGN_ANY;
    g_auto(Scalar) difference = SCALAR(0);
    scalar_sub(&difference, &a->modulus, &b->modulus);
    return scalar_numeric_signs(&difference);
}

bool peak_coefficient(Scalar *r, const Peak *peak) {
    const Component *component = peak->component;
    g_auto(Univariate) weight = UNIVARIATE_ZERO;
    univariate_derivative(&weight, &component->factor);
    if (!univariate_invmod(&weight, &weight, &component->factor))
        return false;
    univariate_mulmod(&weight, &weight,
                      univariate_at(component->weights, component->weights->len - 1),
                      &component->factor);
    univariate_evaluate(r, &weight, &peak->modulus);
    return true;
}
