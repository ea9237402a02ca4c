/* The chain rule through the field's function symbols. */
#include "algebra/elementary.h"
#include "algebra/functions.h"
#include "algebra/structure.h"
#include "base/each.h"

static void symbol_derivative(Scalar *r, const Symbol *symbol, const Symbol *constant) {
    scalar_set_si(r, symbol == constant, 1);
    if (symbol->numeric || !function_of_kind(symbol->kind)->slope ||
        !scalar_mentions(&symbol->argument, constant))
        return;
    g_auto(Scalar) inner = SCALAR(0), real = SCALAR(0), imaginary = SCALAR(0);
    scalar_derivative(&inner, &symbol->argument, constant);
    function_of_kind(symbol->kind)->slope(r, symbol->field, &symbol->argument, &symbol->second);
    scalar_mul(r, r, &inner);
    scalar_complex_parts(&real, &imaginary, r);
    scalar_set(r, symbol->kind == SYMBOL_ERF_IMAGINARY ? &imaginary : &real);
}

void scalar_derivative(Scalar *r, const Scalar *s, const Symbol *constant) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_autoptr(GArray) partials = scalar_array_new(symbols->len);
    g_auto(Scalar) slope = SCALAR(0);
    /* All partials first: a slope can add a rule that retires one of the symbols. */
    for (guint i = 0; i < symbols->len; i++)
        scalar_partial(scalar_at(partials, i), s, symbols->pdata[i]);
    scalar_clear(r);
    for (guint i = 0; i < symbols->len; i++) {
        symbol_derivative(&slope, symbols->pdata[i], constant);
        scalar_addmul(r, scalar_at(partials, i), &slope);
    }
}

bool scalar_is_smooth(const Scalar *s, const Symbol *constant) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (scalar_mentions(&symbol->second, constant) ||
            (!function_of_kind(symbol->kind)->slope &&
             scalar_mentions(&symbol->argument, constant) && !symbol->numeric) ||
            (symbol->kind == SYMBOL_FLOOR && scalar_mentions(&symbol->argument, constant)) ||
            !scalar_is_smooth(&symbol->argument, constant))
            return false;
    return true;
}
