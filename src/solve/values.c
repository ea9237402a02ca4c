/* The values of a sequence, exactly and in balls. */
#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "base/limits.h"
#include "solve/sequence.h"

/* The weights at n, as one polynomial in the root. */
static Univariate weight_at(const Component *component, const fmpz *n) {
    g_auto(Scalar) point = SCALAR(0);
    scalar_set_integer(&point, n);
    Univariate sum = UNIVARIATE_ZERO;
    for (guint j = fmpz_is_zero(n) ? 1 : component->weights->len; j--;) {
        univariate_scale(&sum, &sum, &point);
        univariate_addmul(&sum, univariate_at(component->weights, j), &SCALAR(1));
    }
    return sum;
}

/* `power` is z^n modulo the factor. */
static void add_value(Scalar *r, const Component *component, const Univariate *power,
                      const fmpz *n) {
    g_auto(Univariate) product = weight_at(component, n);
    univariate_mulmod(&product, &product, power, &component->factor);
    scalar_add(r, r, univariate_coefficient(&product, component->factor.length - 2));
}

GArray *sequence_terms(const Sequence *s, guint count) {
    GArray *terms = scalar_array_new(count);
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    for (guint n = 0; n < MIN(count, s->corrections->len); n++)
        scalar_set(scalar_at(terms, n), scalar_at(s->corrections, n));
    g_auto(Scalar) power = SCALAR(0);
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        for (guint j = 0; j < component->weights->len; j++) {
            g_auto(Univariate) weight = univariate_copy(univariate_at(component->weights, j));
            for (guint n = 0; n < count; n++) {
                scalar_pow(&power, &SCALAR(n), j);
                scalar_addmul(scalar_at(terms, n), &power,
                              univariate_coefficient(&weight, component->factor.length - 2));
                if (n + 1 < count)
                    univariate_mulmod(&weight, &weight, &z, &component->factor);
            }
        }
    }
    return terms;
}

static void power_of_root(Univariate *r, const Univariate *factor, const fmpz *n) {
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    univariate_set_coefficient(r, 0, &SCALAR(1));
    for (flint_bitcnt_t bit = fmpz_bits(n); bit--;) {
        univariate_mulmod(r, r, r, factor);
        if (fmpz_tstbit(n, bit))
            univariate_mulmod(r, r, &z, factor);
    }
}

void sequence_value(Scalar *r, const Sequence *s, const fmpz *n) {
    scalar_clear(r);
    if (fmpz_cmp_ui(n, s->corrections->len) < 0)
        scalar_set(r, scalar_at(s->corrections, fmpz_get_ui(n)));
    for (guint i = 0; i < s->components->len; i++) {
        g_auto(Univariate) power = UNIVARIATE_ZERO;
        power_of_root(&power, &component_at(s, i)->factor, n);
        add_value(r, component_at(s, i), &power, n);
    }
}

/* Adds weight(root)*root^whole. */
static bool add_at_root(Scalar *r, Field *field, const Univariate *weight, const Scalar *root,
                        const Scalar *whole) {
    g_auto(Scalar) value = SCALAR(0), power = SCALAR(0);
    univariate_evaluate(&value, weight, root);
    if (!scalar_integer_power(&power, field, root, whole))
        return false;
    scalar_addmul(r, &value, &power);
    return true;
}

static bool add_value_at(Scalar *r, Field *field, const Component *component, const Scalar *whole) {
    const Univariate *factor = &component->factor;
    g_auto(Univariate) weight = UNIVARIATE_ZERO, slope = UNIVARIATE_ZERO;
    for (guint j = component->weights->len; j--;) {
        univariate_scale(&weight, &weight, whole);
        univariate_addmul(&weight, univariate_at(component->weights, j), &SCALAR(1));
    }
    univariate_derivative(&slope, factor);
    if (!univariate_invmod(&slope, &slope, factor))
        return false;
    univariate_mulmod(&weight, &weight, &slope, factor);
    g_auto(Scalar) middle = SCALAR(0), distance = SCALAR(0), root = SCALAR(0);
    scalar_scale(&middle, &factor->coefficients[factor->length - 2], -1, (ulong)factor->length - 1);
    if (factor->length == 2)
        return add_at_root(r, field, &weight, &middle, whole);
    scalar_mul(&distance, &middle, &middle);
    scalar_sub(&distance, &distance, &factor->coefficients[0]);
    if (factor->length > 3 || scalar_numeric_signs(&distance) != SIGN_POSITIVE) {
        if (!scalar_root_sum(&root, field, factor, &weight, whole))
            return false;
        scalar_add(r, r, &root);
        return true;
    }
    scalar_sqrt(&distance, field, &distance);
    scalar_add(&root, &middle, &distance);
    scalar_sub(&middle, &middle, &distance);
    return add_at_root(r, field, &weight, &root, whole) &&
           add_at_root(r, field, &weight, &middle, whole);
}

