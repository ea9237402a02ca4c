/* A formula goes on giving numbers past the point where the expectation has ceased to exist:
 * 2/(2 - t) at t = 3. So each use first shows that no singularity lies on the way from 0. */
#include "moments/formulas.h"

#include <flint/arith.h>

#include "algebra/elementary.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/forms.h"
#include "integration/isolation.h"
#include "moments/series.h"
#include "syntax/definition.h"

/* A formula's variable, moving from 0 to `end`. */
typedef struct {
    const Draw *draw;
    const Node *clause;
    const Scalar *end;
    const BackwardPass *pass;
} Path;

static const char *variable_of(const Path *path) {
    return path->clause->children[0]->name;
}

static bool evaluate_with(Poly *r, const Path *path, const Node *node, Poly value) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GArray) arguments = poly_array_new(0);
    g_ptr_array_add(names, (void *)variable_of(path));
    poly_array_add(arguments, value);
    FOR_EACH (char, name, path->draw->names) {
        g_ptr_array_add(names, name);
        poly_array_add(arguments, poly_copy(poly_at(path->draw->arguments, name_index)));
    }
    NameScope scope = {path->pass->program, .names = names, .arguments = arguments,
                       .error = path->pass->error};
    return evaluate(r, &scope, node);
}

static bool evaluate_at(Poly *r, const Path *path, const Node *node, const Scalar *point) {
    return evaluate_with(r, path, node, poly_constant(point));
}

/* For a node with the variable once in it. */
static bool is_monotone(const Node *node, const char *variable) {
    if (node->kind == NODE_POWER && node_count_name(node->children[0], variable))
        return node->children[0]->kind == NODE_NAME;
    for (int i = 0; i < node->count; i++)
        if (node_count_name(node->children[i], variable))
            return (node->kind != NODE_CALL || node_is_call(node, "exp") ||
                    node_is_call(node, "sqrt") || node_is_call(node, "log")) &&
                   is_monotone(node->children[i], variable);
    return true;
}

static bool is_factorial(const Node *node) {
    return node->count && (node_is_call(node, "factorial") || node_is_call(node, "rising") ||
                           node_is_call(node, "choose"));
}

static bool fail_existence(const Path *path, const char *verdict) {
    g_autofree char *text = span_text(path->draw->node->span);
    return fail(path->pass->error, NO_SPAN, "the %s of %s that this needs %s",
                node_is_call(path->clause, "mgf") ? "exponential moment" : "moment", text, verdict);
}

static bool fail_unproven(const Path *path) {
    return fail_existence(path, "cannot be shown to exist from its formula");
}

static bool fail_infinite(const Path *path) {
    return fail_existence(path, "does not exist: it is infinite") ||
           error_mark(path->pass->error, CAUSE_DIVERGENT);
}

static bool require_positive(const Path *path, const Poly *value) {
    if (!poly_is_constant(value))
        return fail_existence(path, "depends on the variables for its existence");
    return pass_require(path->pass, poly_constant_term(value), SIGN_POSITIVE) ||
           fail_infinite(path);
}

/* The node as a polynomial in the formula's variable, for which the draw's atom stands. */
static GArray *coefficients_of(Poly *p, const Path *path, const Node *node) {
    BackwardPass quiet = *path->pass;
    quiet.error = NULL;
    Path own = {path->draw, path->clause, path->end, &quiet};
    return evaluate_with(p, &own, node, poly_atom(path->draw->atom))
               ? poly_by_powers(p, path->draw->atom)
               : NULL;
}

/* For a polynomial that is not monotone: each change of sign is a root of it or of its slope. */
static bool has_no_root(const Path *path, const Poly *p) {
    const Atom *k = path->draw->atom;
    g_auto(Poly) slope = poly_partial(p, k), value = POLY_ZERO;
    g_autoptr(GArray) points = scalar_array_new(0);
    g_auto(Scalar) product = SCALAR(0);
    bool positive;
    if (!isolate_crossings(points, &positive, &slope, k, (const Scalar *[]){NULL, NULL}))
        return fail_unproven(path);
    scalar_array_add(points, path->end);
    for (guint i = 0; i < points->len; i++) {
        scalar_sub(&product, path->end, scalar_at(points, i));
        scalar_mul(&product, &product, scalar_at(points, i));
        if (pass_signs(path->pass, &product) == SIGN_NEGATIVE)
            continue;
        if (!pass_require(path->pass, &product, SIGN_NOT_NEGATIVE))
            return fail_unproven(path);
        g_auto(Poly) point = poly_constant(scalar_at(points, i));
        poly_substitute(&value, p, k, &point);
        poly_scale(&value, poly_constant_term(p));
        if (!require_positive(path, &value))
            return false;
    }
    return true;
}

