/* Compiles choices and calls of distributions into the draws of a statement, and checks their
 * probabilities and parameters. */
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/evaluate.h"
#include "syntax/definition.h"

/* Checks what is constant now; what is symbolic becomes a fact, and the rest a requirement. */
static bool require(const NameScope *scope, Draw *draw, const Poly *value, Signs signs,
                    const char *meaning) {
    if (!poly_is_constant(value)) {
        Requirement requirement = {poly_copy(value), signs, false, g_strdup(meaning)};
        g_array_append_val(draw->requirements, requirement);
        return true;
    }
    const Scalar *constant = poly_constant_term(value);
    if (!(scalar_signs(constant, scope->growing->facts) & signs))
        return false;
    if (!scalar_is_numeric(constant))
        conditions_add(scope->growing->facts, constant, signs);
    return true;
}

static bool require_whole(Draw *draw, const Poly *value, const char *meaning) {
    const Scalar *constant = poly_constant_term(value);
    if (poly_is_constant(value))
        return !scalar_is_numeric(constant) || scalar_is_integer(constant);
    Requirement requirement = {poly_copy(value), SIGN_ANY, true, g_strdup(meaning)};
    g_array_append_val(draw->requirements, requirement);
    return true;
}

static bool fail_probability(const NameScope *scope, Span span, const char *problem,
                             const Poly *value) {
    const Scalar *constant = poly_constant_term(value);
    char *number = fmpq_get_str(NULL, 10, &constant->rational);
    bool shown = scalar_is_rational(constant);
    fail(scope->error, span, "%s%s%s", problem, shown ? ", not " : "", shown ? number : "");
    flint_free(number);
    return false;
}

static bool add_weight(const NameScope *scope, Draw *draw, const Node *node, Poly *sum) {
    static const char RULE[] = "a probability must lie in [0, 1]";
    g_auto(Poly) weight = POLY_ZERO;
    if (!evaluate(&weight, scope, node))
        return false;
    g_auto(Poly) rest = poly_complement(&weight);
    if (!require(scope, draw, &weight, SIGN_NOT_NEGATIVE, RULE) ||
        !require(scope, draw, &rest, SIGN_NOT_NEGATIVE, RULE))
        return fail_probability(scope, node->span, RULE, &weight);
    poly_addmul(sum, &weight, &SCALAR(1));
    poly_array_add(draw->weights, poly_take(&weight));
    return true;
}

/* The last weight is always what the others leave, so that the weights sum to 1. */
static bool complete_weights(const NameScope *scope, Draw *draw, const Poly *sum, bool all_given) {
    const char *rule =
        all_given ? "the probabilities must sum to 1" : "the probabilities must sum to at most 1";
    g_auto(Poly) rest = poly_complement(sum);
    if (!require(scope, draw, &rest, all_given ? SIGN_ZERO : SIGN_NOT_NEGATIVE, rule))
        return fail_probability(scope, draw->node->span, rule, sum);
    if (!all_given) {
        poly_array_add(draw->weights, poly_take(&rest));
        return true;
    }
    if (rest.length && poly_is_constant(&rest))
        conditions_add(scope->growing->premises, poly_constant_term(&rest), SIGN_ZERO);
    poly_addmul(poly_at(draw->weights, draw->weights->len - 1), &rest, &SCALAR(1));
    return true;
}

static bool add_value(const NameScope *scope, GArray *values, const Node *node) {
    g_auto(Poly) value = POLY_ZERO;
    bool ok = evaluate(&value, scope, node);
    poly_array_add(values, poly_take(&value));
    return ok;
}

static bool compile_choice(const NameScope *scope, Draw *draw) {
    const Node *node = draw->node;
    g_auto(Poly) sum = POLY_ZERO;
    for (int i = 1; i < node->count; i += 2)
        if (!add_weight(scope, draw, node->children[i], &sum))
            return false;
    draw->first_private = (int)scope->draws->len;
    for (int i = 0; i < node->count; i += 2)
        if (!add_value(scope, draw->values, node->children[i]))
            return false;
    return complete_weights(scope, draw, &sum, node->count % 2 == 0);
}

static bool compile_categorical(const NameScope *scope, Draw *draw) {
    g_auto(Poly) sum = POLY_ZERO;
    if (!draw->node->count)
        return fail(scope->error, draw->node->span, "categorical needs probabilities");
    for (int i = 0; i < draw->node->count; i++) {
        if (!add_weight(scope, draw, draw->node->children[i], &sum))
            return false;
        poly_array_add(draw->values, poly_constant(&SCALAR(i)));
    }
    draw->first_private = (int)scope->draws->len;
    return complete_weights(scope, draw, &sum, true);
}

