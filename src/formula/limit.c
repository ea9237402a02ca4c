#include "formula/limit.h"

#include "base/each.h"
#include "formula/growth.h"
#include "formula/peaks.h"
#include "formula/simplify.h"
#include "formula/value.h"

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
    if (f->sequence)
        return sequence_converges(value, f->sequence, provisos);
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
    if (scalar_vanishes(&gap) == TRUTH_YES)
        return scalar_numeric_signs(&growth->power);
    if (provisos_suppose(provisos, &gap, SIGN_NEGATIVE))
        return SIGN_NEGATIVE;
    return provisos_suppose(provisos, &gap, SIGN_POSITIVE) ? SIGN_POSITIVE : SIGN_ANY;
}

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
        return fail(provisos->error, NO_SPAN, "there is no limit: the values oscillate");
    if (direction == SIGN_POSITIVE && growth.course == COURSE_UNSURE)
        return fail(provisos->error, NO_SPAN,
                    "there is no finite limit: the values oscillate, and are not bounded");
    if (direction == SIGN_POSITIVE)
        *infinite = provisos_suppose(provisos, &growth.coefficient, SIGN_POSITIVE)   ? 1
                    : provisos_suppose(provisos, &growth.coefficient, SIGN_NEGATIVE) ? -1
                                                                                     : 0;
    return *infinite ||
           fail(provisos->error, NO_SPAN, "cannot settle the limit: a sign is undecided");
}

bool formula_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    *infinite = 0;
    /* With constants, terms that cancel in the simplified formula would add needless conditions. */
    if (formula_is_numeric(f) && converges(value, f, provisos))
        return true;
    g_autoptr(Formula) simple =
        formula_require_divisors(f, provisos) ? formula_simplify(f, provisos) : NULL;
    return simple && (converges(value, simple, provisos) ||
                      limit_by_growth(value, infinite, simple, provisos));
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
    return formula_simplify(growth.terms, provisos);
}