static bool keeps_its_sign(const Path *path, const Node *node) {
    const char *variable = variable_of(path);
    int uses = node_count_name(node, variable);
    if (!uses || node_is_call(node, "exp") || is_factorial(node))
        return true;
    if (node->kind == NODE_PRODUCT || node->kind == NODE_NEGATE || node->kind == NODE_RECIPROCAL ||
        node->kind == NODE_POWER) {
        for (int i = 0; i < (node->kind == NODE_POWER ? 1 : node->count); i++)
            if (!keeps_its_sign(path, node->children[i]))
                return false;
        return true;
    }
    g_auto(Poly) first = POLY_ZERO, last = POLY_ZERO;
    if (uses > 1 || !is_monotone(node, variable)) {
        g_autoptr(GArray) parts = coefficients_of(&first, path, node);
        if (!parts || !poly_at(parts, 0)->length || !poly_is_constant(poly_at(parts, 0)))
            return fail_unproven(path);
        if (parts->len > 3 || poly_at(parts, 2)->length)
            return has_no_root(path, &first);
    }
    if (!evaluate_at(&first, path, node, &SCALAR(0)) || !evaluate_at(&last, path, node, path->end))
        return false;
    poly_mul(&last, &last, &first);
    return !first.length || require_positive(path, &last);
}

/* gamma(x) has its first pole at 0. `x` is linear in the formula's variable. */
static bool gamma_is_finite(const Path *path, const Poly *x) {
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) value = POLY_ZERO;
    if (!poly_split_linear(&slope, &value, x, path->draw->atom))
        return fail_unproven(path);
    Signs signs = pass_signs(path->pass, &slope);
    if (signs == SIGN_ZERO)
        return true;
    if (poly_is_constant(&value) &&
        !pass_require(path->pass, poly_constant_term(&value), SIGN_POSITIVE))
        return fail_unproven(path);
    scalar_mul(&slope, &slope, path->end);
    poly_add_constant(&value, &slope);
    return !(signs & SIGN_NEGATIVE) || require_positive(path, &value);
}

/* factorial(x) is gamma(x + 1), rising(x, m) is gamma(x + m)/gamma(x), and choose(x, m) is
 * gamma(x + 1)/(gamma(m + 1)*gamma(x - m + 1)). Only a gamma above the line has poles. */
static bool factorial_is_finite(const Path *path, const Node *call, bool inverted) {
    g_auto(Poly) x = POLY_ZERO, m = POLY_ZERO;
    const Atom *k = path->draw->atom;
    if (!evaluate_with(&x, path, call->children[0], poly_atom(k)) ||
        (call->count > 1 && !evaluate_with(&m, path, call->children[1], poly_atom(k))))
        return false;
    if (node_is_call(call, "rising")) {
        poly_addmul(&x, &m, &SCALAR(!inverted));
        return gamma_is_finite(path, &x);
    }
    poly_add_constant(&x, &SCALAR(1));
    if (!inverted || call->count == 1)
        return inverted || gamma_is_finite(path, &x);
    poly_addmul(&x, &m, &SCALAR(-1));
    poly_add_constant(&m, &SCALAR(1));
    return gamma_is_finite(path, &x) && gamma_is_finite(path, &m);
}

static bool is_polynomial_power(const Path *path, const Node *node) {
    g_auto(Poly) exponent = POLY_ZERO;
    if (node_count_name(node->children[1], variable_of(path)))
        return !node_count_name(node->children[0], variable_of(path));
    return evaluate_at(&exponent, path, node->children[1], &SCALAR(0)) &&
           poly_is_constant(&exponent) && scalar_is_integer(poly_constant_term(&exponent)) &&
           fmpq_sgn(&poly_constant_term(&exponent)->rational) >= 0;
}

