#include "model/evaluate.h"

#include "algebra/elementary.h"
#include "algebra/partial.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/functions.h"
#include "model/names.h"
#include "model/values.h"

static Field *field_of(const NameScope *scope) {
    return ring_field(scope->program->ring);
}

static bool give_scalar(Poly *r, const Scalar *value) {
    poly_replace(r, poly_constant(value));
    return true;
}

/* Whether the value of one constant needs that of the other. */
static bool binding_needs(const Program *program, const char *name, const char *other,
                          GHashTable *seen) {
    const Node *binding = g_hash_table_lookup(program->bindings, name);
    if (g_str_equal(name, other))
        return true;
    if (!binding || !g_hash_table_add(seen, (void *)binding))
        return false;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(binding, NODE_NAME, names);
    FOR_EACH (const Node, next, names)
        if (binding_needs(program, next->name, other, seen))
            return true;
    return false;
}

/* Values that name each other are put in at once, so `with a = b, b = a` swaps. */
static bool is_being_resolved(const NameScope *scope, const char *name) {
    g_autoptr(GHashTable) seen = scope->resolving ? g_hash_table_new(NULL, NULL) : NULL;
    return seen && binding_needs(scope->program, name, scope->resolving, seen);
}

static bool evaluate_symbol(Poly *r, const NameScope *scope, const Node *node) {
    const Program *program = scope->program;
    g_auto(Scalar) value = SCALAR(0);
    if (g_str_equal(node->name, "pi") || g_str_equal(node->name, "π")) {
        scalar_set_pi(&value, field_of(scope));
        return give_scalar(r, &value);
    }
    if (g_str_equal(node->name, "n") && !program->names_size) {
        fail(scope->error, node->span,
             "n is ambiguous here: it counts iterations, and no line assigns it");
        return error_hint(
            scope->error,
            "to count them, add 'init k := 0' and 'update k := k + 1'; or else rename it");
    }
    if (g_str_equal(node->name, "inf")) {
        fail(scope->error, node->span, "inf is not a number, and can only be a bound");
        return error_hint(scope->error, "as in truncated(normal(0, 1), 0, inf)");
    }
    if (!program_has_constant(program, node->name)) {
        if (!scope->growing || *node->name == '"')
            return program_fail_unknown(program, node, scope->error);
        if (program->constants->len >= LIMIT_CONSTANTS)
            return fail(scope->error, node->span, "this exceeds the limit of %d symbolic constants",
                        LIMIT_CONSTANTS);
        g_ptr_array_add(scope->growing->constants, g_strdup(node->name));
    }
    const Node *binding = g_hash_table_lookup(program->bindings, node->name);
    if (!binding || is_being_resolved(scope, node->name)) {
        scalar_set_symbol(&value, field_constant(field_of(scope), node->name));
        return give_scalar(r, &value);
    }
    NameScope inner = {program, scope->growing, .depth = scope->depth + 1, .resolving = node->name,
                       .error = scope->error};
    if (inner.depth > LIMIT_DEFINITION_DEPTH)
        return fail(scope->error, node->span, "values of constants exceed the nesting limit of %d",
                    LIMIT_DEFINITION_DEPTH);
    return evaluate_constant(&value, &inner, binding, "the value of a constant") &&
           give_scalar(r, &value);
}

static bool evaluate_name(Poly *r, const NameScope *scope, const Node *node) {
    FOR_EACH (const char, name, scope->names)
        if (g_str_equal(name, node->name)) {
            poly_replace(r, poly_copy(poly_at(scope->arguments, name_index)));
            return true;
        }
    const Atom *variable = program_variable(scope->program, node->name);
    if (!variable || (scope->names && !scope->sees_variables && g_str_equal(node->name, "pi")))
        return evaluate_symbol(r, scope, node);
    const Poly *value = g_hash_table_lookup(scope->program->folded, variable);
    if (scope->names && !value && !scope->sees_variables)
        return fail(scope->error, node->span,
                    "a distribution cannot read the variable %s: pass it as a parameter",
                    node->name);
    poly_replace(r, value ? poly_copy(value) : poly_atom(variable));
    return true;
}