static bool compile_bounds(const NameScope *scope, Draw *draw, const Node *low, const Node *high) {
    draw->has_low = infinite_sign(low) >= 0;
    draw->has_high = infinite_sign(high) <= 0;
    return (!draw->has_low || evaluate(&draw->low, scope, low)) &&
           (!draw->has_high || evaluate(&draw->high, scope, high));
}

/* truncated(X, low, high) is X given that it lies between the bounds, or on one. */
static bool compile_truncated(const NameScope *scope, Draw *draw) {
    const Node *node = draw->node;
    if (node->count != 3)
        return fail(scope->error, node->span, "truncated takes a draw and two bounds");
    draw->truncated = true;
    if (!compile_bounds(scope, draw, node->children[1], node->children[2]))
        return false;
    g_auto(Poly) width = poly_copy(&draw->high);
    poly_addmul(&width, &draw->low, &SCALAR(-1));
    if (draw->has_low && draw->has_high &&
        !require(scope, draw, &width, SIGN_NOT_NEGATIVE, "truncated needs low <= high"))
        return fail(scope->error, node->span, "invalid parameter: truncated needs low <= high");
    draw->first_private = (int)scope->draws->len;
    if (!add_value(scope, draw->values, node->children[0]))
        return false;
    Poly inside = poly_monomial(NULL);
    for (slong side = -1; side <= 1; side += 2) {
        if (!(side < 0 ? draw->has_low : draw->has_high))
            continue;
        g_auto(Poly) beyond = POLY_ZERO;
        poly_addmul(&beyond, poly_at(draw->values, 0), &SCALAR(side));
        poly_addmul(&beyond, side < 0 ? &draw->low : &draw->high, &SCALAR(-side));
        poly_function(&beyond, scope->program->ring, ATOM_POSITIVE, &beyond);
        poly_replace(&beyond, poly_complement(&beyond));
        poly_mul(&inside, &inside, &beyond);
    }
    poly_array_add(draw->weights, inside);
    return true;
}

static bool check_where(const NameScope *inner, Draw *draw, const Node *condition) {
    if (condition->kind == NODE_AND) {
        for (int i = 0; i < condition->count; i++)
            if (!check_where(inner, draw, condition->children[i]))
                return false;
        return true;
    }
    bool wants_integer = node_is_call(condition, "integer") && condition->count == 1;
    if (!wants_integer && condition->kind != NODE_COMPARE)
        return fail(inner->error, condition->span,
                    "'where' takes comparisons and integer(...), joined by 'and'");
    g_auto(Poly) value = POLY_ZERO, right = POLY_ZERO;
    const Node *left = condition->children[0], *other = condition->children[!wants_integer];
    if (!wants_integer && (infinite_sign(left) || infinite_sign(other)))
        poly_add_constant(&value, &SCALAR(infinite_sign(left) - infinite_sign(other)));
    else if (!evaluate(&value, inner, left) || !(wants_integer || evaluate(&right, inner, other)))
        return false;
    poly_addmul(&value, &right, &SCALAR(-1));
    g_autofree char *text = span_text(condition->span);
    g_autofree char *meaning = g_strdup_printf("%s needs %s", draw->node->name, text);
    bool valid = wants_integer
                     ? require_whole(draw, &value, meaning)
                     : require(inner, draw, &value, comparison_signs(condition->name), meaning);
    return valid || fail(inner->error, draw->node->span, "invalid parameter: %s", meaning);
}

/* The formula is evaluated later, so the constants that it names become arguments too. */
static bool capture_constants(const NameScope *inner, Draw *draw, const Node *clause) {
    if (!clause)
        return true;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(clause->children[1], NODE_NAME, names);
    FOR_EACH (const Node, name, names) {
        if (node_is_name(clause->children[0], name->name) ||
            g_ptr_array_find_with_equal_func(draw->names, name->name, g_str_equal, NULL))
            continue;
        if (!add_value(inner, draw->arguments, name))
            return false;
        g_ptr_array_add(draw->names, g_strdup(name->name));
    }
    return true;
}

static bool instantiate(const NameScope *inner, Draw *draw, const Node *definition) {
    const Node *where = definition_clause(definition, "where");
    const Node *value = definition_clause(definition, "=");
    const Node *range = definition_clause(definition, "values");
    draw->integer = range;
    range = range ? range : definition_clause(definition, "support");
    if ((where && !check_where(inner, draw, where->children[0])) ||
        (range && !compile_bounds(inner, draw, range->children[0], range->children[1])))
        return false;
    draw->first_private = (int)inner->draws->len;
    if (value) {
        poly_array_add(draw->weights, poly_monomial(NULL));
        return add_value(inner, draw->values, value->children[0]);
    }
    draw->definition = node_ref(definition);
    static const char *const FORMULAS[] = {"mgf", "moment", "falling", "mass", "density"};
    for (size_t i = 0; i < G_N_ELEMENTS(FORMULAS); i++)
        if (!capture_constants(inner, draw, definition_clause(definition, FORMULAS[i])))
            return false;
    return true;
}

