#include "integration/integrator.h"

#include "algebra/elementary.h"
#include "base/each.h"
#include "integration/forms.h"

enum { TYPICAL_WIDTH = 1000 };

static void free_scalar(void *scalar) {
    scalar_clear(scalar);
    g_free(scalar);
}

Integrator *integrator_new(Ring *ring, const Conditions *facts, Conditions *where,
                           bool *used_facts) {
    Integrator *integrator = g_new0(Integrator, 1);
    integrator->ring = ring;
    integrator->facts = facts;
    integrator->where = where;
    integrator->used_facts = used_facts;
    integrator->dummies = g_ptr_array_new();
    integrator->differentials = g_ptr_array_new();
    integrator->simplified = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    integrator->typical = g_hash_table_new_full(NULL, NULL, NULL, free_scalar);
    return integrator;
}

void integrator_free(Integrator *integrator) {
    if (!integrator)
        return;
    g_clear_pointer(&integrator->trouble, error_free);
    g_ptr_array_unref(integrator->dummies);
    g_ptr_array_unref(integrator->differentials);
    g_hash_table_unref(integrator->simplified);
    g_hash_table_unref(integrator->typical);
    g_free(integrator);
}

Error **integrator_error(Integrator *integrator) {
    return integrator->trouble ? NULL : &integrator->trouble;
}

const Atom *integrator_dummy(Integrator *integrator, const Poly *p) {
    FOR_EACH (const Atom, differential, integrator->differentials)
        if (!poly_mentions(p, differential))
            return integrator->dummies->pdata[differential_index];
    g_autofree char *name = g_strdup_printf("du'%u", integrator->dummies->len + 1);
    const Atom *dummy = ring_variable(integrator->ring, name + 1);
    g_ptr_array_add(integrator->dummies, (void *)dummy);
    g_ptr_array_add(integrator->differentials, (void *)ring_variable(integrator->ring, name));
    return dummy;
}

const Atom *integrator_differential(const Integrator *integrator, const Atom *atom) {
    guint index;
    return g_ptr_array_find(integrator->dummies, atom, &index)
               ? integrator->differentials->pdata[index]
               : NULL;
}

int integrator_dimension(const Integrator *integrator, const Poly *p) {
    int count = 0;
    FOR_EACH (const Atom, differential, integrator->differentials)
        count += poly_mentions(p, differential);
    return count;
}

bool integrator_mentions_dummy(const Integrator *integrator, const Poly *p) {
    FOR_EACH (const Atom, dummy, integrator->dummies)
        if (poly_mentions(p, dummy))
            return true;
    return false;
}

bool integrator_is_atomless(const Integrator *integrator, const Poly *p) {
    bool only_dummies = true, varies = false;
    FOR_TERMS (term, p) {
        bool is_certain = scalar_is_numeric(&term->coefficient);
        varies |= term->monomial && is_certain;
        FOR_POWERS (power, term->monomial) {
            bool is_dummy = integrator_differential(integrator, power->atom);
            only_dummies &= is_dummy;
            if (!is_dummy || !is_certain || term->monomial->length > 1)
                continue;
            g_autoptr(GArray) parts = poly_by_powers(p, power->atom);
            if (parts && poly_is_constant(poly_at(parts, power->exponent)))
                return true;
        }
    }
    return only_dummies && varies;
}

/* Between 1 and 2, rising with the first letter, and unlike that of another name. */
static void set_typical(Integrator *integrator, const Symbol *constant, slong numerator,
                        ulong denominator) {
    enum { LETTER = 1009, LETTERS = 256 };
    Scalar value = SCALAR(0);
    scalar_set_si(
        &value, (LETTERS + (guchar)*constant->name) * LETTER + g_str_hash(constant->name) % LETTER,
        (ulong)LETTERS * LETTER);
    scalar_scale(&value, &value, numerator, denominator);
    g_hash_table_insert(integrator->typical, (void *)constant, g_memdup2(&value, sizeof value));
}

void integrator_note_width(Integrator *integrator, const Scalar *width) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(width);
    g_auto(Scalar) slope = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_CONSTANT)
            continue;
        scalar_partial(&slope, width, symbol);
        bool widens = scalar_numeric_signs(&slope) != SIGN_NEGATIVE;
        set_typical(integrator, symbol, widens ? TYPICAL_WIDTH : 1, widens ? 1 : TYPICAL_WIDTH);
    }
    integrator_require_positive(integrator, width);
}

