#include "algebra/structure.h"

#include <string.h>

#include "algebra/quotient.h"
#include "base/each.h"

/* A scalar may be older than a rule. */
static Scalar refreshed(const Scalar *s) {
    Scalar copy = scalar_copy(s);
    scalar_apply_rules(&copy);
    return copy;
}

void scalar_numerator(Scalar *r, const Scalar *s) {
    g_auto(Scalar) fresh = refreshed(s);
    if (fresh.quotient)
        scalar_set_polynomial(r, NUMERATOR(&fresh), fresh.quotient->context);
    else
        scalar_set_integer(r, fmpq_numref(&fresh.rational));
}

void scalar_denominator(Scalar *r, const Scalar *s) {
    g_auto(Scalar) fresh = refreshed(s);
    if (fresh.quotient)
        scalar_set_polynomial(r, DENOMINATOR(&fresh), fresh.quotient->context);
    else
        scalar_set_integer(r, fmpq_denref(&fresh.rational));
}

bool scalar_is_polynomial(const Scalar *s) {
    return !s->quotient || fmpz_mpoly_is_fmpz(DENOMINATOR(s), s->quotient->context->flint);
}

void scalar_content(fmpq *content, Scalar *primitive, const Scalar *s) {
    g_auto(Scalar) fresh = refreshed(s), divisor = SCALAR(0);
    if (!fresh.quotient) {
        fmpq_set(content, &fresh.rational);
        scalar_set_si(primitive, 1, 1);
        return;
    }
    _fmpz_vec_content(fmpq_numref(content), NUMERATOR(&fresh)->coeffs, NUMERATOR(&fresh)->length);
    _fmpz_vec_content(fmpq_denref(content), DENOMINATOR(&fresh)->coeffs,
                      DENOMINATOR(&fresh)->length);
    if (fmpz_sgn(NUMERATOR(&fresh)->coeffs) < 0)
        fmpq_neg(content, content);
    scalar_set_rational(&divisor, content);
    scalar_div(primitive, &fresh, &divisor);
}

GPtrArray *scalar_symbols(const Scalar *s) {
    GPtrArray *found = g_ptr_array_new();
    g_auto(Scalar) fresh = refreshed(s);
    if (!fresh.quotient)
        return found;
    const FlintContext *context = fresh.quotient->context;
    g_autofree int *used = g_new0(int, context->width);
    fmpz_mpoly_q_used_vars(used, fresh.quotient->value, context->flint);
    for (int i = 0; i < context->width; i++)
        if (used[i])
            g_ptr_array_add(found, field_symbols(context->field)->pdata[i]);
    return found;
}

const Symbol *scalar_as_symbol(const Scalar *s) {
    if (!s->quotient || !fmpz_mpoly_is_gen(NUMERATOR(s), -1, s->quotient->context->flint) ||
        !fmpz_mpoly_is_one(DENOMINATOR(s), s->quotient->context->flint))
        return NULL;
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    return symbols->len == 1 ? symbols->pdata[0] : NULL;
}

typedef bool (*SymbolTest)(const Symbol *symbol, const void *data);

static bool any_symbol(const Scalar *s, SymbolTest test, const void *data) {
    if (!s->quotient)
        return false;
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        if (test(symbol, data))
            return true;
    return false;
}

static bool mentions(const Symbol *symbol, const void *wanted) {
    return symbol == wanted ||
           (symbol->kind != SYMBOL_ROOT && (scalar_mentions(&symbol->argument, wanted) ||
                                            scalar_mentions(&symbol->second, wanted)));
}

bool scalar_mentions(const Scalar *s, const Symbol *symbol) {
    return any_symbol(s, mentions, symbol);
}

static bool is_of_kind(const Symbol *symbol, const void *kind) {
    return symbol->kind == *(const SymbolKind *)kind;
}

bool scalar_has_kind(const Scalar *s, SymbolKind kind) {
    return any_symbol(s, is_of_kind, &kind);
}

static bool is_symbolic(const Symbol *symbol, G_GNUC_UNUSED const void *unused) {
    return !symbol->numeric;
}

bool scalar_is_numeric(const Scalar *s) {
    return !any_symbol(s, is_symbolic, NULL);
}

static bool is_function(const Symbol *symbol, G_GNUC_UNUSED const void *unused) {
    return !symbol->name;
}

bool scalar_is_free(const Scalar *s) {
    return !any_symbol(s, is_function, NULL);
}

slong scalar_degree(const Scalar *s) {
    if (!s->quotient)
        return 0;
    const fmpz_mpoly_ctx_struct *flint = s->quotient->context->flint;
    slong above = fmpz_mpoly_total_degree_si(NUMERATOR(s), flint);
    slong below = fmpz_mpoly_total_degree_si(DENOMINATOR(s), flint);
    return MAX(above, below);
}

slong scalar_term_count(const Scalar *s) {
    return s->quotient ? NUMERATOR(s)->length : !scalar_is_zero(s);
}

