/* A series is an array of the coefficients that are known. Cancelling a zero of a divisor, as in
 * (exp(t) - 1)/t, leaves fewer, and then the expansion is repeated with more. */
#include "moments/series.h"

#include "algebra/elementary.h"
#include "algebra/waves.h"
#include "base/limits.h"
#include "integration/forms.h"
#include "model/arithmetic.h"

enum { MOST_EXTRA_TERMS = 64 };

typedef GArray Series;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Series, g_array_unref)

typedef struct {
    const NameScope *scope;
    const char *variable;
    const Scalar *point;
    guint length;
} Expansion;

static Series *expand(const Expansion *expansion, const Node *node);

static void add_scaled_product(Poly *r, const Poly *a, const Poly *b, const Scalar *factor) {
    if (!a->length || !b->length)
        return;
    g_auto(Poly) product = POLY_ZERO;
    poly_mul(&product, a, b);
    poly_linearise(&product);
    poly_addmul(r, &product, factor);
}

static Series *multiply(const Series *a, const Series *b) {
    Series *product = poly_array_new(MIN(a->len, b->len));
    for (guint i = 0; i < product->len; i++)
        for (guint j = 0; poly_at(a, i)->length && i + j < product->len; j++)
            add_scaled_product(poly_at(product, i + j), poly_at(a, i), poly_at(b, j), &SCALAR(1));
    return product;
}

static bool invert_leading(Poly *inverse, Ring *ring, const Poly *leading, Error **error) {
    FOR_TERMS (term, leading)
        if (!poly_is_constant(leading) && scalar_has_kind(&term->coefficient, SYMBOL_I))
            return fail(
                error, NO_SPAN,
                "the mean of a sine or cosine of this draw is no polynomial in the variables");
    if (poly_is_constant(leading) && !checked_divisor(poly_constant_term(leading), error))
        return false;
    poly_function(inverse, ring, ATOM_RECIPROCAL, leading);
    return true;
}

static void scale_by(Poly *p, const Poly *inverse) {
    poly_mul(p, p, inverse);
    if (!poly_is_constant(inverse))
        poly_divide_out(p);
}

static Series *divide(Ring *ring, const Series *a, const Series *b, Error **error) {
    guint zeros = 0, length = MIN(a->len, b->len);
    while (zeros < length && !poly_at(b, zeros)->length && !poly_at(a, zeros)->length)
        zeros++;
    g_auto(Poly) inverse = POLY_ZERO;
    if (zeros < length && !invert_leading(&inverse, ring, poly_at(b, zeros), error))
        return NULL;
    Series *quotient = poly_array_new(length - zeros);
    for (guint k = 0; k < quotient->len; k++) {
        Poly *next = poly_at(quotient, k);
        poly_replace(next, poly_copy(poly_at(a, k + zeros)));
        for (guint j = 1; j <= k; j++)
            add_scaled_product(next, poly_at(b, j + zeros), poly_at(quotient, k - j), &SCALAR(-1));
        scale_by(next, &inverse);
    }
    return quotient;
}

static Series *exponential(Ring *ring, const Series *a) {
    Series *result = poly_array_new(a->len);
    g_auto(Scalar) factor = SCALAR(0);
    if (a->len)
        poly_complex_exp(poly_at(result, 0), ring, poly_at(a, 0));
    for (guint k = 1; k < a->len; k++)
        for (guint j = 1; j <= k; j++) {
            scalar_set_si(&factor, j, k);
            add_scaled_product(poly_at(result, k), poly_at(a, j), poly_at(result, k - j), &factor);
        }
    return result;
}

