#include "formula/limit.h"

#include "base/each.h"
#include "formula/growth.h"
#include "formula/peaks.h"
#include "formula/sections.h"
#include "formula/simplify.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"

/* The limit needs no condition that keeps decaying roots apart: it is continuous in them. */
static bool sequence_converges(Scalar *value, const Sequence *s, const Provisos *provisos) {
    scalar_clear(value);
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        bool level = component->factor.length == 2 && component->weights->len == 1 &&
                     scalar_equal(&component->factor.coefficients[0], &SCALAR(-1));
        if (level)
            scalar_set(value, &univariate_at(component->weights, 0)->coefficients[0]);
        else if (!roots_within(component, &SCALAR(1), provisos))
            return false;
    }
    provisos_require_defined(provisos, value);
    return true;
}

/* Each operation is continuous wherever it is defined. */
static bool operands_converge(Scalar *value, const Formula *f, const Provisos *provisos) {
    if (!f->parts)
        return f->sequence && sequence_converges(value, f->sequence, provisos);
    g_autoptr(GArray) operands = scalar_array_new(f->parts->len);
    FOR_EACH (const Formula, part, f->parts)
        if (!operands_converge(scalar_at(operands, part_index), part, provisos))
            return false;
    return formula_operate(value, f, operands, provisos);
}

/* Leaves the conditions alone unless it succeeds. */
static bool converges(Scalar *value, const Formula *f, const Provisos *provisos) {
    g_autoptr(Conditions) trial = conditions_new();
    conditions_extend(trial, provisos->where);
    if (!operands_converge(value, f, &(Provisos){provisos->field, provisos->facts, trial, NULL}))
        return false;
    conditions_extend(provisos->where, trial);
    return true;
}

/* Whether n^power * base^n falls, stays or rises. */
static Signs trend(const Growth *growth, const Provisos *provisos) {
    if (!growth->measured)
        return scalar_is_zero(&growth->base) ? SIGN_NEGATIVE : SIGN_POSITIVE;
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, &growth->base, &SCALAR(1));
    if (value_is_zero(&gap, provisos))
        return scalar_numeric_signs(&growth->power);
    if (provisos_suppose(provisos, &gap, SIGN_NEGATIVE))
        return SIGN_NEGATIVE;
    return provisos_suppose(provisos, &gap, SIGN_POSITIVE) ? SIGN_POSITIVE : SIGN_ANY;
}

/* This is a fact about the formula, which no other method can overturn. */
static bool fail_oscillating(const Provisos *provisos, const char *message) {
    fail(provisos->error, NO_SPAN, "%s", message);
    return error_mark(provisos->error, CAUSE_DIVERGENT);
}

static const char OSCILLATES[] = "there is no limit: the values oscillate";

static bool limit_by_growth(Scalar *value, int *infinite, const Formula *f,
                            const Provisos *provisos) {
    g_auto(Growth) growth = GROWTH_ZERO;
    if (!formula_growth(&growth, f, provisos))
        return false;
    Signs direction = growth.course == COURSE_ZERO ? SIGN_NEGATIVE : trend(&growth, provisos);
    scalar_clear(value);
    if (direction == SIGN_NEGATIVE)
        return true;
    if (direction == SIGN_ZERO && growth.course == COURSE_STEADY) {
        scalar_set(value, &growth.coefficient);
        return true;
    }
    if (direction == SIGN_ZERO || (direction == SIGN_POSITIVE && growth.course == COURSE_SWINGS))
        return fail_oscillating(provisos, OSCILLATES);
    if (direction == SIGN_POSITIVE && growth.course == COURSE_UNSURE)
        return fail(provisos->error, NO_SPAN,
                    "there is no finite limit, as the values are not bounded; "
                    "whether they tend to infinity is undecided");
    if (direction == SIGN_POSITIVE)
        *infinite = provisos_suppose(provisos, &growth.coefficient, SIGN_POSITIVE)   ? 1
                    : provisos_suppose(provisos, &growth.coefficient, SIGN_NEGATIVE) ? -1
                                                                                     : 0;
    return *infinite ||
           fail(provisos->error, NO_SPAN, "cannot settle the limit: a sign is undecided");
}

static bool limit_at_once(Scalar *value, int *infinite, const Formula *f,
                          const Provisos *provisos) {
    *infinite = 0;
    /* With constants, terms that cancel in the simplified formula would add needless conditions. */
    if (formula_is_numeric(f) && converges(value, f, provisos))
        return true;
    g_autoptr(Formula) simple =
        formula_require_divisors(f, provisos) ? formula_simplify(f, provisos) : NULL;
    return simple && (converges(value, simple, provisos) ||
                      limit_by_growth(value, infinite, simple, provisos));
}

