/* A formula is reduced to sequences. A sequence is positive if its leading term outweighs the rest,
 * or by induction on n, or above the envelope of its wave, or if it is so with n and its powers as
 * further constants, or if one of these holds in each residue class. */
#include "formula/inequality.h"

#include "base/each.h"
#include "formula/dominance.h"
#include "formula/growth.h"
#include "formula/sections.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"

enum { INDUCTION_STEPS = 400, LATEST_INDUCTION = 16 };

/* If the value rises linearly with exp(x), its value at 1 + x in that place is a lower bound. The
 * symbol is exp(x) or, with the sign -1, its reciprocal. */
static bool tangent_bound(Scalar *r, const Scalar *value, const Symbol *symbol, int sign,
                          const Provisos *provisos) {
    g_auto(Scalar) power = SCALAR(0), slope = SCALAR(0), tangent = SCALAR(1);
    scalar_set_symbol(&power, symbol);
    scalar_partial(&slope, value, symbol);
    if (sign < 0) {
        scalar_div(&power, &SCALAR(1), &power);
        scalar_div(&slope, &slope, &power);
        scalar_div(&slope, &slope, &power);
        scalar_neg(&slope, &slope);
    }
    scalar_addmul(&tangent, &symbol->argument, &SCALAR(sign));
    scalar_sub(&tangent, &tangent, &power);
    scalar_set(r, value);
    scalar_addmul(r, &slope, &tangent);
    return !scalar_mentions(&slope, symbol) && !(value_signs(&slope, provisos) & SIGN_NEGATIVE);
}

/* The signs are those of a positive number, or of one that is not negative. */
static bool value_keeps(const Scalar *value, Signs signs, const Provisos *provisos) {
    if (!(value_signs(value, provisos) & ~signs))
        return true;
    g_autoptr(GPtrArray) symbols = scalar_symbols(value);
    g_auto(Scalar) bound = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols)
        for (int sign = -1; symbol->kind == SYMBOL_EXP && !symbol->numeric && sign <= 1; sign += 2)
            if (tangent_bound(&bound, value, symbol, sign, provisos) &&
                !(value_signs(&bound, provisos) & ~signs))
                return true;
    return false;
}

static bool terms_keep(const Sequence *s, Signs signs, slong count, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    for (slong n = 0; n < count; n++) {
        sequence_value(&value, s, &(fmpz){n});
        if (!value_keeps(&value, signs, provisos))
            return false;
    }
    return true;
}

static slong sequence_settles(Signs *sign, const Sequence *s, const Provisos *provisos) {
    g_autoptr(Formula) f = formula_of(sequence_without_idle_roots(s, NULL));
    g_autoptr(Conditions) none = conditions_new();
    g_auto(Growth) growth = GROWTH_ZERO;
    slong power;
    if (!f || !formula_is_numeric(f) ||
        !formula_growth(&growth, f, &(Provisos){provisos->field, provisos->facts, none, NULL}) ||
        growth.course > COURSE_WAVERS || !scalar_get_si(&power, &growth.power, 0, G_MAXINT))
        return -1;
    *sign = scalar_numeric_signs(&growth.coefficient);
    if (growth.course == COURSE_ZERO)
        return s->corrections->len;
    return sequence_dominated_from(f->sequence, &growth.coefficient, (int)power, &growth.base);
}

static bool by_dominance(const Sequence *s, Signs signs, const Provisos *provisos) {
    Signs sign = SIGN_ANY;
    slong from = sequence_settles(&sign, s, provisos);
    return from >= 0 && from <= LIMIT_CHECKED_TERMS && !(sign & ~signs) &&
           terms_keep(s, signs, from, provisos);
}

/* With b >= 0, s is not negative if s(0) and s(n + 1) - b*s(n) are not; and that has one term fewer
 * if b is a base of s. It is positive if s(0) and either b or the difference are. */
