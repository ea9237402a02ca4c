#include "formula/special.h"

#include "algebra/elementary.h"
#include "algebra/special.h"
#include "formula/surds.h"
#include "model/arithmetic.h"

bool formula_get_linear(Scalar *slope, Scalar *offset, const Formula *f) {
    g_autoptr(Sequence) s = f->start ? NULL : formula_sequence(f, NULL);
    if (!s || s->corrections->len || s->components->len > 1 ||
        (s->components->len && component_at(s, 0)->factor.length != 2))
        return false;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(1);
    if (s->components->len)
        component_get_term(&polynomial, &base, component_at(s, 0));
    scalar_set(slope, univariate_coefficient(&polynomial, 1));
    scalar_set(offset, univariate_coefficient(&polynomial, 0));
    return scalar_is_one(&base) && polynomial.length <= 2;
}

static Sequence *geometric(const Scalar *first, const Scalar *ratio) {
    g_auto(Univariate) constant = univariate_constant(first);
    return sequence_term(&constant, ratio);
}

Sequence *special_power(const Scalar *base, const Scalar *slope, const Scalar *offset,
                        const Provisos *provisos) {
    g_auto(Scalar) first = SCALAR(0), ratio = SCALAR(0);
    if (!checked_power(&first, provisos->field, base, offset, provisos->error) ||
        !checked_power(&ratio, provisos->field, base, slope, provisos->error))
        return NULL;
    return geometric(&first, &ratio);
}

Sequence *special_wave(const char *name, const Scalar *slope, const Scalar *offset,
                       const Provisos *provisos) {
    Field *field = provisos->field;
    g_autoptr(GArray) terms = scalar_array_new(2);
    Scalar *first = scalar_at(terms, 0), *second = scalar_at(terms, 1);
    if (!g_ascii_strcasecmp(name, "exp")) {
        scalar_exp(first, field, offset);
        scalar_exp(second, field, slope);
        return geometric(first, second);
    }
    /* f(n + 1) + f(n - 1) = 2*cos(slope)*f(n), and f(1) follows by the addition theorem. */
    bool is_cos = !g_ascii_strcasecmp(name, "cos");
    g_auto(Scalar) cosine = SCALAR(0), sine = SCALAR(0), other = SCALAR(0);
    scalar_cos(&cosine, field, slope);
    scalar_sin(&sine, field, slope);
    (is_cos ? scalar_cos : scalar_sin)(first, field, offset);
    (is_cos ? scalar_sin : scalar_cos)(&other, field, offset);
    scalar_mul(second, first, &cosine);
    (is_cos ? scalar_submul : scalar_addmul)(second, &other, &sine);
    g_auto(Univariate) polynomial = univariate_constant(&SCALAR(1));
    scalar_scale(&cosine, &cosine, -2, 1);
    univariate_set_coefficient(&polynomial, 1, &cosine);
    univariate_set_coefficient(&polynomial, 2, &SCALAR(1));
    g_autoptr(Annihilator) annihilator = annihilator_of(&polynomial);
    return sequence_from_terms(annihilator, terms, provisos->error);
}

static bool read_polynomial(Univariate *r, const Scalar *q, const Symbol *z, Error **error) {
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, q);
    scalar_collect(r, q, z);
    bool plain = r->length > 1 && !scalar_mentions(&denominator, z);
    for (int k = 0; k < r->length; k++)
        plain &= !scalar_mentions(&r->coefficients[k], z);
    if (plain)
        univariate_make_monic(r);
    return plain || fail(error, NO_SPAN, "the first argument must be a polynomial in %s", z->name);
}

/* The weight whose residues are the values of c at the roots. */
static bool weight_of(Univariate *r, const Scalar *c, const Univariate *q, const Symbol *z) {
    g_auto(Scalar) denominator = SCALAR(0);
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
    scalar_denominator(&denominator, c);
    scalar_collect(&top, c, z);
    scalar_collect(&bottom, &denominator, z);
    for (int k = 0; k < MAX(top.length, bottom.length); k++)
        if (scalar_mentions(univariate_coefficient(&top, k), z) ||
            scalar_mentions(univariate_coefficient(&bottom, k), z))
            return false;
    if (!univariate_invmod(&bottom, &bottom, q))
        return false;
    univariate_derivative(r, q);
    univariate_mulmod(r, r, &bottom, q);
    univariate_mulmod(r, r, &top, q);
    return true;
}