void scalar_term(fmpz *coefficient, GArray *powers, const Scalar *s, slong index) {
    g_array_set_size(powers, 0);
    if (!s->quotient) {
        fmpz_set(coefficient, fmpq_numref(&s->rational));
        return;
    }
    const FlintContext *context = s->quotient->context;
    g_autofree slong *exponents = g_new(slong, context->width);
    fmpz_set(coefficient, NUMERATOR(s)->coeffs + index);
    fmpz_mpoly_get_term_exp_si(exponents, NUMERATOR(s), index, context->flint);
    for (int i = 0; i < context->width; i++)
        if (exponents[i]) {
            SymbolPower power = {field_symbols(context->field)->pdata[i], exponents[i]};
            g_array_append_val(powers, power);
        }
}

void scalar_common_term(Scalar *r, const Scalar *polynomial) {
    if (!polynomial->quotient) {
        scalar_set(r, polynomial);
        return;
    }
    Quotient *term = quotient_new(polynomial->quotient->context);
    fmpz_mpoly_term_content(fmpz_mpoly_q_numref(term->value), NUMERATOR(polynomial),
                            term->context->flint);
    scalar_set_quotient(r, term);
}

GArray *scalar_summands(const Scalar *s) {
    g_auto(Scalar) fresh = refreshed(s), denominator = SCALAR(0);
    GArray *summands = scalar_array_new((guint)scalar_term_count(&fresh));
    scalar_denominator(&denominator, &fresh);
    for (guint i = 0; i < summands->len; i++) {
        Scalar *summand = scalar_at(summands, i);
        if (!fresh.quotient) {
            scalar_set(summand, &fresh);
            break;
        }
        Quotient *term = quotient_new(fresh.quotient->context);
        fmpz_mpoly_get_term(fmpz_mpoly_q_numref(term->value), NUMERATOR(&fresh), i,
                            term->context->flint);
        scalar_set_quotient(summand, term);
        scalar_div(summand, summand, &denominator);
    }
    return summands;
}

void scalar_offset(fmpq *offset, const Scalar *s) {
    g_auto(Scalar) fresh = refreshed(s);
    fmpq_set(offset, &fresh.rational);
    if (!fresh.quotient)
        return;
    const FlintContext *context = fresh.quotient->context;
    g_autofree ulong *leading = g_new(ulong, context->width);
    fmpz_mpoly_get_term_exp_ui(leading, DENOMINATOR(&fresh), 0, context->flint);
    fmpz_mpoly_get_coeff_fmpz_ui(fmpq_numref(offset), NUMERATOR(&fresh), leading, context->flint);
    fmpq_div_fmpz(offset, offset, DENOMINATOR(&fresh)->coeffs);
}

void scalar_add_constants(GPtrArray *constants, const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind == SYMBOL_CONSTANT) {
            array_include(constants, symbol);
        } else if (!symbol->numeric) {
            scalar_add_constants(constants, &symbol->argument);
            scalar_add_constants(constants, &symbol->second);
        }
    }
}

static void factor_clear(void *factor) {
    scalar_clear(&((Factor *)factor)->base);
}

static void add_factors(GArray *factors, fmpz *content, const fmpz_mpoly_t polynomial,
                        const FlintContext *context, slong sign) {
    fmpz_mpoly_factor_t found;
    fmpz_mpoly_factor_init(found, context->flint);
    if (!fmpz_mpoly_factor(found, polynomial, context->flint))
        g_error("FLINT could not factor a polynomial");
    fmpz_set(content, found->constant);
    for (slong i = 0; i < found->num; i++) {
        Factor factor = {SCALAR(0), sign * fmpz_get_si(found->exp + i)};
        scalar_set_polynomial(&factor.base, found->poly + i, context);
        g_array_append_val(factors, factor);
    }
    fmpz_mpoly_factor_clear(found, context->flint);
}

GArray *scalar_factors(fmpq *content, const Scalar *s) {
    GArray *factors = g_array_new(false, false, sizeof(Factor));
    g_array_set_clear_func(factors, factor_clear);
    g_auto(Scalar) fresh = refreshed(s);
    fmpq_set(content, &fresh.rational);
    if (fresh.quotient) {
        add_factors(factors, fmpq_numref(content), NUMERATOR(&fresh), fresh.quotient->context, 1);
        add_factors(factors, fmpq_denref(content), DENOMINATOR(&fresh), fresh.quotient->context,
                    -1);
        fmpq_canonicalise(content);
    }
    return factors;
}

/* Of two polynomials with integer coefficients. No rule applies, since no degree grows. */
static void polynomial_gcd(Scalar *r, const Scalar *a, const Scalar *b) {
    if (a->quotient && b->quotient) {
        const FlintContext *context = quotient_common_context(a->quotient, b->quotient);
        Quotient *gcd = quotient_new(context);
        if (!fmpz_mpoly_gcd(fmpz_mpoly_q_numref(gcd->value), NUMERATOR(a), NUMERATOR(b),
                            context->flint))
            fmpz_mpoly_q_one(gcd->value, context->flint);
        scalar_set_quotient(r, gcd);
        return;
    }
    g_auto(Rational) first = RATIONAL(0), second = RATIONAL(0);
    g_auto(Scalar) unused = SCALAR(0);
    scalar_content(&first, &unused, a);
    scalar_content(&second, &unused, b);
    fmpq_gcd(&first, &first, &second);
    scalar_set_rational(r, &first);
}

