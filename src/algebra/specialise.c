/* Putting values for constants, through every function of them. */
#include "algebra/functions.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "base/each.h"

enum { FARTHEST_POLE = 1000 };

static bool is_touched(const Scalar *s, GHashTable *point) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (!symbol->numeric &&
            (g_hash_table_contains(point, symbol) || is_touched(&symbol->argument, point) ||
             is_touched(&symbol->second, point)))
            return true;
    return false;
}

static bool specialise_symbol(Scalar *r, const Symbol *symbol, GHashTable *point) {
    const Scalar *value = g_hash_table_lookup(point, symbol);
    scalar_set_symbol(r, symbol);
    if (value || !is_touched(r, point)) {
        scalar_set(r, value ? value : r);
        return true;
    }
    g_auto(Scalar) x = scalar_copy(&symbol->argument), y = scalar_copy(&symbol->second);
    /* As a power, p^a has a value at p = 0, and at an integer a for a negative p. */
    bool is_power = symbol->kind == SYMBOL_EXP && symbol_get_power(&x, &y, symbol);
    return scalar_specialise_at(&x, &x, point) && scalar_specialise_at(&y, &y, point) &&
           (is_power ? scalar_real_power(r, symbol->field, &x, &y)
                     : function_apply(r, function_of_kind(symbol->kind), symbol->field, &x, &y));
}

/* All symbols at once, since a value may hold any of them. False beyond the size limit. */
static bool evaluate_numerator(Scalar *r, const Scalar *s, GPtrArray *symbols,
                               const GArray *values) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Scalar) term = SCALAR(0), power = SCALAR(0);
    for (slong t = 0; t < scalar_term_count(s); t++) {
        scalar_clear(&term);
        scalar_term(fmpq_numref(&term.rational), powers, s, t);
        for (guint i = 0, place = 0; i < powers->len; i++) {
            SymbolPower own = g_array_index(powers, SymbolPower, i);
            g_ptr_array_find(symbols, own.symbol, &place);
            if (!scalar_pow_fits(scalar_at(values, place), &(fmpz){own.exponent}))
                return false;
            scalar_pow(&power, scalar_at(values, place), own.exponent);
            scalar_mul(&term, &term, &power);
        }
        scalar_add(r, r, &term);
    }
    return true;
}

/* Writes each gamma that the point puts on a pole through one that it does not. The pole is then
 * in a rational factor, which may cancel, as in (1 - k)*gamma(1 - k) at k = 1. */
static void expose_poles(Scalar *s, GHashTable *point) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) x = SCALAR(0), divisor = SCALAR(0);
    slong pole;
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_GAMMA || !scalar_specialise_at(&x, &symbol->argument, point) ||
            !scalar_get_si(&pole, &x, 1 - FARTHEST_POLE, 0))
            continue;
        scalar_rising(&divisor, symbol->field, &symbol->argument, &SCALAR(1 - pole));
        scalar_add(&x, &symbol->argument, &SCALAR(1 - pole));
        scalar_set_symbol(&x, field_function(symbol->field, SYMBOL_GAMMA, &x));
        scalar_div(&x, &x, &divisor);
        scalar_substitute(s, s, symbol, &x);
    }
}

bool scalar_specialise_at(Scalar *r, const Scalar *s, GHashTable *point) {
    if (!is_touched(s, point)) {
        scalar_set(r, s);
        return true;
    }
    g_auto(Scalar) numerator = scalar_copy(s), denominator = SCALAR(0);
    expose_poles(&numerator, point);
    g_autoptr(GPtrArray) symbols = scalar_symbols(&numerator);
    scalar_denominator(&denominator, &numerator);
    scalar_numerator(&numerator, &numerator);
    g_autoptr(GArray) values = scalar_array_new(symbols->len);
    FOR_EACH (const Symbol, symbol, symbols)
        if (!specialise_symbol(scalar_at(values, symbol_index), symbol, point))
            return false;
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0);
    if (!evaluate_numerator(&top, &numerator, symbols, values) ||
        !evaluate_numerator(&bottom, &denominator, symbols, values) ||
        scalar_vanishes(&bottom) != TRUTH_NO)
        return false;
    scalar_div(r, &top, &bottom);
    return true;
}

bool scalar_specialise(Scalar *r, const Scalar *s, const Symbol *constant, const Scalar *value) {
    g_autoptr(GHashTable) point = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(point, (void *)constant, (void *)value);
    return scalar_specialise_at(r, s, point);
}