static bool by_induction(const Sequence *s, Signs signs, int *steps, const Provisos *provisos) {
    if (sequence_is_zero(s))
        return signs & SIGN_ZERO;
    if (--*steps < 0 || !terms_keep(s, signs, 1, provisos))
        return false;
    g_auto(Scalar) base = SCALAR(0);
    for (guint i = 0; i < s->components->len; i++) {
        scalar_neg(&base, &component_at(s, i)->factor.coefficients[0]);
        Signs own =
            component_at(s, i)->factor.length == 2 ? value_signs(&base, provisos) : SIGN_ANY;
        g_autoptr(Sequence) gain = own & SIGN_NEGATIVE ? NULL : sequence_shift(s, 1, NULL);
        if (!gain)
            continue;
        scalar_neg(&base, &base);
        sequence_addmul(gain, s, &base);
        if (by_induction(gain, own & SIGN_ZERO ? signs : SIGN_NOT_NEGATIVE, steps, provisos))
            return true;
    }
    return false;
}

/* A new unknown for factor^n, which lies on the same side of 0 and of 1 as the factor does. */
static void name_power(Scalar *r, const Scalar *factor, GArray *factors, Conditions *known,
                       const Provisos *provisos) {
    guint index = 0;
    while (index < factors->len && !scalar_equal(scalar_at(factors, index), factor))
        index++;
    if (index == factors->len)
        scalar_array_add(factors, factor);
    g_autofree char *name = g_strdup_printf("power %u", index);
    scalar_set_symbol(r, field_bound(provisos->field, name));
    Signs signs = value_signs(factor, provisos);
    if (signs & SIGN_NEGATIVE)
        return;
    conditions_add(known, r, signs | SIGN_POSITIVE);
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, factor, &SCALAR(1));
    signs = value_signs(&gap, provisos);
    scalar_sub(&gap, r, &SCALAR(1));
    conditions_add(known, &gap, signs | SIGN_ZERO);
}

/* Multiplies by base^n, as a product of the unknowns of its factors. */
static void multiply_by_power(Scalar *r, const Scalar *base, GArray *factors, Conditions *known,
                              const Provisos *provisos) {
    g_auto(Scalar) content = SCALAR(0), power = SCALAR(0), factor = SCALAR(0);
    g_autoptr(GArray) own = scalar_factors(&content.rational, base);
    for (guint i = 0; i < own->len; i++) {
        const Factor *part = &g_array_index(own, Factor, i);
        bool flipped = !(value_signs(&part->base, provisos) & SIGN_POSITIVE);
        scalar_scale(&factor, &part->base, flipped ? -1 : 1, 1);
        scalar_scale(&content, &content, flipped && part->exponent % 2 ? -1 : 1, 1);
        name_power(&power, &factor, factors, known, provisos);
        scalar_pow(&power, &power, part->exponent);
        scalar_mul(r, r, &power);
    }
    if (!scalar_is_one(&content)) {
        name_power(&power, &content, factors, known, provisos);
        scalar_mul(r, r, &power);
    }
}

static bool by_algebra(const Sequence *s, Signs signs, const Provisos *provisos) {
    g_autoptr(Conditions) known = provisos_known(provisos);
    g_autoptr(GArray) factors = scalar_array_new(0);
    g_auto(Scalar) n = SCALAR(0), base = SCALAR(0), term = SCALAR(0), sum = SCALAR(0);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    scalar_set_symbol(&n, field_bound(provisos->field, "whole n"));
    conditions_add(known, &n, SIGN_NOT_NEGATIVE);
    for (guint i = 0; i < s->components->len; i++) {
        if (component_at(s, i)->factor.length != 2)
            return false;
        component_get_term(&polynomial, &base, component_at(s, i));
        univariate_evaluate(&term, &polynomial, &n);
        multiply_by_power(&term, &base, factors, known, provisos);
        scalar_add(&sum, &sum, &term);
    }
    return !(scalar_signs(&sum, known) & ~signs);
}

static bool stays_positive(const Sequence *s, Signs signs, const Provisos *provisos);

