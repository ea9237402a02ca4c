#include "algebra/conditions.h"

static void condition_clear(void *condition) {
    scalar_clear(&((Condition *)condition)->value);
}

Conditions *conditions_new(void) {
    Conditions *conditions = g_array_new(false, false, sizeof(Condition));
    g_array_set_clear_func(conditions, condition_clear);
    return conditions;
}

void conditions_add(Conditions *conditions, const Scalar *value, Signs signs) {
    Condition added = {SCALAR(0), signs};
    g_auto(Rational) content = RATIONAL(0);
    scalar_content(&content, &added.value, value);
    if (fmpq_sgn(&content) < 0)
        added.signs = signs_negated(signs);
    for (guint i = 0; i < conditions->len; i++)
        if (scalar_equal(&condition_at(conditions, i)->value, &added.value)) {
            condition_at(conditions, i)->signs &= added.signs;
            condition_clear(&added);
            return;
        }
    g_array_append_val(conditions, added);
}

void conditions_extend(Conditions *conditions, const Conditions *more) {
    for (guint i = 0; more && i < more->len; i++)
        conditions_add(conditions, &condition_at(more, i)->value, condition_at(more, i)->signs);
}

void conditions_append_key(GString *key, const Conditions *conditions) {
    for (guint i = 0; conditions && i < conditions->len; i++) {
        scalar_append_key(key, &condition_at(conditions, i)->value);
        g_string_append_printf(key, " is %u;", condition_at(conditions, i)->signs);
    }
}

static Conditions *conditions_union(const Conditions *a, const Conditions *b) {
    Conditions *both = conditions_new();
    if (a)
        g_array_append_vals(both, a->data, a->len);
    g_array_append_vals(both, b->data, b->len);
    /* It only borrows the values. */
    g_array_set_clear_func(both, NULL);
    return both;
}

bool conditions_compatible(const Conditions *where, const Conditions *facts) {
    g_autoptr(Conditions) known = conditions_union(facts, where);
    for (guint i = 0; i < where->len; i++)
        if (!(scalar_signs(&condition_at(where, i)->value, known) & condition_at(where, i)->signs))
            return false;
    return true;
}

void conditions_prune(Conditions *where, const Conditions *facts) {
    for (guint i = where->len; i--;) {
        const Condition *own = condition_at(where, i);
        if (own->signs == SIGN_NOT_ZERO || own->signs == SIGN_ZERO)
            continue;
        g_autoptr(Conditions) others = conditions_union(facts, where);
        g_array_remove_index(others, others->len - where->len + i);
        if (!(scalar_signs(&own->value, others) & ~own->signs))
            g_array_remove_index(where, i);
    }
}

/* The factors of something that has the sign of the value. */
static GArray *plain_factors(fmpq *content, const Scalar *value, const Conditions *known) {
    GArray *factors = scalar_factors(content, value);
    g_auto(Scalar) simpler = SCALAR(0);
    for (guint i = factors->len; i--;) {
        Factor *factor = &g_array_index(factors, Factor, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        /* With an exponent that is positive, a power is zero where its base is. */
        if (symbol && symbol->kind == SYMBOL_POWER && !scalar_is_zero(&symbol->argument) &&
            scalar_signs(&symbol->second, known) == SIGN_POSITIVE &&
            !(scalar_signs(&symbol->argument, known) & SIGN_NEGATIVE))
            scalar_set(&simpler, &symbol->argument);
        else if (!scalar_without_powers(&simpler, &factor->base, known))
            continue;
        slong exponent = factor->exponent;
        g_auto(Rational) own = RATIONAL(0);
        g_autoptr(GArray) parts = scalar_factors(&own, &simpler);
        g_array_remove_index(factors, i);
        fmpq_mul_si(content, content, exponent % 2 ? fmpq_sgn(&own) : 1);
        for (guint k = 0; k < parts->len; k++) {
            const Factor *part = &g_array_index(parts, Factor, k);
            g_array_append_vals(factors,
                                &(Factor){scalar_copy(&part->base), part->exponent * exponent}, 1);
        }
    }
    return factors;
}

bool conditions_require(Conditions *where, const Conditions *facts, const Scalar *value,
                        Signs signs) {
    g_autoptr(Conditions) known = conditions_union(facts, where);
    Signs possible = scalar_signs(value, known);
    if (!(possible & signs) || !(possible & ~signs))
        return possible & signs;
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = plain_factors(&content, value, known);
    g_auto(Scalar) open = SCALAR(fmpq_sgn(&content));
    bool strict = !(signs & SIGN_ZERO);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        Signs own = scalar_signs(&factor->base, known);
        bool even = factor->exponent % 2 == 0, one_sided = (own & SIGN_NOT_ZERO) != SIGN_NOT_ZERO;
        bool settled = signs == SIGN_NOT_ZERO ||
                       (strict ? even || one_sided : one_sided && !(own & SIGN_ZERO));
        if (!settled) {
            scalar_mul(&open, &open, &factor->base);
            if (even)
                scalar_mul(&open, &open, &factor->base);
            continue;
        }
        if (own & SIGN_ZERO)
            conditions_add(where, &factor->base, own & SIGN_NOT_ZERO);
        if (!even && !(own & SIGN_POSITIVE))
            scalar_neg(&open, &open);
    }
    if (!scalar_is_rational(&open))
        conditions_add(where, &open, signs);
    return true;
}