static Series *logarithm(Ring *ring, const Series *a, Error **error) {
    g_autoptr(Series) result = poly_array_new(a->len);
    g_auto(Scalar) inverse = SCALAR(0), real = SCALAR(0), factor = SCALAR(0);
    if (!a->len)
        return g_steal_pointer(&result);
    if (!poly_is_constant(poly_at(a, 0))) {
        fail(error, NO_SPAN, "the moments of this draw are not rational in the variables");
        return NULL;
    }
    if (!checked_divisor(poly_constant_term(poly_at(a, 0)), error))
        return NULL;
    scalar_div(&inverse, &SCALAR(1), poly_constant_term(poly_at(a, 0)));
    scalar_complex_parts(&real, &factor, poly_constant_term(poly_at(a, 0)));
    Signs signs = scalar_signs(&real, NULL);
    if (!(signs & SIGN_POSITIVE) || (signs != SIGN_POSITIVE && !scalar_is_zero(&factor))) {
        fail(error, NO_SPAN, "cannot tell which branch of a root or logarithm the formula means");
        return NULL;
    }
    scalar_log(&factor, ring_field(ring), poly_constant_term(poly_at(a, 0)));
    poly_add_constant(poly_at(result, 0), &factor);
    for (guint k = 1; k < a->len; k++) {
        poly_replace(poly_at(result, k), poly_copy(poly_at(a, k)));
        for (guint j = 1; j < k; j++) {
            scalar_set_si(&factor, -(slong)j, k);
            add_scaled_product(poly_at(result, k), poly_at(result, j), poly_at(a, k - j), &factor);
        }
        poly_scale(poly_at(result, k), &inverse);
    }
    return g_steal_pointer(&result);
}

static Series *constant_series(const Scalar *value, guint length) {
    Series *series = poly_array_new(length);
    if (length)
        poly_add_constant(poly_at(series, 0), value);
    return series;
}

static Series *integer_power(Ring *ring, const Series *base, slong exponent, Error **error) {
    g_autoptr(Series) power = constant_series(&SCALAR(1), base->len), one = g_array_ref(power);
    for (int bit = (int)FLINT_BIT_COUNT(FLINT_ABS(exponent)) - 1; bit >= 0; bit--) {
        g_autoptr(Series) half = power, square = multiply(half, half);
        power = FLINT_ABS(exponent) >> bit & 1 ? multiply(square, base) : g_array_ref(square);
    }
    return exponent < 0 ? divide(ring, one, power, error) : g_steal_pointer(&power);
}

/* Whether the node is a + b*t^m or a + b*exp(c*t). On the way from 0 to a complex point, such a
 * function cannot wind around 0 and end with a positive real part, if it is part of an mgf. */
static bool is_tame(const Node *node, const char *variable, bool bent) {
    if (node->kind == NODE_NAME)
        return true;
    bool bends = node->kind == NODE_POWER || node_is_call(node, "exp");
    if (node_count_name(node, variable) > 1 || (bends && bent) ||
        !(bends || node->kind == NODE_SUM || node->kind == NODE_NEGATE ||
          node->kind == NODE_PRODUCT))
        return false;
    for (int i = 0; i < node->count; i++)
        if (node_count_name(node->children[i], variable))
            return node->kind == NODE_POWER && !i
                       ? node->children[0]->kind == NODE_NAME
                       : is_tame(node->children[i], variable, bent || bends);
    return true;
}

static Series *scaled_series(Series *series, const Poly *factor) {
    for (guint k = 0; series && k < series->len; k++)
        poly_mul(poly_at(series, k), poly_at(series, k), factor);
    return series;
}

static Series *logarithm_of_ratio(const Expansion *expansion, const Node *node);

static Series *logarithm_of_tame_ratio(const Expansion *expansion, const Node *node) {
    const NameScope *scope = expansion->scope;
    Ring *ring = scope->program->ring;
    if (!is_tame(node, expansion->variable, false)) {
        fail(scope->error, NO_SPAN,
             "cannot tell which branch of a root or logarithm the formula means");
        return NULL;
    }
    g_autoptr(Series) start = expand(&(Expansion){scope, expansion->variable, &SCALAR(0), 2}, node);
    g_auto(Poly) inverse = POLY_ZERO;
    if (!start || !invert_leading(&inverse, ring, poly_at(start, 0), scope->error))
        return NULL;
    g_autoptr(Series) ratio = scaled_series(expand(expansion, node), &inverse);
    return ratio ? logarithm(ring, ratio, scope->error) : NULL;
}