/* The square of the envelope of a pair of complex roots, or NULL for another component. */
static Sequence *squared_envelope(const Component *wave, const Provisos *provisos) {
    if (wave->factor.length != 3 || wave->weights->len != 1)
        return NULL;
    const Scalar *q = wave->factor.coefficients;
    const Scalar *w0 = univariate_coefficient(univariate_at(wave->weights, 0), 0),
                 *w1 = univariate_coefficient(univariate_at(wave->weights, 0), 1);
    g_auto(Scalar) spread = SCALAR(0), norm = SCALAR(0);
    scalar_scale(&spread, &q[0], 4, 1);
    scalar_submul(&spread, &q[1], &q[1]);
    if (scalar_is_zero(&spread) || value_signs(&spread, provisos) & SIGN_NEGATIVE)
        return NULL;
    scalar_mul(&norm, &q[0], w1);
    scalar_submul(&norm, &q[1], w0);
    scalar_mul(&norm, &norm, w1);
    scalar_addmul(&norm, w0, w0);
    scalar_div(&norm, &norm, &spread);
    scalar_scale(&norm, &norm, 4, 1);
    g_auto(Univariate) height = univariate_constant(&norm);
    bool apart = value_signs(&spread, provisos) == SIGN_POSITIVE;
    return apart || scalar_is_polynomial(&norm) ? sequence_term(&height, &q[0]) : NULL;
}

/* The other terms are at least the envelope of the only wave. */
static bool by_envelope(const Sequence *s, Signs signs, const Provisos *provisos) {
    g_autoptr(Sequence) rest = sequence_zero(), envelope = NULL;
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        if (component->factor.length == 2)
            sequence_add_component(rest, &component->factor, component->weights);
        else if (envelope || !(envelope = squared_envelope(component, provisos)))
            return false;
    }
    g_autoptr(Sequence) gap = envelope ? sequence_mul(rest, rest, NULL) : NULL;
    if (gap)
        sequence_addmul(gap, envelope, &SCALAR(-1));
    return gap && stays_positive(rest, signs, provisos) && stays_positive(gap, signs, provisos);
}

/* The signs are those of a positive number, or of one that is not negative. */
static bool stays_positive(const Sequence *s, Signs signs, const Provisos *provisos) {
    if (by_dominance(s, signs, provisos))
        return true;
    for (int later = 0; later <= LATEST_INDUCTION; later = MAX(1, 2 * later)) {
        int skipped = (int)s->corrections->len + later, steps = INDUCTION_STEPS;
        g_autoptr(Sequence) tail = sequence_shift(s, skipped, NULL);
        if (!tail || !terms_keep(s, signs, skipped, provisos))
            return false;
        if (by_induction(tail, signs, &steps, provisos) || by_algebra(tail, signs, provisos) ||
            by_envelope(tail, signs, provisos))
            return true;
    }
    return false;
}

static bool has_one_sign(const Sequence *s, Signs signs, const Provisos *provisos) {
    g_autoptr(Sequence) opposite = sequence_scaled(s, &SCALAR(-1));
    Signs positive = SIGN_POSITIVE | (signs & SIGN_ZERO);
    return (signs & SIGN_POSITIVE && stays_positive(s, positive, provisos)) ||
           (signs & SIGN_NEGATIVE && stays_positive(opposite, positive, provisos));
}

static bool sequence_keeps(const Sequence *s, Signs signs, int from, const Provisos *provisos) {
    g_autoptr(Sequence) tail = sequence_shift(s, from, NULL);
    if (!tail || has_one_sign(tail, signs, provisos))
        return tail;
    int period = sequence_period(tail, provisos->facts);
    for (int residue = 0; period > 1 && residue < period; residue++) {
        g_autoptr(Sequence) section = sequence_section(tail, period, residue, NULL);
        if (!section || !has_one_sign(section, signs, provisos))
            return false;
    }
    return period > 1;
}

/* Where it is defined, the divisor is not zero. */
static bool ratio_keeps(const Ratio *r, Signs signs, int from, const Provisos *provisos) {
    if (!r->bottom || sequence_keeps(r->bottom, SIGN_NOT_NEGATIVE, from, provisos))
        return sequence_keeps(r->top, signs, from, provisos);
    if (sequence_keeps(r->bottom, SIGN_NOT_POSITIVE, from, provisos))
        return sequence_keeps(r->top, signs_negated(signs), from, provisos);
    g_autoptr(Sequence) product = sequence_mul(r->top, r->bottom, NULL);
    return product && sequence_keeps(product, signs, from, provisos);
}

static bool surd_keeps(const Surd *surd, Signs signs, int from, const Provisos *provisos) {
    return ratio_keeps(&surd->factor, signs, from, provisos) &&
           (signs & SIGN_ZERO || !surd->radicand.top ||
            ratio_keeps(&surd->radicand, SIGN_POSITIVE, from, provisos));
}

