/* Undoes what the field does to keep its symbols independent. */
#include "algebra/elementary.h"
#include "algebra/special.h"
#include "base/each.h"
#include "notation/products.h"

enum { MOST_SYMBOLS = 8 };

/* Puts `square` for cosine^2 in the numerator. False if it has an odd power of the cosine. */
static bool replace_square(Scalar *r, const Scalar *s, const Symbol *cosine, const Scalar *square) {
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    scalar_collect(&u, s, cosine);
    scalar_clear(r);
    for (int k = u.length; k--;) {
        if (k % 2 && !scalar_is_zero(&u.coefficients[k]))
            return false;
        if (k % 2 == 0)
            scalar_mul(r, r, square);
        scalar_add(r, r, &u.coefficients[k]);
    }
    return true;
}

/* The field writes sin^2 as 1 - cos^2, and keeps sines out of denominators. This undoes both. */
static void restore_sines(Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) sine = SCALAR(0), square = SCALAR(0), top = SCALAR(0), bottom = SCALAR(0);
    FOR_EACH (const Symbol, cosine, symbols) {
        if (cosine->kind != SYMBOL_COS)
            continue;
        scalar_set_symbol(&sine, field_function(cosine->field, SYMBOL_BARE_SIN, &cosine->argument));
        scalar_set_si(&square, 1, 1);
        scalar_submul(&square, &sine, &sine);
        scalar_denominator(&bottom, s);
        if (!replace_square(&top, s, cosine, &square) ||
            !replace_square(&bottom, &bottom, cosine, &square))
            continue;
        const Symbol *ruled = field_function(cosine->field, SYMBOL_SIN, &cosine->argument);
        scalar_substitute(&top, &top, ruled, &sine);
        scalar_div(s, &top, &bottom);
    }
}

/* With u = a - b, abs(u) is 2*max(a, b) - a - b, and a + b - 2*min(a, b). */
static void restore_extreme(Scalar *s, const Symbol *absolute, SymbolKind kind) {
    g_autoptr(GArray) terms = scalar_summands(&absolute->argument);
    g_auto(Scalar) a = SCALAR(0), b = SCALAR(0), value = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    for (guint i = 0; i < terms->len; i++) {
        scalar_content(&content, &value, scalar_at(terms, i));
        if (fmpq_sgn(&content) > 0)
            scalar_add(&a, &a, scalar_at(terms, i));
    }
    scalar_sub(&b, &a, &absolute->argument);
    scalar_set_symbol(&value, field_function_of_two(absolute->field, kind, &a, &b));
    scalar_scale(&value, &value, 2, 1);
    scalar_sub(&value, &value, &a);
    scalar_sub(&value, &value, &b);
    scalar_scale(&value, &value, kind == SYMBOL_MAX ? 1 : -1, 1);
    scalar_substitute(s, s, absolute, &value);
}

static void shift_harmonics(Scalar *s, slong shift) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) x = SCALAR(0), value = SCALAR(0), other = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_add(&x, &symbol->argument, &SCALAR(shift));
        if (symbol->kind != SYMBOL_HARMONIC || symbol->numeric ||
            !scalar_harmonic(&other, symbol->field, &x, &symbol->second))
            continue;
        scalar_set_symbol(&value, symbol);
        scalar_sub(&value, &value, &other);
        scalar_set_symbol(
            &other, field_function_of_two(symbol->field, SYMBOL_HARMONIC, &x, &symbol->second));
        scalar_add(&value, &value, &other);
        scalar_substitute(s, s, symbol, &value);
    }
}

static void add_if_new(GArray *scalars, const Scalar *other, const Scalar *s) {
    if (!scalar_equal(other, s))
        scalar_array_add(scalars, other);
}