void scalar_gcd(Scalar *r, const Scalar *a, const Scalar *b) {
    if (scalar_is_zero(a) || scalar_is_zero(b)) {
        scalar_add(r, a, b);
        return;
    }
    g_auto(Scalar) top = SCALAR(0), x = SCALAR(0), y = SCALAR(0);
    scalar_numerator(&x, a);
    scalar_numerator(&y, b);
    polynomial_gcd(&top, &x, &y);
    scalar_denominator(&x, a);
    scalar_denominator(&y, b);
    polynomial_gcd(r, &x, &y);
    scalar_div(&x, &x, r);
    scalar_mul(&x, &x, &y);
    scalar_div(r, &top, &x);
}

void scalar_collect(Univariate *r, const Scalar *s, const Symbol *symbol) {
    g_auto(Scalar) numerator = SCALAR(0);
    scalar_numerator(&numerator, s);
    univariate_clear(r);
    if (!numerator.quotient || symbol->index >= numerator.quotient->context->width) {
        univariate_set_coefficient(r, 0, &numerator);
        return;
    }
    const FlintContext *context = numerator.quotient->context;
    fmpz_mpoly_univar_t parts;
    fmpz_mpoly_univar_init(parts, context->flint);
    fmpz_mpoly_to_univar(parts, NUMERATOR(&numerator), symbol->index, context->flint);
    for (slong i = 0; i < parts->length; i++) {
        g_auto(Scalar) part = SCALAR(0);
        scalar_set_polynomial(&part, parts->coeffs + i, context);
        univariate_set_coefficient(r, (int)fmpz_get_si(parts->exps + i), &part);
    }
    fmpz_mpoly_univar_clear(parts, context->flint);
}

bool scalar_substitute(Scalar *r, const Scalar *s, const Symbol *symbol, const Scalar *value) {
    g_auto(Scalar) numerator = SCALAR(0), denominator = SCALAR(0);
    g_auto(Univariate) collected = UNIVARIATE_ZERO;
    scalar_collect(&collected, s, symbol);
    univariate_evaluate(&numerator, &collected, value);
    scalar_denominator(&denominator, s);
    scalar_collect(&collected, &denominator, symbol);
    univariate_evaluate(&denominator, &collected, value);
    if (scalar_is_zero(&denominator))
        return false;
    scalar_div(r, &numerator, &denominator);
    return true;
}

static void polynomial_partial(Scalar *r, const Scalar *polynomial, const Symbol *symbol) {
    if (!polynomial->quotient || symbol->index >= polynomial->quotient->context->width) {
        scalar_clear(r);
        return;
    }
    Quotient *result = quotient_new(polynomial->quotient->context);
    fmpz_mpoly_derivative(fmpz_mpoly_q_numref(result->value), NUMERATOR(polynomial), symbol->index,
                          result->context->flint);
    scalar_set_quotient(r, result);
}

void scalar_partial(Scalar *r, const Scalar *s, const Symbol *symbol) {
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0), slope = SCALAR(0);
    scalar_numerator(&top, s);
    scalar_denominator(&bottom, s);
    polynomial_partial(&top, &top, symbol);
    polynomial_partial(&slope, &bottom, symbol);
    scalar_submul(&top, s, &slope);
    scalar_div(r, &top, &bottom);
}

static void append_integer(GString *key, const fmpz *value) {
    gsize start = key->len;
    g_string_set_size(key, start + fmpz_sizeinbase(value, 16) + 2);
    fmpz_get_str(key->str + start, 16, value);
    g_string_truncate(key, start + strlen(key->str + start));
}

static void append_terms(GString *key, const Scalar *polynomial) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Integer) coefficient = 0;
    for (slong i = 0; i < scalar_term_count(polynomial); i++) {
        scalar_term(&coefficient, powers, polynomial, i);
        append_integer(key, &coefficient);
        for (guint j = 0; j < powers->len; j++) {
            const SymbolPower *power = &g_array_index(powers, SymbolPower, j);
            g_string_append_printf(key, "s%d^%ld", power->symbol->index, (long)power->exponent);
        }
        g_string_append_c(key, '+');
    }
}

void scalar_append_key(GString *key, const Scalar *s) {
    if (!s->quotient) {
        append_integer(key, fmpq_numref(&s->rational));
        g_string_append_c(key, '/');
        append_integer(key, fmpq_denref(&s->rational));
        return;
    }
    g_auto(Scalar) part = SCALAR(0);
    scalar_numerator(&part, s);
    append_terms(key, &part);
    g_string_append_c(key, '/');
    scalar_denominator(&part, s);
    append_terms(key, &part);
}
