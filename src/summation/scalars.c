/* From a scalar to the formula in one of its constants. */
#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"
#include "summation/calls.h"
#include "summation/patches.h"
#include "summation/sequences.h"

typedef struct {
    const Symbol *variable;
    const Provisos *provisos;
} Translation;

/* gamma(n) has no value at 0, where n*gamma(n) has one. Such a symbol is read as a factorial. */
static bool is_read_as_factorial(const Symbol *symbol, const Symbol *variable) {
    g_auto(Scalar) start = SCALAR(0);
    return symbol->kind == SYMBOL_GAMMA && scalar_mentions(&symbol->argument, variable) &&
           scalar_specialise(&start, &symbol->argument, variable, &SCALAR(0)) &&
           scalar_is_zero(&start);
}

static Formula *of_symbol(const Symbol *symbol, const Translation *translation) {
    const Provisos *provisos = translation->provisos;
    g_auto(Scalar) first = SCALAR(0), second = SCALAR(0);
    bool power = symbol_get_power(&first, &second, symbol);
    const Function *function = function_of_kind(symbol->kind);
    if (!power && !function->name) {
        fail(provisos->error, NO_SPAN, "this cannot be written as a formula in n");
        return NULL;
    }
    g_autoptr(GPtrArray) arguments = formula_array_new();
    for (int i = 0; i < 1 + (power || function->pair); i++) {
        const Scalar *own[] = {&symbol->argument, &symbol->second, &first, &second};
        g_ptr_array_add(arguments,
                        formula_of_scalar(own[2 * power + i], translation->variable, provisos));
        if (!arguments->pdata[i])
            return NULL;
    }
    if (power)
        return formula_raise(arguments->pdata[0], arguments->pdata[1], provisos);
    return formula_call(is_read_as_factorial(symbol, translation->variable) ? "factorial"
                                                                            : function->name,
                        arguments, provisos);
}

/* A symbol other than the variable that depends on it, or NULL. */
static const Symbol *varying_function(const Scalar *s, const Symbol *variable) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (scalar_mentions(&symbol->argument, variable) ||
            scalar_mentions(&symbol->second, variable))
            return symbol;
    return NULL;
}

static Formula *of_rational(const Scalar *s, const Translation *translation) {
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
    if (scalar_is_zero(s))
        return formula_constant(s);
    rational_split(&top, &bottom, s, translation->variable);
    Formula *f = formula_of(sequence_term(&top, &SCALAR(1)));
    return bottom.length > 1 ? formula_div(f, formula_of(sequence_term(&bottom, &SCALAR(1)))) : f;
}

/* As a polynomial in one function of the variable, over another. */
static Formula *translate(const Scalar *s, const Translation *translation) {
    const Symbol *symbol = varying_function(s, translation->variable);
    if (!symbol)
        return of_rational(s, translation);
    g_autoptr(Formula) function = of_symbol(symbol, translation);
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
    rational_split(&top, &bottom, s, symbol);
    Formula *sides[2] = {NULL, NULL};
    for (int side = 0; function && side < 1 + (bottom.length > 1); side++) {
        const Univariate *polynomial = side ? &bottom : &top;
        g_autoptr(GPtrArray) terms = formula_array_new();
        for (int k = polynomial->length; k--;) {
            const Scalar *coefficient = &polynomial->coefficients[k];
            if (scalar_is_zero(coefficient))
                continue;
            Formula *term = translate(coefficient, translation);
            if (!term)
                return formula_mul(sides[0], NULL);
            g_ptr_array_add(terms,
                            k ? formula_mul(term, formula_power(formula_ref(function), k)) : term);
        }
        sides[side] = formula_combine(FORMULA_SUM, g_steal_pointer(&terms));
    }
    return sides[1] ? formula_div(sides[0], sides[1]) : sides[0];
}

/* The exponent of a power in s whose base and exponent both vary. */
static bool find_varying_power(Scalar *exponent, const Scalar *s, const Symbol *variable) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) base = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols)
        if (symbol_get_power(&base, exponent, symbol) && scalar_mentions(&base, variable) &&
            scalar_mentions(exponent, variable))
            return true;
    return false;
}

/* The field keeps (1 - 1/n)^n as (-1)^n*(1 - n)^n/n^n. This joins the bases of one term again. */
static Formula *with_joined_powers(const Scalar *term, const Translation *translation) {
    g_auto(Scalar) wanted = SCALAR(0), joined = SCALAR(1), rest = scalar_copy(term),
                   base = SCALAR(0), exponent = SCALAR(0);
    if (!find_varying_power(&wanted, term, translation->variable))
        return translate(term, translation);
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, term);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        const Symbol *symbol = scalar_as_symbol(&factor->base);
        if (!symbol || !symbol_get_power(&base, &exponent, symbol) ||
            !scalar_equal(&exponent, &wanted))
            continue;
        scalar_pow(&base, &base, factor->exponent);
        scalar_mul(&joined, &joined, &base);
        scalar_pow(&base, &factor->base, factor->exponent);
        scalar_div(&rest, &rest, &base);
    }
    g_autoptr(Formula) below = translate(&joined, translation),
                       above = below ? translate(&wanted, translation) : NULL;
    Formula *power = above ? formula_raise(below, above, translation->provisos) : NULL;
    return power ? formula_mul(translate(&rest, translation), power) : NULL;
}

/* A joined base may have a pole at 0, where the scalar has none. */
static Formula *by_terms(const Scalar *s, const Translation *translation) {
    g_autoptr(GArray) summands = scalar_summands(s), first = scalar_array_new(1);
    g_autoptr(GPtrArray) terms = formula_array_new();
    for (guint i = 0; i < summands->len; i++) {
        g_ptr_array_add(terms, with_joined_powers(scalar_at(summands, i), translation));
        if (!terms->pdata[i])
            return NULL;
    }
    g_autoptr(Formula) f = formula_combine(FORMULA_SUM, g_steal_pointer(&terms));
    return scalar_specialise(scalar_at(first, 0), s, translation->variable, &SCALAR(0))
               ? formula_with_first(f, first, 0, translation->provisos)
               : g_steal_pointer(&f);
}

Formula *formula_of_scalar(const Scalar *s, const Symbol *variable, const Provisos *provisos) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) value = scalar_copy(s), lowered = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols)
        if (is_read_as_factorial(symbol, variable)) {
            scalar_set_symbol(&lowered, symbol);
            scalar_div(&lowered, &lowered, &symbol->argument);
            scalar_substitute(&value, &value, symbol, &lowered);
        }
    return (find_varying_power(&lowered, &value, variable) ? by_terms : translate)(
        &value, &(Translation){variable, provisos});
}