static bool require_constant(const NameScope *scope, const Poly *p, const Node *node,
                             const char *what) {
    if (poly_is_constant(p))
        return true;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    if (!variables->len)
        return fail(scope->error, node->span, "%s must be constant, but this is random", what);
    return fail(scope->error, node->span, "%s must be constant, but %s is a variable", what,
                ((Atom *)variables->pdata[0])->name);
}

bool evaluate_constant(Scalar *r, const NameScope *scope, const Node *node, const char *what) {
    g_auto(Poly) p = POLY_ZERO;
    if (!evaluate(&p, scope, node) || !require_constant(scope, &p, node, what))
        return false;
    scalar_set(r, poly_constant_term(&p));
    return true;
}

static bool evaluate_sum(Poly *r, const NameScope *scope, const Node *node) {
    g_auto(Poly) sum = POLY_ZERO, part = POLY_ZERO;
    for (int i = 0; i < node->count; i++) {
        if (!evaluate(&part, scope, node->children[i]))
            return false;
        poly_push_multiple(&sum, &part, NULL, &SCALAR(node->kind == NODE_NEGATE ? -1 : 1));
    }
    poly_settle(&sum);
    poly_replace(r, poly_take(&sum));
    return true;
}

bool checked_mul(Poly *r, const Poly *factor, const NameScope *scope, const Node *node) {
    if ((double)r->length * factor->length > 2.0 * LIMIT_TERMS)
        return fail(scope->error, node->span, "this exceeds the limit of %d terms", LIMIT_TERMS);
    poly_mul(r, r, factor);
    return poly_pow_fits(r, 1) ||
           fail(scope->error, node->span, "this exceeds the limit on degrees (%d) or numbers",
                LIMIT_DEGREE);
}

static bool evaluate_product(Poly *r, const NameScope *scope, const Node *node) {
    g_auto(Poly) factor = POLY_ZERO;
    give_scalar(r, &SCALAR(1));
    for (int i = 0; i < node->count; i++)
        if (!evaluate(&factor, scope, node->children[i]) || !checked_mul(r, &factor, scope, node))
            return false;
    return true;
}

static bool evaluate_reciprocal(Poly *r, const NameScope *scope, const Node *node) {
    return evaluate(r, scope, node->children[0]) && poly_invert(r, scope);
}

static bool evaluate_power(Poly *r, const NameScope *scope, const Node *node) {
    g_auto(Poly) exponent = POLY_ZERO;
    return evaluate(r, scope, node->children[0]) && evaluate(&exponent, scope, node->children[1]) &&
           poly_raise(r, scope, &exponent);
}

bool is_builtin_call(const char *name) {
    g_autoptr(Node) call = node_new(NODE_CALL, name);
    return call_is_function(call, NULL) || node_is_call(call, "categorical") ||
           node_is_call(call, "truncated");
}

/* What is drawn from index `first` on is drawn on some runs only. */
static void mark_conditional(const NameScope *scope, guint first) {
    for (guint i = first; scope->draws && i < scope->draws->len; i++)
        ((Draw *)scope->draws->pdata[i])->conditional = true;
}

static guint draw_count(const NameScope *scope) {
    return scope->draws ? scope->draws->len : 0;
}

static bool evaluate_conditional(Poly *r, const NameScope *scope, const Node *node) {
    g_auto(Poly) holds = POLY_ZERO, value = POLY_ZERO, sum = POLY_ZERO;
    if (!evaluate_condition(&holds, scope, node->children[0]))
        return false;
    guint first = draw_count(scope);
    for (int side = 1; side <= 2; side++) {
        if (holds.length && !(evaluate(&value, scope, node->children[side]) &&
                              checked_mul(&value, &holds, scope, node)))
            return false;
        poly_addmul(&sum, &value, &SCALAR(holds.length > 0));
        poly_replace(&holds, poly_complement(&holds));
    }
    mark_conditional(scope, first);
    poly_replace(r, poly_take(&sum));
    return true;
}