static bool fail_unknown_call(const NameScope *scope, const Node *call) {
    const GPtrArray *sources[] = {scope->program->loop->declarations, scope->program->library};
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        const Node *other = find_distribution(sources[i], call->name, -1);
        if (other) {
            const Node *parameters = definition_clause(other, "parameters");
            g_autoptr(GString) list = g_string_new(NULL);
            for (int k = 0; k < parameters->count; k++)
                g_string_append_printf(list, "%s%s", k ? ", " : "", parameters->children[k]->name);
            return fail(scope->error, call->span, "wrong number of parameters: it is %s(%s)",
                        other->name, list->str);
        }
        FOR_EACH (const Line, line, sources[i])
            if (line->kind == LINE_DIST)
                g_ptr_array_add(known, line->node->name);
    }
    g_ptr_array_add(known, "categorical");
    fail(scope->error, call->span, "unknown distribution '%s'", call->name);
    if (node_is_call(call, "randint"))
        return error_hint(scope->error,
                          "Python's randint(a, b) is discreteuniform(a, b), and NumPy's is "
                          "discreteuniform(a, b - 1)");
    if (program_variable(scope->program, call->name))
        return error_hint(scope->error, "to multiply, write %s*(...)", call->name);
    return error_suggest(scope->error, call->name, known);
}

static bool compile_call(const NameScope *scope, Draw *draw) {
    const Node *call = draw->node;
    const Program *program = scope->program;
    /* The library does not see the user's definitions, which may reuse its names. */
    const Node *own = scope->in_library
                          ? NULL
                          : find_distribution(program->loop->declarations, call->name, call->count);
    const Node *definition =
        own ? own : find_distribution(program->library, call->name, call->count);
    if (!definition)
        return fail_unknown_call(scope, call);
    if (scope->depth >= LIMIT_DEFINITION_DEPTH)
        return fail(scope->error, call->span,
                    "%s is defined by itself, or exceeds the limit of %d nested definitions",
                    call->name, LIMIT_DEFINITION_DEPTH);
    g_autoptr(Node) applied = definition_with_infinities(definition, call);
    for (int i = 0; i < call->count; i++) {
        if (applied != definition && infinite_sign(call->children[i]))
            continue;
        g_ptr_array_add(draw->names,
                        g_strdup(definition_clause(definition, "parameters")->children[i]->name));
        if (!add_value(scope, draw->arguments, call->children[i]))
            return false;
    }
    NameScope inner = {program,         scope->growing, scope->draws,     draw->names,
                       draw->arguments, !own,           scope->depth + 1, .error = scope->error};
    if (instantiate(&inner, draw, applied))
        return true;
    return own ? !scope->depth && error_add_place(scope->error, call->span)
               : error_relocate(scope->error, call->span);
}

bool evaluate_draw(Poly *r, const NameScope *scope, const Node *node) {
    if (node_is_call(node, "table") && !node->count && !scope->draws) {
        fail(scope->error, node->span, "the moments of a table are not multiplied out");
        return error_mark(scope->error, CAUSE_UNSUITED);
    }
    if (!scope->draws) {
        bool known = node->kind == NODE_CHOICE || is_builtin_call(node->name) ||
                     find_distribution(scope->program->library, node->name, -1) ||
                     find_distribution(scope->program->loop->declarations, node->name, -1);
        return fail(scope->error, node->span,
                    known ? "a draw cannot stand here%.0s" : "unknown function '%s'",
                    node->name ? node->name : "");
    }
    if (scope->draws->len >= LIMIT_DRAWS)
        return fail(scope->error, node->span, "this exceeds the limit of %d draws in one statement",
                    LIMIT_DRAWS);
    g_autoptr(Draw) draw = draw_new(node);
    bool ok = node->kind == NODE_CHOICE           ? compile_choice(scope, draw)
              : node_is_call(node, "categorical") ? compile_categorical(scope, draw)
              : node_is_call(node, "truncated")   ? compile_truncated(scope, draw)
                                                  : compile_call(scope, draw);
    if (!ok)
        return false;
    draw->atom = ring_draw(scope->program->ring, (int)scope->draws->len);
    poly_replace(r, poly_atom(draw->atom));
    g_ptr_array_add(scope->draws, g_steal_pointer(&draw));
    return true;
}

NameScope draw_scope(const Program *program, const Draw *draw, Error **error) {
    return (NameScope){program, .names = draw->names, .arguments = draw->arguments, .error = error};
}
