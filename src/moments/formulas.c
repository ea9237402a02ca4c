/* A formula goes on giving numbers past the point where the expectation has ceased to exist:
 * 2/(2 - t) at t = 3. So each use first shows that no singularity lies on the way from 0. */
#include "moments/formulas.h"

#include <flint/arith.h>

#include "algebra/elementary.h"
#include "base/each.h"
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

static bool evaluate_at(Poly *r, const Path *path, const Node *node, const Scalar *point) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GArray) arguments = poly_array_new(0);
    g_ptr_array_add(names, (void *)variable_of(path));
    poly_array_add(arguments, poly_constant(point));
    FOR_EACH (char, name, path->draw->names) {
        g_ptr_array_add(names, name);
        poly_array_add(arguments, poly_copy(poly_at(path->draw->arguments, name_index)));
    }
    NameScope scope = {path->pass->program, .names = names, .arguments = arguments,
                       .error = path->pass->error};
    return evaluate(r, &scope, node);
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

static bool fail_existence(const Path *path, const char *verdict) {
    g_autofree char *text = span_text(path->draw->node->span);
    return fail(path->pass->error, NO_SPAN, "the %s of %s that this needs %s",
                node_is_call(path->clause, "mgf") ? "exponential moment" : "moment", text, verdict);
}

static bool keeps_its_sign(const Path *path, const Node *node) {
    const char *variable = variable_of(path);
    int uses = node_count_name(node, variable);
    if (!uses || node_is_call(node, "exp"))
        return true;
    if (node->kind == NODE_PRODUCT || node->kind == NODE_NEGATE || node->kind == NODE_RECIPROCAL ||
        node->kind == NODE_POWER) {
        for (int i = 0; i < (node->kind == NODE_POWER ? 1 : node->count); i++)
            if (!keeps_its_sign(path, node->children[i]))
                return false;
        return true;
    }
    bool is_mgf = node_is_call(path->clause, "mgf");
    /* A moment formula is only meant at integers, so its ends are all that can be compared. */
    if (is_mgf && (uses > 1 || !is_monotone(node, variable)))
        return fail_existence(path, "cannot be shown to exist from its formula");
    g_auto(Poly) first = POLY_ZERO, last = POLY_ZERO;
    if (!evaluate_at(&first, path, node, &SCALAR(0)) || !evaluate_at(&last, path, node, path->end))
        return false;
    if (!first.length || (!is_mgf && node->kind == NODE_CALL))
        return true;
    poly_mul(&last, &last, &first);
    if (!poly_is_constant(&last))
        return fail_existence(path, "is not polynomial in the variables");
    return pass_require(path->pass, poly_constant_term(&last), SIGN_POSITIVE) ||
           fail_existence(path, "does not exist: it is infinite") ||
           error_mark(path->pass->error, CAUSE_DIVERGENT);
}

static bool is_polynomial_power(const Path *path, const Node *node) {
    g_auto(Poly) exponent = POLY_ZERO;
    if (node_count_name(node->children[1], variable_of(path)))
        return !node_is_call(path->clause, "mgf");
    return evaluate_at(&exponent, path, node->children[1], &SCALAR(0)) &&
           poly_is_constant(&exponent) && scalar_is_integer(poly_constant_term(&exponent)) &&
           fmpq_sgn(&poly_constant_term(&exponent)->rational) >= 0;
}

static bool is_regular(const Path *path, const Node *node) {
    if (!node_count_name(node, variable_of(path)))
        return true;
    for (int i = 0; i < node->count; i++)
        if (!is_regular(path, node->children[i]))
            return false;
    bool can_break = node->kind == NODE_RECIPROCAL || node_is_call(node, "log") ||
                     node_is_call(node, "sqrt") ||
                     (node->kind == NODE_POWER && !is_polynomial_power(path, node));
    return !can_break || !node->count || keeps_its_sign(path, node->children[0]);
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
           check_total(r, draw, path.clause, pass->error) && is_regular(&path, formula) &&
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
        if (!is_regular(&path, clause->children[1]) ||
            !evaluate_at(&falling, &path, clause->children[1], path.end) ||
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
    if (!scalar_is_zero(&real) && !is_regular(&path, formula))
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