static void indicate(Poly *r, Ring *ring, const Poly *difference, Signs signs) {
    /* With zero among the signs, the complement needs strict indicators only. */
    bool complement = signs & SIGN_ZERO;
    g_auto(Poly) sum = POLY_ZERO, side = POLY_ZERO;
    for (slong sign = -1; sign <= 1; sign += 2) {
        if (!(signs & (sign < 0 ? SIGN_NEGATIVE : SIGN_POSITIVE)) != complement)
            continue;
        poly_replace(&side, poly_copy(difference));
        poly_scale(&side, &SCALAR(sign));
        poly_function(&side, ring, ATOM_POSITIVE, &side);
        poly_addmul(&sum, &side, &SCALAR(1));
    }
    poly_replace(r, complement ? poly_complement(&sum) : poly_take(&sum));
}

static bool evaluate_connective(Poly *r, const NameScope *scope, const Node *node) {
    /* `or` and `not` are "none of these", complemented or as it is. */
    g_auto(Poly) part = POLY_ZERO;
    give_scalar(r, &SCALAR(1));
    for (int i = 0; i < node->count; i++) {
        guint first = draw_count(scope);
        if (!evaluate_condition(&part, scope, node->children[i]))
            return false;
        if (i)
            mark_conditional(scope, first);
        if (node->kind != NODE_AND)
            poly_replace(&part, poly_complement(&part));
        if (!checked_mul(r, &part, scope, node))
            return false;
        poly_linearise(r);
    }
    if (node->kind == NODE_OR)
        poly_replace(r, poly_complement(r));
    return true;
}

/* Among whole numbers, d == 0 is 1 - d^2 > 0. That is one term, so evidence on many variables does
 * not multiply out. */
static Signs compare_whole(Poly *difference, Signs signs) {
    if (signs != SIGN_ZERO && signs != SIGN_NOT_ZERO)
        return signs;
    poly_pow(difference, difference, 2);
    if (signs == SIGN_ZERO)
        poly_replace(difference, poly_complement(difference));
    return SIGN_POSITIVE;
}

bool evaluate_condition(Poly *r, const NameScope *scope, const Node *written) {
    if (written->kind == NODE_AND || written->kind == NODE_OR || written->kind == NODE_NOT)
        return evaluate_connective(r, scope, written);
    g_autoptr(Node) node = resolve_value_names(scope->program->named, written);
    bool compares = node->kind == NODE_COMPARE;
    g_auto(Poly) right = POLY_ZERO;
    if (!expect_known_values(scope->program, node, scope->error) ||
        !evaluate(r, scope, compares ? node->children[0] : node) ||
        (compares && !evaluate(&right, scope, node->children[1])))
        return false;
    poly_addmul(r, &right, &SCALAR(-1));
    Signs signs = compares ? comparison_signs(node->name) : SIGN_NOT_ZERO;
    if (compares && named_type(scope->program->named, node->children[0]) &&
        poly_is_constant(&right) && scalar_is_integer(poly_constant_term(&right)))
        signs = compare_whole(r, signs);
    indicate(r, scope->program->ring, r, signs);
    return true;
}

static bool evaluate_by_kind(Poly *r, const NameScope *scope, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return give_scalar(r, &(Scalar){node->number, NULL});
    case NODE_NAME:
        return evaluate_name(r, scope, node);
    case NODE_SUM:
    case NODE_NEGATE:
        return evaluate_sum(r, scope, node);
    case NODE_PRODUCT:
        return evaluate_product(r, scope, node);
    case NODE_RECIPROCAL:
        return evaluate_reciprocal(r, scope, node);
    case NODE_POWER:
        return evaluate_power(r, scope, node);
    case NODE_CALL:
        if (call_is_function(node, scope->in_library ? NULL : scope->program->loop->declarations))
            return evaluate_function(r, scope, node);
        return evaluate_draw(r, scope, node);
    case NODE_CONDITIONAL:
        return evaluate_conditional(r, scope, node);
    case NODE_CHOICE:
        return evaluate_draw(r, scope, node);
    case NODE_COMPARE:
    case NODE_AND:
    case NODE_OR:
    case NODE_NOT:
        return evaluate_condition(r, scope, node);
    default:
        return fail(scope->error, node->span, "a moment cannot stand here");
    }
}

bool evaluate(Poly *r, const NameScope *scope, const Node *node) {
    return evaluate_by_kind(r, scope, node) || error_locate(scope->error, node->span);
}
