#include "model/evaluate.h"

#include "algebra/elementary.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"

static Field *field_of(const NameScope *scope) {
    return ring_field(scope->program->ring);
}

static bool give_scalar(Poly *r, const Scalar *value) {
    poly_replace(r, poly_constant(value));
    return true;
}

static bool is_being_resolved(const NameScope *scope, const char *name) {
    for (; scope; scope = scope->outer)
        if (scope->resolving && g_str_equal(scope->resolving, name))
            return true;
    return false;
}

static bool evaluate_symbol(Poly *r, const NameScope *scope, const Node *node) {
    const Program *program = scope->program;
    g_auto(Scalar) value = SCALAR(0);
    if (g_str_equal(node->name, "pi") || g_str_equal(node->name, "π")) {
        scalar_set_pi(&value, field_of(scope));
        return give_scalar(r, &value);
    }
    if (g_str_equal(node->name, "n")) {
        fail(scope->error, node->span,
             "n is ambiguous here: it counts iterations, and no line assigns it");
        return error_hint(scope->error,
                          "rename the constant, or count with a variable: n := n + 1");
    }
    if (g_str_equal(node->name, "inf")) {
        fail(scope->error, node->span, "inf is not a number, and can only be a bound");
        return error_hint(scope->error, "as in truncated(normal(0, 1), 0, inf)");
    }
    if (!program_has_constant(program, node->name)) {
        if (!scope->growing)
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
    NameScope inner = {
        program,        scope->growing,       .depth = scope->depth + 1, .resolving = node->name,
        .outer = scope, .error = scope->error};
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
    if (!variable || (scope->names && g_str_equal(node->name, "pi")))
        return evaluate_symbol(r, scope, node);
    const Poly *value = g_hash_table_lookup(scope->program->folded, variable);
    if (scope->names && !value)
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

static bool checked_mul(Poly *r, const Poly *factor, const NameScope *scope, const Node *node) {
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
    g_auto(Scalar) divisor = SCALAR(0);
    if (!evaluate_constant(&divisor, scope, node->children[0], "a divisor") ||
        !checked_divisor(&divisor, scope->error))
        return false;
    scalar_div(&divisor, &SCALAR(1), &divisor);
    return give_scalar(r, &divisor);
}

static bool evaluate_power(Poly *r, const NameScope *scope, const Node *node) {
    g_auto(Poly) exponent = POLY_ZERO;
    if (!evaluate(r, scope, node->children[0]) || !evaluate(&exponent, scope, node->children[1]))
        return false;
    g_auto(Scalar) base = scalar_copy(poly_constant_term(r));
    const Scalar *k = poly_constant_term(&exponent);
    if (poly_is_constant(r) && poly_is_constant(&exponent))
        return checked_power(&base, field_of(scope), &base, k, scope->error) &&
               give_scalar(r, &base);
    if (poly_is_constant(r)) {
        if (!checked_function(&base, field_of(scope), "log", &base, NULL))
            return fail(scope->error, node->span,
                        "a power with a varying exponent needs a positive base");
        poly_scale(&exponent, &base);
        poly_function(r, scope->program->ring, ATOM_EXP, &exponent);
        return true;
    }
    if (!poly_is_constant(&exponent) || !scalar_is_integer(k) || fmpq_sgn(&k->rational) < 0)
        return require_constant(scope, r, node, "the base of a power other than 0, 1, 2, ...");
    slong times;
    if (!scalar_get_si(&times, k, 0, LIMIT_DEGREE) || !poly_pow_fits(r, times))
        return fail(scope->error, node->span,
                    "this power exceeds the limit on degrees (%d) or terms (%d)", LIMIT_DEGREE,
                    LIMIT_TERMS);
    poly_pow(r, r, (int)times);
    return true;
}

static bool expect_arguments(const NameScope *scope, const Node *call, int count) {
    return call->count == count || fail(scope->error, call->span, "%s takes %d argument%s",
                                        call->name, count, count == 1 ? "" : "s");
}

static bool evaluate_function(Poly *r, const NameScope *scope, const Node *call) {
    if (!expect_arguments(scope, call, 1) || !evaluate(r, scope, call->children[0]))
        return false;
    bool is_exp = node_is_call(call, "exp"), is_cos = node_is_call(call, "cos");
    if (is_exp || is_cos || node_is_call(call, "sin")) {
        poly_function(r, scope->program->ring, is_exp ? ATOM_EXP : is_cos ? ATOM_COS : ATOM_SIN, r);
        return true;
    }
    g_autofree char *what = g_strdup_printf("the argument of %s", call->name);
    g_auto(Scalar) value = scalar_copy(poly_constant_term(r));
    if (!require_constant(scope, r, call->children[0], what) ||
        !checked_function(&value, field_of(scope), call->name, &value, scope->error))
        return false;
    scalar_resolve_abs(&value, NULL);
    return !scalar_has_kind(&value, SYMBOL_I)
               ? give_scalar(r, &value)
               : fail(scope->error, call->span, "this is not a real number");
}

/* factorial(k), rising(a, k) and choose(a, k): each is a product of k factors. */
static bool evaluate_factorial(Poly *r, const NameScope *scope, const Node *call) {
    bool plain = node_is_call(call, "factorial"), falling = node_is_call(call, "choose");
    g_auto(Poly) factor = poly_monomial(NULL);
    g_auto(Scalar) length = SCALAR(0);
    slong k;
    if (!expect_arguments(scope, call, plain ? 1 : 2) ||
        !(plain || evaluate(&factor, scope, call->children[0])) ||
        !evaluate_constant(&length, scope, call->children[call->count - 1], "this argument"))
        return false;
    if (!scalar_get_si(&k, &length, 0, LIMIT_DEGREE))
        return fail(scope->error, call->span, "%s needs an integer from 0 to the limit of %d",
                    call->name, LIMIT_DEGREE);
    give_scalar(r, &SCALAR(1));
    for (slong i = 1; i <= k; i++) {
        if (!checked_mul(r, &factor, scope, call))
            return false;
        poly_add_constant(&factor, &SCALAR(falling ? -1 : 1));
        if (falling)
            poly_scale(r, &(Scalar){{1, i}, NULL});
    }
    return true;
}

static bool is_factorial(const char *name) {
    return !g_ascii_strcasecmp(name, "factorial") || !g_ascii_strcasecmp(name, "rising") ||
           !g_ascii_strcasecmp(name, "choose");
}

bool is_builtin_call(const char *name) {
    return is_scalar_function(name) || is_factorial(name) ||
           !g_ascii_strcasecmp(name, "categorical") || !g_ascii_strcasecmp(name, "truncated");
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
        if (!evaluate_condition(&part, scope, node->children[i]))
            return false;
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

bool evaluate_condition(Poly *r, const NameScope *scope, const Node *node) {
    if (node->kind == NODE_AND || node->kind == NODE_OR || node->kind == NODE_NOT)
        return evaluate_connective(r, scope, node);
    bool compares = node->kind == NODE_COMPARE;
    g_auto(Poly) right = POLY_ZERO;
    if (!evaluate(r, scope, compares ? node->children[0] : node) ||
        (compares && !evaluate(&right, scope, node->children[1])))
        return false;
    poly_addmul(r, &right, &SCALAR(-1));
    indicate(r, scope->program->ring, r, compares ? comparison_signs(node->name) : SIGN_NOT_ZERO);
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
        if (is_scalar_function(node->name))
            return evaluate_function(r, scope, node);
        return (is_factorial(node->name) ? evaluate_factorial : evaluate_draw)(r, scope, node);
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