static Series *logarithm_of_product(const Expansion *expansion, const Node *node) {
    g_autoptr(Series) sum = poly_array_new(expansion->length);
    for (int i = 0; i < node->count; i++) {
        g_autoptr(Series) part = logarithm_of_ratio(expansion, node->children[i]);
        if (!part)
            return NULL;
        g_array_set_size(sum, MIN(sum->len, part->len));
        for (guint k = 0; k < sum->len; k++)
            poly_addmul(poly_at(sum, k), poly_at(part, k),
                        &SCALAR(node->kind == NODE_RECIPROCAL ? -1 : 1));
    }
    return g_steal_pointer(&sum);
}

/* log(f(t)/f(0)), on the branch that is continuous along the way from 0. */
static Series *logarithm_of_ratio(const Expansion *expansion, const Node *node) {
    if (!node_count_name(node, expansion->variable))
        return poly_array_new(expansion->length);
    if (node->kind == NODE_PRODUCT || node->kind == NODE_RECIPROCAL || node->kind == NODE_NEGATE)
        return logarithm_of_product(expansion, node);
    g_auto(Poly) exponent = poly_constant(&(Scalar){{1, 2}, NULL});
    bool is_power =
        node->kind == NODE_POWER && !node_count_name(node->children[1], expansion->variable);
    if (is_power && !evaluate(&exponent, expansion->scope, node->children[1]))
        return NULL;
    if (is_power || node_is_call(node, "sqrt"))
        return scaled_series(logarithm_of_ratio(expansion, node->children[0]), &exponent);
    if (!node_is_call(node, "exp"))
        return logarithm_of_tame_ratio(expansion, node);
    g_autoptr(Series) start =
        expand(&(Expansion){expansion->scope, expansion->variable, &SCALAR(0), expansion->length},
               node->children[0]);
    Series *series = start && start->len ? expand(expansion, node->children[0]) : NULL;
    if (series && series->len)
        poly_addmul(poly_at(series, 0), poly_at(start, 0), &SCALAR(-1));
    return series;
}

/* `value` is the series of the node. Off the real line, its principal logarithm may be the wrong
 * one. */
static Series *continued_logarithm(const Expansion *expansion, const Node *node,
                                   const Series *value) {
    const NameScope *scope = expansion->scope;
    Ring *ring = scope->program->ring;
    if (!scalar_has_kind(expansion->point, SYMBOL_I) || is_tame(node, expansion->variable, false))
        return logarithm(ring, value, scope->error);
    g_autoptr(Series) start = series_expand(scope, node, expansion->variable, &SCALAR(0), 1);
    g_autoptr(Series) first = start ? logarithm(ring, start, scope->error) : NULL;
    Series *series = first ? logarithm_of_ratio(expansion, node) : NULL;
    if (series && series->len)
        poly_addmul(poly_at(series, 0), poly_at(first, 0), &SCALAR(1));
    return series;
}

static Series *general_power(const Expansion *expansion, const Node *node, const Series *base,
                             const Series *exponent) {
    const Program *program = expansion->scope->program;
    g_autoptr(Series) log = continued_logarithm(expansion, node, base);
    g_autoptr(Series) product = log ? multiply(log, exponent) : NULL;
    return product ? exponential(program->ring, product) : NULL;
}

static Series *expand_power(const Expansion *expansion, const Node *node) {
    const NameScope *scope = expansion->scope;
    g_autoptr(Series) base = expand(expansion, node->children[0]);
    g_autoptr(Series) exponent = base ? expand(expansion, node->children[1]) : NULL;
    slong k;
    if (!exponent)
        return NULL;
    if (!node_count_name(node->children[1], expansion->variable) &&
        poly_is_constant(poly_at(exponent, 0)) &&
        scalar_get_si(&k, poly_constant_term(poly_at(exponent, 0)), -LIMIT_DEGREE, LIMIT_DEGREE))
        return integer_power(scope->program->ring, base, k, scope->error);
    return general_power(expansion, node->children[0], base, exponent);
}