/* `sides` says whether the node stands above the line (1), below it (2), or may do either. */
static bool is_regular(const Path *path, const Node *node, unsigned sides) {
    enum { ABOVE = 1, BELOW = 2 };
    if (!node_count_name(node, variable_of(path)))
        return true;
    bool can_break = node->kind == NODE_RECIPROCAL || node_is_call(node, "log") ||
                     node_is_call(node, "sqrt") ||
                     (node->kind == NODE_POWER && !is_polynomial_power(path, node));
    unsigned inner = node->kind == NODE_RECIPROCAL
                         ? (sides & ABOVE ? BELOW : 0) | (sides & BELOW ? ABOVE : 0)
                     : can_break ? ABOVE | BELOW
                                 : sides;
    for (int i = 0; i < node->count; i++)
        if (!is_regular(path, node->children[i], inner))
            return false;
    if (is_factorial(node))
        return (!(sides & ABOVE) || factorial_is_finite(path, node, false)) &&
               (!(sides & BELOW) || factorial_is_finite(path, node, true));
    return !can_break || !node->count || keeps_its_sign(path, node->children[0]);
}

/* A bounded draw has every moment. */
static bool exists(const Path *path) {
    return (path->draw->has_low && path->draw->has_high) ||
           is_regular(path, path->clause->children[1], 1);
}

static bool check_total(const Poly *mass, const Draw *draw, const Node *clause, Error **error) {
    return (poly_is_constant(mass) && scalar_is_one(poly_constant_term(mass))) ||
           fail(error, clause->children[1]->span,
                "%s is not a distribution: its formula is not 1 at %s = 0", draw->definition->name,
                clause->children[0]->name);
}

bool formula_moment(Poly *r, const Draw *draw, int k, const BackwardPass *pass) {
    Path path = {draw, definition_clause(draw->definition, "moment"), &SCALAR(k), pass};
    const Node *formula = path.clause->children[1];
    return evaluate_at(r, &path, formula, &SCALAR(0)) &&
           check_total(r, draw, path.clause, pass->error) && exists(&path) &&
           evaluate_at(r, &path, formula, path.end);
}

/* A falling factorial of more factors than the largest value is 0, where its formula may be 0/0. */
static bool is_past_the_values(const Draw *draw, int k, const BackwardPass *pass) {
    g_auto(Scalar) room = SCALAR(-k);
    scalar_add(&room, &room, poly_constant_term(&draw->high));
    return draw->integer && draw->has_low && !draw->low.length && draw->has_high &&
           poly_is_constant(&draw->high) && pass_signs(pass, &room) == SIGN_NEGATIVE;
}

bool formula_falling_moment(Poly *r, const Draw *draw, int k, const BackwardPass *pass) {
    const Node *clause = definition_clause(draw->definition, "falling");
    g_auto(Poly) sum = POLY_ZERO, falling = POLY_ZERO;
    g_auto(Scalar) stirling = SCALAR(0);
    for (int j = 0; j <= k && !is_past_the_values(draw, j, pass); j++) {
        Path path = {draw, clause, &SCALAR(j), pass};
        if (!exists(&path) || !evaluate_at(&falling, &path, clause->children[1], path.end) ||
            (!j && !check_total(&falling, draw, clause, pass->error)))
            return false;
        arith_stirling_number_2(fmpq_numref(&stirling.rational), k, j);
        poly_addmul(&sum, &falling, &stirling);
    }
    poly_replace(r, poly_take(&sum));
    return true;
}

GArray *formula_mgf_derivatives(const Draw *draw, const Scalar *point, int order,
                                const BackwardPass *pass) {
    g_auto(Scalar) real = SCALAR(0), imaginary = SCALAR(0), factorial = SCALAR(1);
    scalar_complex_parts(&real, &imaginary, point);
    Path path = {draw, definition_clause(draw->definition, "mgf"), &real, pass};
    const Node *formula = path.clause->children[1];
    if (!scalar_is_zero(&real) && !exists(&path))
        return NULL;
    NameScope scope = draw_scope(pass->program, draw, pass->error);
    g_autoptr(GArray) series =
        series_expand(&scope, formula, variable_of(&path), point, (guint)order + 1);
    if (!series ||
        (scalar_is_zero(point) && !check_total(poly_at(series, 0), draw, path.clause, pass->error)))
        return NULL;
    for (guint k = 1; k < series->len; k++) {
        scalar_scale(&factorial, &factorial, k, 1);
        poly_scale(poly_at(series, k), &factorial);
    }
    return g_steal_pointer(&series);
}
