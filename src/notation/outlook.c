#include "notation/outlook.h"

#include "base/each.h"

enum { MOST_TERMS_OF_A_FACT = 3, MOST_TERMS_TO_PROVE = 4, MOST_TERMS_TO_SAMPLE = 8 };

static void add_plain(Conditions *known, const Conditions *conditions) {
    for (guint i = 0; conditions && i < conditions->len; i++) {
        const Condition *own = condition_at(conditions, i);
        if (own->signs != SIGN_NOT_ZERO && scalar_term_count(&own->value) <= MOST_TERMS_OF_A_FACT)
            g_array_append_vals(known, &(Condition){scalar_copy(&own->value), own->signs}, 1);
    }
}

void outlook_set(Field *field, const Conditions *facts, const Conditions *where, bool pi_is_taken) {
    Outlook *outlook = field_outlook(field);
    g_clear_pointer(&outlook->known, g_array_unref);
    g_clear_pointer(&outlook->trees, g_hash_table_unref);
    *outlook = (Outlook){conditions_new(), pi_is_taken, NULL};
    add_plain(outlook->known, facts);
    add_plain(outlook->known, where);
}

/* The signs of symbol - point that a single condition on it leaves. */
static Signs stated_signs(const Symbol *symbol, slong point) {
    const Conditions *known = field_outlook(symbol->field)->known;
    g_auto(Scalar) self = SCALAR(0), gap = SCALAR(0);
    scalar_set_symbol(&self, symbol);
    Signs signs = SIGN_ANY;
    for (guint i = 0; known && i < known->len; i++) {
        const Condition *fact = condition_at(known, i);
        scalar_sub(&gap, &fact->value, &self);
        scalar_add(&gap, &gap, &SCALAR(point));
        if (!scalar_is_rational(&gap))
            continue;
        Signs side = signs_negated(scalar_numeric_signs(&gap));
        if (side == SIGN_ZERO || !(fact->signs & signs_negated(side)))
            signs &= side == SIGN_ZERO ? fact->signs : side;
    }
    return signs;
}

bool symbol_is_probability(const Symbol *symbol) {
    return symbol->kind == SYMBOL_CONSTANT && !(stated_signs(symbol, 0) & SIGN_NEGATIVE) &&
           !(stated_signs(symbol, 1) & SIGN_POSITIVE);
}

static bool is_count(const Symbol *symbol) {
    g_auto(Scalar) self = SCALAR(0);
    scalar_set_symbol(&self, symbol);
    return symbol_names_a_count(symbol) ||
           scalar_is_whole(&self, field_outlook(symbol->field)->known);
}

bool scalar_looks_whole(const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (!is_count(symbol))
            return false;
    g_auto(Scalar) denominator = SCALAR(0);
    scalar_denominator(&denominator, s);
    return scalar_is_one(&denominator);
}

/* A count is large, and n is between it and the other constants. */
static void place_typically(GHashTable *point, const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind == SYMBOL_BOUND) {
            point_set(point, symbol, &SCALAR(100));
        } else if (symbol->name) {
            bool large = is_count(symbol) || !(stated_signs(symbol, 1) & SIGN_NEGATIVE);
            point_set(point, symbol,
                      large ? &SCALAR(g_ascii_isupper(*symbol->name) ? 1000 : 200)
                            : &(Scalar){{3, 5}, NULL});
        } else if (!symbol->numeric) {
            place_typically(point, &symbol->argument);
            place_typically(point, &symbol->second);
        }
    }
}

/* How many more of its coefficients are positive than negative. */
static slong surplus_of_signs(const Scalar *sum) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Integer) coefficient = 0;
    slong surplus = 0;
    for (slong i = 0; i < scalar_term_count(sum); i++) {
        scalar_term(&coefficient, powers, sum, i);
        surplus += fmpz_sgn(&coefficient);
    }
    return surplus;
}

/* The constant term of a longer polynomial in one probability, which is written first; or 0. */
static int sign_at_zero(const Scalar *sum) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(sum);
    g_auto(Rational) offset = RATIONAL(0);
    if (symbols->len == 1 && scalar_term_count(sum) > 2 && symbol_is_probability(symbols->pdata[0]))
        scalar_offset(&offset, sum);
    return fmpq_sgn(&offset);
}

int scalar_orientation(bool *firm, const Scalar *sum) {
    slong surplus = surplus_of_signs(sum), count = scalar_term_count(sum);
    *firm = FLINT_ABS(surplus) == count;
    if (*firm)
        return surplus > 0 ? 1 : -1;
    g_auto(Scalar) shifted = SCALAR(0);
    scalar_add(&shifted, sum, &SCALAR(1));
    /* The commonest bracket needs no search. */
    *firm = scalar_as_symbol(&shifted) && symbol_is_probability(scalar_as_symbol(&shifted));
    if (*firm)
        return -1;
    if (count <= MOST_TERMS_TO_PROVE && !scalar_has_kind(sum, SYMBOL_BOUND) &&
        scalar_is_free(sum)) {
        Signs signs = scalar_signs(sum, field_outlook(scalar_field(sum))->known) & SIGN_NOT_ZERO;
        *firm = signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE;
        if (*firm)
            return signs == SIGN_POSITIVE ? 1 : -1;
    }
    if (sign_at_zero(sum))
        return sign_at_zero(sum);
    if (count > MOST_TERMS_TO_SAMPLE)
        return (surplus > 0) - (surplus < 0);
    g_autoptr(GHashTable) point = point_new();
    g_auto(Ball) ball = ball_zero();
    place_typically(point, sum);
    scalar_enclose_at(&ball, sum, point, FIRST_PRECISION);
    return arb_is_positive(acb_realref(&ball)) - arb_is_negative(acb_realref(&ball));
}