static Series *expand_call(const Expansion *expansion, const Node *call) {
    const NameScope *scope = expansion->scope;
    bool is_exp = node_is_call(call, "exp"), is_log = node_is_call(call, "log");
    if (call->kind != NODE_CALL || call->count != 1 ||
        !(is_exp || is_log || node_is_call(call, "sqrt"))) {
        fail(scope->error, call->span, "an mgf may use arithmetic, exp, log and sqrt of %s",
             expansion->variable);
        return NULL;
    }
    g_autoptr(Series) argument = expand(expansion, call->children[0]);
    g_autoptr(Series) half = constant_series(&(Scalar){{1, 2}, NULL}, expansion->length);
    Ring *ring = scope->program->ring;
    return !argument ? NULL
           : is_exp  ? exponential(ring, argument)
           : is_log  ? continued_logarithm(expansion, call->children[0], argument)
                     : general_power(expansion, call->children[0], argument, half);
}

static Series *expand_sum(const Expansion *expansion, const Node *node) {
    g_autoptr(Series) sum = poly_array_new(expansion->length);
    for (int i = 0; i < node->count; i++) {
        g_autoptr(Series) part = expand(expansion, node->children[i]);
        if (!part)
            return NULL;
        g_array_set_size(sum, MIN(sum->len, part->len));
        for (guint k = 0; k < sum->len; k++)
            poly_addmul(poly_at(sum, k), poly_at(part, k),
                        &SCALAR(node->kind == NODE_NEGATE ? -1 : 1));
    }
    return g_steal_pointer(&sum);
}

/* Divisors come last, when every zero that can cancel theirs is there. */
static Series *expand_product(const Expansion *expansion, const Node *node) {
    Series *product = constant_series(&SCALAR(1), expansion->length);
    for (int dividing = 0; dividing < 2; dividing++)
        for (int i = 0; product && i < node->count; i++) {
            const Node *child = node->children[i];
            if ((child->kind == NODE_RECIPROCAL) != dividing)
                continue;
            g_autoptr(Series) before = product,
                              factor = expand(expansion, dividing ? child->children[0] : child);
            product = !factor    ? NULL
                      : dividing ? divide(expansion->scope->program->ring, before, factor,
                                          expansion->scope->error)
                                 : multiply(before, factor);
        }
    return product;
}

static Series *expand(const Expansion *expansion, const Node *node) {
    if (!node_count_name(node, expansion->variable)) {
        g_autoptr(Series) constant = poly_array_new(expansion->length);
        return evaluate(poly_at(constant, 0), expansion->scope, node) ? g_steal_pointer(&constant)
                                                                      : NULL;
    }
    switch (node->kind) {
    case NODE_NAME: {
        Series *line = constant_series(expansion->point, expansion->length);
        poly_add_constant(poly_at(line, 1), &SCALAR(1));
        return line;
    }
    case NODE_SUM:
    case NODE_NEGATE:
        return expand_sum(expansion, node);
    case NODE_PRODUCT:
        return expand_product(expansion, node);
    case NODE_POWER:
        return expand_power(expansion, node);
    default:
        return expand_call(expansion, node);
    }
}

GArray *series_expand(const NameScope *scope, const Node *formula, const char *variable,
                      const Scalar *point, guint length) {
    for (guint extra = 1; extra <= MOST_EXTRA_TERMS; extra *= 4) {
        g_autoptr(Series) series =
            expand(&(Expansion){scope, variable, point, length + extra}, formula);
        if (!series || series->len >= length)
            return g_steal_pointer(&series);
    }
    fail(scope->error, formula->span, "this formula divides zero by zero");
    return NULL;
}