/* Whether all residue classes have one limit. */
static Truth classes_agree(Scalar *value, int *infinite, const Formula *f,
                           const Provisos *provisos) {
    int period = formula_is_c_finite(f) ? formula_period(f, provisos->facts) : 1;
    g_auto(Scalar) gap = SCALAR(0);
    for (int residue = 0; period > 1 && residue < period; residue++) {
        g_autoptr(Error) why = NULL;
        g_autoptr(Formula) section = formula_section(f, period, residue, NULL);
        int sign = 0;
        if (!section ||
            !limit_at_once(residue ? &gap : value, residue ? &sign : infinite, section,
                           &(Provisos){provisos->field, provisos->facts, provisos->where, &why}))
            return why && why->cause == CAUSE_DIVERGENT ? TRUTH_NO : TRUTH_UNKNOWN;
        scalar_sub(&gap, &gap, value);
        if (residue && sign != *infinite)
            return TRUTH_NO;
        if (residue && !sign && !value_is_zero(&gap, provisos))
            return value_vanishes(&gap, provisos) == TRUTH_NO &&
                           provisos_suppose(provisos, &gap, SIGN_NOT_ZERO)
                       ? TRUTH_NO
                       : TRUTH_UNKNOWN;
    }
    return period > 1 ? TRUTH_YES : TRUTH_UNKNOWN;
}

bool formula_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    g_autoptr(Error) why = NULL;
    g_autoptr(Conditions) whole = conditions_new(), split = conditions_new();
    conditions_extend(whole, provisos->where);
    conditions_extend(split, provisos->where);
    bool found = limit_at_once(value, infinite, f,
                               &(Provisos){provisos->field, provisos->facts, whole, &why});
    Truth agree = found || (why && why->cause == CAUSE_DIVERGENT)
                      ? TRUTH_UNKNOWN
                      : classes_agree(value, infinite, f,
                                      &(Provisos){provisos->field, provisos->facts, split, NULL});
    conditions_extend(provisos->where, agree == TRUTH_UNKNOWN ? whole : split);
    if (agree == TRUTH_NO)
        return fail_oscillating(provisos, OSCILLATES);
    return found || agree == TRUTH_YES || error_pass(provisos->error, &why);
}

static bool require_finite_parts(const Formula *f, const Provisos *provisos) {
    FOR_EACH (const Formula, part, f->parts)
        if (!require_finite_parts(part, provisos))
            return false;
    g_auto(Scalar) value = SCALAR(0);
    return !f->sequence || converges(&value, f, provisos) ||
           fail(provisos->error, NO_SPAN, "a moment that this needs has no finite limit");
}

bool formula_limit_of_parts(Scalar *value, int *infinite, const Formula *f,
                            const Provisos *provisos) {
    *infinite = 0;
    return converges(value, f, provisos) || (formula_limit(value, infinite, f, provisos) &&
                                             (*infinite || require_finite_parts(f, provisos)));
}

static bool stays_apart_from_zero(const Formula *terms, const Provisos *provisos) {
    int period = formula_period(terms, provisos->facts);
    for (int residue = 0; residue < period; residue++) {
        g_autoptr(Formula) section = formula_section(terms, period, residue, NULL);
        g_auto(Growth) growth = GROWTH_ZERO;
        if (!section || !formula_growth(&growth, section, provisos) ||
            (growth.course != COURSE_STEADY && growth.course != COURSE_WAVERS))
            return false;
    }
    return true;
}

/* By Baker's theorem, a wave with rational data and no period is at least its envelope over a power
 * of n. So it outweighs whatever has a smaller base. */
static bool outweighs_as_a_wave(const Growth *growth, const Growth *rest,
                                const Provisos *provisos) {
    const Sequence *wave = growth->terms->sequence;
    const Component *only = wave && wave->components->len == 1 ? component_at(wave, 0) : NULL;
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, &growth->base, &rest->base);
    return only && only->factor.length == 3 && !univariate_field(&only->factor) &&
           !univariate_field(univariate_at(only->weights, only->weights->len - 1)) &&
           sequence_period(wave, provisos->facts) == 1 && rest->measured &&
           scalar_numeric_signs(&gap) == SIGN_POSITIVE;
}

/* Terms that oscillate lead only if the rest is small beside them even where they are smallest. */
static bool leads_everywhere(const Growth *growth, const Formula *f, const Provisos *provisos) {
    if (growth->course <= COURSE_WAVERS)
        return true;
    Provisos quiet = {provisos->field, provisos->facts, provisos->where, NULL};
    g_autoptr(Formula) difference = formula_sub(formula_ref(f), formula_ref(growth->terms));
    g_autoptr(Formula) rest = formula_of(formula_sequence(difference, NULL));
    g_auto(Growth) lesser = GROWTH_ZERO;
    return formulas_agree(f, growth->terms, formula_exceptions(f), &quiet) ||
           stays_apart_from_zero(growth->terms, &quiet) ||
           (rest && formula_growth(&lesser, rest, &quiet) &&
            outweighs_as_a_wave(growth, &lesser, &quiet));
}

Formula *formula_leading(const Formula *f, const Provisos *provisos) {
    g_autoptr(Formula) simple =
        formula_require_divisors(f, provisos) ? formula_simplify(f, provisos) : NULL;
    g_auto(Growth) growth = GROWTH_ZERO;
    if (!simple || !formula_growth(&growth, simple, provisos))
        return NULL;
    if (!growth.terms) {
        fail(provisos->error, NO_SPAN,
             "the leading term oscillates, and has no formula of its own");
        return NULL;
    }
    if (!leads_everywhere(&growth, simple, provisos)) {
        fail(provisos->error, NO_SPAN,
             "there is no proven leading term: the largest terms oscillate, and may come so near "
             "zero that others lead");
        return NULL;
    }
    return formula_simplify(growth.terms, provisos);
}