bool sequence_value_at(Scalar *r, const Sequence *s, Field *field, const Scalar *whole) {
    g_auto(Scalar) sum = SCALAR(0);
    for (guint i = 0; i < s->components->len; i++)
        if (!add_value_at(&sum, field, component_at(s, i), whole))
            return false;
    scalar_swap(r, &sum);
    return true;
}

static bool is_cyclotomic(const Univariate *factor) {
    if (!univariate_all(factor, scalar_is_integer))
        return false;
    fmpq_poly_t rational;
    fmpz_poly_t integer;
    fmpq_poly_init(rational);
    fmpz_poly_init(integer);
    univariate_get_fmpq_poly(rational, factor);
    fmpq_poly_get_numerator(integer, rational);
    bool cyclotomic = fmpz_poly_is_cyclotomic(integer);
    fmpz_poly_clear(integer);
    fmpq_poly_clear(rational);
    return cyclotomic;
}

/* A power of a root is about as large as that of the sum of the coefficients' sizes. */
static bool power_fits(const Univariate *factor, const fmpz *n) {
    g_auto(Scalar) size = SCALAR(factor->length > 2), part = SCALAR(0);
    for (int k = 0; k < factor->length - 1; k++) {
        scalar_set(&part, &factor->coefficients[k]);
        fmpq_abs(&part.rational, &part.rational);
        scalar_add(&size, &size, &part);
        if (!scalar_pow_fits(&part, n))
            return is_cyclotomic(factor);
    }
    return scalar_pow_fits(&size, n) || is_cyclotomic(factor);
}

bool sequence_value_fits(const Sequence *s, const fmpz *n) {
    for (guint i = 0; i < s->components->len; i++)
        if (!power_fits(&component_at(s, i)->factor, n) ||
            fmpz_bits(n) * component_at(s, i)->weights->len > LIMIT_NUMBER_BITS)
            return false;
    return true;
}

/* Repeated squaring takes a step for each bit of n, at a precision that grows with it too. */
static void enclose_power(acb_t r, const acb_t root, const fmpz *n, slong precision) {
    if (fmpz_bits(n) <= FLINT_BITS || acb_is_one(root)) {
        acb_pow_fmpz(r, root, n, precision);
        return;
    }
    bool mirrored = arf_sgn(arb_midref(acb_realref(root))) < 0;
    (mirrored ? acb_neg : acb_set)(r, root);
    acb_log(r, r, precision);
    acb_mul_fmpz(r, r, n, precision);
    acb_exp(r, r, precision);
    if (mirrored && fmpz_is_odd(n))
        acb_neg(r, r);
}

static void enclose_component(acb_t sum, const Component *component, const fmpz *n,
                              slong precision) {
    slong degree = component->factor.length - 1;
    g_auto(Univariate) weight = weight_at(component, n), slope = UNIVARIATE_ZERO;
    g_auto(Ball) term = ball_zero(), factor = ball_zero();
    acb_ptr roots = _acb_vec_init(degree);
    univariate_enclose_roots(roots, &component->factor, precision);
    univariate_derivative(&slope, &component->factor);
    for (slong i = 0; i < degree; i++) {
        univariate_enclose(&term, &weight, roots + i, precision);
        univariate_enclose(&factor, &slope, roots + i, precision);
        acb_div(&term, &term, &factor, precision);
        enclose_power(&factor, roots + i, n, precision);
        acb_addmul(sum, &term, &factor, precision);
    }
    _acb_vec_clear(roots, degree);
}

void sequence_enclose(acb_t r, const Sequence *s, const fmpz *n, slong precision) {
    acb_zero(r);
    if (fmpz_cmp_ui(n, s->corrections->len) < 0)
        scalar_enclose(r, scalar_at(s->corrections, fmpz_get_ui(n)), precision);
    for (guint i = 0; i < s->components->len; i++)
        enclose_component(r, component_at(s, i), n, precision);
}