/* For a body that is a rational function of z, perhaps times z to a constant. */
static bool constant_root_sum(Scalar *r, const Univariate *q, const Symbol *z, const Scalar *body) {
    g_auto(Scalar) base = SCALAR(0), k = SCALAR(0), rest = scalar_copy(body), own = SCALAR(0);
    g_autoptr(GArray) factors = scalar_factors(&base.rational, body);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        if (!symbol || !symbol_get_power(&base, &own, symbol) || scalar_as_symbol(&base) != z)
            continue;
        scalar_addmul(&k, &own, &SCALAR(factor->exponent));
        scalar_pow(&own, &factor->base, factor->exponent);
        scalar_div(&rest, &rest, &own);
    }
    g_auto(Univariate) weight = UNIVARIATE_ZERO, slope = UNIVARIATE_ZERO;
    univariate_derivative(&slope, q);
    if (scalar_mentions(&k, z) || !weight_of(&weight, &rest, q, z) ||
        !univariate_invmod(&slope, &slope, q))
        return false;
    univariate_mulmod(&weight, &weight, &slope, q);
    return scalar_root_sum(r, z->field, q, &weight, &k);
}

Sequence *special_root_sum(const Scalar *q, const Symbol *z, const Sequence *body, Error **error) {
    g_auto(Univariate) factor = UNIVARIATE_ZERO, polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0);
    if (!read_polynomial(&factor, q, z, error))
        return NULL;
    if (body && sequence_get_constant(&base, body) && constant_root_sum(&base, &factor, z, &base))
        return sequence_constant(&base);
    bool usable = body && !body->corrections->len && body->components->len == 1 &&
                  component_at(body, 0)->factor.length == 2;
    if (usable)
        component_get_term(&polynomial, &base, component_at(body, 0));
    g_autoptr(GArray) weights = univariate_array_new((guint)polynomial.length);
    for (int j = 0; j < polynomial.length; j++)
        usable &= weight_of(univariate_at(weights, j), &polynomial.coefficients[j], &factor, z);
    if (!usable || scalar_as_symbol(&base) != z) {
        fail(error, NO_SPAN, "the body must be %s^n times a polynomial in n, defined at each root",
             z->name);
        return NULL;
    }
    /* The polynomial may split, so the sum is recovered from its first values. */
    g_autoptr(Sequence) raw = sequence_zero();
    sequence_add_component(raw, &factor, weights);
    g_autoptr(Annihilator) annihilator = annihilator_of(&factor);
    for (guint i = 0; i < annihilator->len; i++)
        eigenfactor_at(annihilator, i)->multiplicity = polynomial.length;
    g_autoptr(GArray) terms = sequence_terms(raw, (guint)annihilator_degree(annihilator));
    return sequence_from_terms(annihilator, terms, error);
}

static bool has_real_root(const Univariate *q) {
    fmpq_poly_t rational;
    fmpz_poly_t integral;
    fmpq_poly_init(rational);
    fmpz_poly_init(integral);
    univariate_get_fmpq_poly(rational, q);
    fmpq_poly_get_numerator(integral, rational);
    bool found = fmpz_poly_num_real_roots(integral) > 0;
    fmpq_poly_clear(rational);
    fmpz_poly_clear(integral);
    return found;
}

bool special_largest_root(Scalar *r, const Scalar *q, const Symbol *z, Error **error) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    if (!read_polynomial(&polynomial, q, z, error))
        return false;
    g_autoptr(Annihilator) factors = annihilator_of(&polynomial);
    if (univariate_field(&polynomial) || polynomial.length < 3 || factors->len != 1 ||
        eigenfactor_at(factors, 0)->multiplicity != 1 || !has_real_root(&polynomial))
        return fail(
            error, NO_SPAN,
            "maxroot needs an irreducible rational polynomial with an irrational real root");
    scalar_largest_root(r, z->field, &polynomial);
    return true;
}
