#include "query/limit.h"

#include "base/each.h"
#include "query/growth.h"
#include "query/peaks.h"
#include "query/simplify.h"
#include "query/value.h"

/* The limit needs no condition that keeps decaying roots apart: it is continuous in them. */
static bool sequence_converges(Scalar *value, const Sequence *s, const Domain *domain) {
    scalar_clear(value);
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        bool level = component->factor.length == 2 && component->weights->len == 1 &&
                     scalar_equal(&component->factor.coefficients[0], &SCALAR(-1));
        if (level)
            scalar_set(value, &univariate_at(component->weights, 0)->coefficients[0]);
        else if (!roots_within(component, &SCALAR(1), domain))
            return false;
    }
    domain_require_defined(domain, value);
    return true;
}

/* Each operation is continuous wherever it is defined. */
static bool operands_converge(Scalar *value, const Formula *f, const Domain *domain) {
    if (f->sequence)
        return sequence_converges(value, f->sequence, domain);
    g_autoptr(GArray) operands = scalar_array_new(f->parts->len);
    FOR_EACH (const Formula, part, f->parts)
        if (!operands_converge(scalar_at(operands, part_index), part, domain))
            return false;
    return formula_operate(value, f, operands, domain);
}

/* Leaves the conditions alone unless it succeeds. */
static bool converges(Scalar *value, const Formula *f, const Domain *domain) {
    g_autoptr(Conditions) trial = conditions_new();
    conditions_extend(trial, domain->where);
    if (!operands_converge(value, f, &(Domain){domain->field, domain->facts, trial, NULL}))
        return false;
    conditions_extend(domain->where, trial);
    return true;
}

/* Whether n^power * base^n falls, stays or rises. */
static Signs trend(const Growth *growth, const Domain *domain) {
    if (!growth->measured)
        return scalar_is_zero(&growth->base) ? SIGN_NEGATIVE : SIGN_POSITIVE;
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, &growth->base, &SCALAR(1));
    if (scalar_vanishes(&gap) == TRUTH_YES)
        return scalar_numeric_signs(&growth->power);
    if (domain_suppose(domain, &gap, SIGN_NEGATIVE))
        return SIGN_NEGATIVE;
    return domain_suppose(domain, &gap, SIGN_POSITIVE) ? SIGN_POSITIVE : SIGN_ANY;
}

static bool limit_by_growth(Scalar *value, int *infinite, const Formula *f, const Domain *domain) {
    g_auto(Growth) growth = GROWTH_ZERO;
    if (!formula_growth(&growth, f, domain))
        return false;
    Signs direction = growth.course == COURSE_ZERO ? SIGN_NEGATIVE : trend(&growth, domain);
    scalar_clear(value);
    if (direction == SIGN_NEGATIVE)
        return true;
    if (direction == SIGN_ZERO && growth.course == COURSE_STEADY) {
        scalar_set(value, &growth.coefficient);
        return true;
    }
    if (direction == SIGN_ZERO || (direction == SIGN_POSITIVE && growth.course == COURSE_SWINGS))
        return fail(domain->error, NO_SPAN, "there is no limit: the values oscillate");
    if (direction == SIGN_POSITIVE && growth.course == COURSE_UNSURE)
        return fail(domain->error, NO_SPAN,
                    "there is no finite limit: the values oscillate, and are not bounded");
    if (direction == SIGN_POSITIVE)
        *infinite = domain_suppose(domain, &growth.coefficient, SIGN_POSITIVE)   ? 1
                    : domain_suppose(domain, &growth.coefficient, SIGN_NEGATIVE) ? -1
                                                                                 : 0;
    return *infinite ||
           fail(domain->error, NO_SPAN, "cannot settle the limit: a sign is undecided");
}

bool formula_limit(Scalar *value, int *infinite, const Formula *f, const Domain *domain) {
    *infinite = 0;
    /* With constants, terms that cancel in the simplified formula would add needless conditions. */
    if (formula_is_numeric(f) && converges(value, f, domain))
        return true;
    g_autoptr(Formula) simple =
        formula_require_divisors(f, domain) ? formula_simplify(f, domain) : NULL;
    return simple &&
           (converges(value, simple, domain) || limit_by_growth(value, infinite, simple, domain));
}

static bool require_finite_parts(const Formula *f, const Domain *domain) {
    FOR_EACH (const Formula, part, f->parts)
        if (!require_finite_parts(part, domain))
            return false;
    g_auto(Scalar) value = SCALAR(0);
    return !f->sequence || converges(&value, f, domain) ||
           fail(domain->error, NO_SPAN, "a moment that this needs has no finite limit");
}

bool formula_limit_of_parts(Scalar *value, int *infinite, const Formula *f, const Domain *domain) {
    *infinite = 0;
    return converges(value, f, domain) || (formula_limit(value, infinite, f, domain) &&
                                           (*infinite || require_finite_parts(f, domain)));
}

Formula *formula_leading(const Formula *f, const Domain *domain) {
    g_autoptr(Formula) simple =
        formula_require_divisors(f, domain) ? formula_simplify(f, domain) : NULL;
    g_auto(Growth) growth = GROWTH_ZERO;
    if (!simple || !formula_growth(&growth, simple, domain))
        return NULL;
    if (!growth.terms) {
        fail(domain->error, NO_SPAN, "the leading term oscillates, and has no formula of its own");
        return NULL;
    }
    return formula_simplify(growth.terms, domain);
}