static bool is_typically_positive(Integrator *integrator, const Scalar *value) {
    FOR_EACH (const Symbol, symbol, field_symbols(ring_field(integrator->ring)))
        if (symbol->kind == SYMBOL_CONSTANT && !g_hash_table_contains(integrator->typical, symbol))
            set_typical(integrator, symbol, 1, 8);
    g_auto(Ball) ball = ball_zero();
    scalar_enclose_at(&ball, value, integrator->typical, FIRST_PRECISION);
    return arb_is_positive(acb_realref(&ball));
}

static Conditions *known_conditions(const Integrator *integrator) {
    Conditions *known = conditions_new();
    conditions_extend(known, integrator->facts);
    conditions_extend(known, integrator->where);
    return known;
}

static Signs known_signs(Integrator *integrator, const Scalar *value) {
    if (scalar_is_numeric(value)) {
        Signs signs = scalar_numeric_signs(value);
        return signs == SIGN_ANY && scalar_vanishes(value) == TRUTH_YES ? SIGN_ZERO : signs;
    }
    *integrator->used_facts = true;
    g_autoptr(Conditions) known = known_conditions(integrator);
    return scalar_signs(value, known);
}

static bool try_to_require(Integrator *integrator, const Scalar *value, Signs signs) {
    if (scalar_is_numeric(value))
        return false;
    g_autoptr(Conditions) known = known_conditions(integrator);
    conditions_add(known, value, signs);
    return conditions_witnessed(known, value) &&
           conditions_require(integrator->where, integrator->facts, value, signs);
}

/* Whether the value is positive, or else has one of the other signs. */
static bool settle(Integrator *integrator, const Scalar *value, bool preferred, Signs other) {
    if (try_to_require(integrator, value, preferred ? SIGN_POSITIVE : other))
        return preferred;
    if (try_to_require(integrator, value, preferred ? other : SIGN_POSITIVE))
        return !preferred;
    Error **error = integrator_error(integrator);
    fail(error, NO_SPAN, "the outcome of a comparison of constants cannot be decided");
    return error_hint(error, "give them values with 'with' or 'set', or bound them with 'assume'");
}

int integrator_sign(Integrator *integrator, const Scalar *value) {
    Signs signs = known_signs(integrator, value);
    if (signs == SIGN_ZERO)
        return 0;
    if (signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE)
        return signs == SIGN_POSITIVE ? 1 : -1;
    return settle(integrator, value, is_typically_positive(integrator, value), SIGN_NEGATIVE) ? 1
                                                                                              : -1;
}

bool integrator_is_positive(Integrator *integrator, const Scalar *value) {
    Signs signs = known_signs(integrator, value);
    if (signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE))
        return signs == SIGN_POSITIVE;
    return settle(integrator, value, is_typically_positive(integrator, value), SIGN_NOT_POSITIVE);
}

bool integrator_require_positive(Integrator *integrator, const Scalar *value) {
    Signs signs = known_signs(integrator, value);
    if (signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE))
        return signs == SIGN_POSITIVE;
    return settle(integrator, value, true, SIGN_NOT_POSITIVE);
}

bool integrator_require_divisor(Integrator *integrator, const Scalar *value) {
    if (!(known_signs(integrator, value) & SIGN_ZERO))
        return true;
    return scalar_vanishes(value) == TRUTH_NO &&
           conditions_require(integrator->where, integrator->facts, value, SIGN_NOT_ZERO);
}

/* A factor of known sign gets a root of its own, so that such roots meet and cancel. */
void integrator_sqrt(Scalar *r, Integrator *integrator, const Scalar *value) {
    Field *field = ring_field(integrator->ring);
    if (scalar_is_numeric(value)) {
        scalar_sqrt(r, field, value);
        return;
    }
    g_auto(Scalar) rest = SCALAR(0), part = SCALAR(0);
    g_autoptr(GArray) factors = scalar_factors(&rest.rational, value);
    scalar_set_si(r, 1, 1);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        Signs signs = known_signs(integrator, &factor->base) & SIGN_NOT_ZERO;
        scalar_scale(&part, &factor->base, signs == SIGN_NEGATIVE ? -1 : 1, 1);
        if (signs == SIGN_NEGATIVE && factor->exponent % 2)
            scalar_neg(&rest, &rest);
        if (signs != SIGN_NOT_ZERO)
            scalar_sqrt(&part, field, &part);
        scalar_pow(&part, &part, factor->exponent);
        scalar_mul(signs == SIGN_NOT_ZERO ? &rest : r, signs == SIGN_NOT_ZERO ? &rest : r, &part);
    }
    scalar_sqrt(&rest, field, &rest);
    scalar_mul(r, r, &rest);
    g_autoptr(Conditions) known = known_conditions(integrator);
    scalar_resolve(r, known);
}