/* One that has more poles is left out, as harmonic(N - 1) + 1/N is. */
static void add_harmonics(GArray *scalars, const Scalar *s) {
    g_auto(Scalar) other = SCALAR(0), before = SCALAR(0), after = SCALAR(0);
    scalar_denominator(&before, s);
    for (slong shift = -2; shift <= 2; shift++) {
        scalar_set(&other, s);
        shift_harmonics(&other, shift);
        scalar_denominator(&after, &other);
        scalar_div(&after, &before, &after);
        if (scalar_is_polynomial(&after))
            add_if_new(scalars, &other, s);
    }
}

void add_rewritings(GArray *scalars, const Scalar *s) {
    g_auto(Scalar) other = scalar_copy(s);
    if (scalar_has_kind(s, SYMBOL_COS))
        restore_sines(&other);
    add_if_new(scalars, &other, s);
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    if (symbols->len > MOST_SYMBOLS)
        return;
    if (scalar_has_kind(s, SYMBOL_HARMONIC))
        add_harmonics(scalars, s);
    if (scalar_has_kind(s, SYMBOL_GAMMA)) {
        scalar_set(&other, s);
        scalar_double_gammas(&other);
        add_if_new(scalars, &other, s);
    }
    for (SymbolKind kind = SYMBOL_MIN; scalar_has_kind(s, SYMBOL_ABS) && kind <= SYMBOL_MAX;
         kind++) {
        scalar_set(&other, s);
        FOR_EACH (const Symbol, symbol, symbols)
            if (symbol->kind == SYMBOL_ABS)
                restore_extreme(&other, symbol, kind);
        add_if_new(scalars, &other, s);
    }
}

/* Moves the sums over the roots of one polynomial, at one exponent, from s to a sequence. */
static Sequence *take_root_sums(Scalar *s, const Symbol *model, const Scalar *exponent) {
    g_auto(Univariate) factor = UNIVARIATE_ZERO, slope = UNIVARIATE_ZERO;
    g_autoptr(GArray) weights = univariate_array_new(1);
    g_auto(Scalar) self = SCALAR(0), coefficient = SCALAR(0);
    scalar_collect(&factor, &model->argument, field_bound(model->field, "z"));
    univariate_make_monic(&factor);
    for (int j = 0; j + 1 < factor.length; j++) {
        scalar_add(&self, exponent, &SCALAR(j));
        const Symbol *sum =
            field_function_of_two(model->field, SYMBOL_ROOT_SUM, &model->argument, &self);
        scalar_partial(&coefficient, s, sum);
        if (scalar_has_kind(&coefficient, SYMBOL_ROOT_SUM))
            return NULL;
        univariate_set_coefficient(univariate_at(weights, 0), j, &coefficient);
        scalar_set_symbol(&self, sum);
        scalar_submul(s, &coefficient, &self);
    }
    if (!univariate_at(weights, 0)->length)
        return sequence_zero();
    univariate_derivative(&slope, &factor);
    univariate_mulmod(univariate_at(weights, 0), univariate_at(weights, 0), &slope, &factor);
    Sequence *sequence = sequence_zero();
    sequence_add_component(sequence, &factor, weights);
    return sequence;
}

Node *root_sums_tree(const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s), terms = node_array_new();
    g_auto(Scalar) rest = scalar_copy(s), exponent = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_ROOT_SUM)
            continue;
        scalar_clear(&exponent);
        scalar_offset(&exponent.rational, &symbol->second);
        scalar_floor(&exponent, symbol->field, &exponent);
        scalar_sub(&exponent, &symbol->second, &exponent);
        g_autoptr(Sequence) sequence = take_root_sums(&rest, symbol, &exponent);
        if (!sequence)
            return NULL;
        g_autoptr(Node) counter = scalar_tree(&exponent);
        if (!sequence_is_zero(sequence))
            g_ptr_array_add(terms, sequence_tree(sequence, symbol->field, counter));
    }
    if (!terms->len || scalar_has_kind(&rest, SYMBOL_ROOT_SUM))
        return NULL;
    if (!scalar_is_zero(&rest))
        g_ptr_array_insert(terms, 0, scalar_tree(&rest));
    return positive_first_tree(g_steal_pointer(&terms));
}
