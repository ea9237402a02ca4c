/* The chain rule through the field's function symbols. */
#include "algebra/elementary.h"
#include "algebra/structure.h"
#include "base/each.h"

static void erf_slope(Scalar *r, Field *field, const Scalar *x) {
    g_auto(Scalar) root = SCALAR(0);
    scalar_clear(r);
    scalar_submul(r, x, x);
    scalar_exp(r, field, r);
    scalar_set_pi(&root, field);
    scalar_sqrt(&root, field, &root);
    scalar_div(r, r, &root);
    scalar_scale(r, r, 2, 1);
}

/* f'(x), for the symbol f(x). */
static void outer_slope(Scalar *r, const Symbol *symbol) {
    const Scalar *x = &symbol->argument;
    g_auto(Scalar) self = SCALAR(0), divisor = SCALAR(1);
    scalar_set_symbol(&self, symbol);
    scalar_set_si(r, symbol->kind == SYMBOL_COS || symbol->kind == SYMBOL_ACOS ? -1 : 1, 1);
    switch (symbol->kind) {
    case SYMBOL_SQRT:
        scalar_scale(&divisor, &self, 2, 1);
        break;
    case SYMBOL_ABS:
        scalar_div(&divisor, x, &self);
        break;
    case SYMBOL_EXP:
        scalar_set(r, &self);
        break;
    case SYMBOL_COS:
    case SYMBOL_SIN:
        (symbol->kind == SYMBOL_COS ? scalar_sin : scalar_cos)(&self, symbol->field, x);
        scalar_mul(r, r, &self);
        break;
    case SYMBOL_LOG:
        scalar_set(&divisor, x);
        break;
    case SYMBOL_ATAN:
        scalar_addmul(&divisor, x, x);
        break;
    case SYMBOL_ACOS:
        scalar_submul(&divisor, x, x);
        scalar_sqrt(&divisor, symbol->field, &divisor);
        break;
    default:
        erf_slope(r, symbol->field, x);
    }
    scalar_div(r, r, &divisor);
}

static void symbol_derivative(Scalar *r, const Symbol *symbol, const Symbol *constant) {
    scalar_set_si(r, symbol == constant, 1);
    if (symbol->numeric || !scalar_mentions(&symbol->argument, constant))
        return;
    g_auto(Scalar) inner = SCALAR(0), real = SCALAR(0), imaginary = SCALAR(0);
    scalar_derivative(&inner, &symbol->argument, constant);
    outer_slope(r, symbol);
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