static Formula *ratio_formula(const Ratio *r) {
    Formula *top = r->top ? formula_of(sequence_ref(r->top)) : formula_constant(&SCALAR(1));
    return r->bottom ? formula_div(top, formula_of(sequence_ref(r->bottom))) : top;
}

static Formula *surd_square(const Surd *surd) {
    return formula_mul(formula_power(ratio_formula(&surd->factor), 2),
                       ratio_formula(&surd->radicand));
}

/* The sum has the sign of its first term if that has the greater square. */
static bool first_outweighs(const Surd *a, const Surd *b, Signs signs, int from,
                            const Provisos *provisos) {
    g_autoptr(Formula) gap = formula_sub(surd_square(a), surd_square(b));
    return surd_keeps(a, signs | SIGN_ZERO, from, provisos) &&
           formula_keeps_signs(gap, SIGN_POSITIVE | (signs & SIGN_ZERO), from, provisos);
}

/* Sums, products and functions whose parts each have a sign. */
static Signs signs_by_form(const Formula *f, int from, const Provisos *provisos) {
    if (f->kind == FORMULA_FUNCTION && g_str_equal(f->function, "exp"))
        return SIGN_POSITIVE;
    if (f->kind == FORMULA_POWER && f->exponent % 2 == 0)
        return f->exponent < 0 ? SIGN_POSITIVE : SIGN_NOT_NEGATIVE;
    static const Signs TRIED[] = {SIGN_POSITIVE, SIGN_NOT_NEGATIVE, SIGN_NEGATIVE,
                                  SIGN_NOT_POSITIVE};
    for (size_t i = 0; f->sequence && i < G_N_ELEMENTS(TRIED); i++)
        if (sequence_keeps(f->sequence, TRIED[i], from, provisos))
            return TRIED[i];
    if (f->kind != FORMULA_SUM && f->kind != FORMULA_PRODUCT && f->kind != FORMULA_POWER)
        return SIGN_ANY;
    Signs signs = f->kind == FORMULA_SUM ? SIGN_ZERO : SIGN_POSITIVE;
    FOR_EACH (const Formula, part, f->parts) {
        Signs own = signs_by_form(part, from, provisos), either = (signs | own) & SIGN_NOT_ZERO;
        signs = f->kind != FORMULA_SUM    ? signs_product(signs, own)
                : either == SIGN_NOT_ZERO ? SIGN_ANY
                                          : either | (signs & own & SIGN_ZERO);
    }
    return signs;
}

bool formula_keeps_signs(const Formula *f, Signs signs, int from, const Provisos *provisos) {
    const GArray *surds = formula_expand(f, NULL);
    if (!surds)
        return !(signs_by_form(f, from, provisos) & ~signs);
    if (surds->len <= 1)
        return surds->len ? surd_keeps(surd_at(surds, 0), signs, from, provisos)
                          : signs & SIGN_ZERO;
    if (signs == SIGN_NOT_ZERO)
        return formula_keeps_signs(f, SIGN_POSITIVE, from, provisos) ||
               formula_keeps_signs(f, SIGN_NEGATIVE, from, provisos);
    bool all = true, strictly = signs & SIGN_ZERO;
    for (guint i = 0; all && i < surds->len; i++) {
        all = surd_keeps(surd_at(surds, i), signs | SIGN_ZERO, from, provisos);
        strictly = strictly || surd_keeps(surd_at(surds, i), signs, from, provisos);
    }
    const Surd *a = surd_at(surds, 0), *b = surd_at(surds, 1);
    return (all && strictly) || (surds->len == 2 && (first_outweighs(a, b, signs, from, provisos) ||
                                                     first_outweighs(b, a, signs, from, provisos)));
}

slong formula_settles(Signs *sign, const Formula *f, const Provisos *provisos) {
    const GArray *surds = formula_expand(f, NULL);
    if (!surds || surds->len != 1 || surd_at(surds, 0)->radicand.top)
        return -1;
    const Ratio *ratio = &surd_at(surds, 0)->factor;
    Signs below = SIGN_POSITIVE;
    slong top = sequence_settles(sign, ratio->top, provisos);
    slong bottom = ratio->bottom ? sequence_settles(&below, ratio->bottom, provisos) : 0;
    *sign = signs_product(*sign, below);
    return top < 0 || bottom < 0 ? -1 : MAX(top, bottom);
}
