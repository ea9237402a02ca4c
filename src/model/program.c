/* A program's names, values and assumptions. */
#include "model/program.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/compile.h"
#include "model/counts.h"
#include "model/evaluate.h"
#include "model/names.h"
#include "model/ranges.h"
#include "model/values.h"

static void poly_free(void *p) {
    poly_clear(p);
    g_free(p);
}

static Program *program_new(Ring *ring, const GPtrArray *library, const Loop *loop) {
    Program *program = g_new(Program, 1);
    *program = (Program){
        .ring = ring,
        .loop = loop_copy(loop),
        .library = library,
        .variables = g_ptr_array_new(),
        .variable_named = g_hash_table_new(g_str_hash, g_str_equal),
        .constants = g_ptr_array_new_with_free_func(g_free),
        .bindings =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)node_unref),
        .folded = g_hash_table_new_full(NULL, NULL, NULL, poly_free),
        .init = statement_array_new(),
        .body = statement_array_new(),
        .final = statement_array_new(),
        .divisors = scalar_array_new(0),
        .guard = poly_monomial(NULL),
        .facts = conditions_new(),
        .premises = conditions_new(),
        .head = range_table_new(),
        .bounds = range_table_new(),
        .trusted = g_ptr_array_new(),
    };
    program->named = named_types(program->loop);
    return program;
}

void program_free(Program *program) {
    if (!program)
        return;
    GPtrArray *arrays[] = {program->variables, program->constants, program->init,
                           program->body,      program->final,     program->trusted};
    GHashTable *tables[] = {program->variable_named, program->bindings, program->folded,
                            program->head, program->bounds};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_ptr_array_unref(arrays[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        g_hash_table_unref(tables[i]);
    g_array_unref(program->facts);
    g_array_unref(program->premises);
    poly_clear(&program->guard);
    g_array_unref(program->divisors);
    g_hash_table_unref(program->named);
    tree_free(program->tree);
    poly_clear(&program->count);
    poly_clear(&program->left);
    error_free(program->fault);
    loop_free(program->loop);
    g_free(program);
}

const Atom *program_variable(const Program *program, const char *name) {
    return g_hash_table_lookup(program->variable_named, name);
}

bool program_has_constant(const Program *program, const char *name) {
    return g_ptr_array_find_with_equal_func(program->constants, name, g_str_equal, NULL);
}

bool program_fail_unknown(const Program *program, const Node *name, Error **error) {
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    FOR_EACH (Atom, variable, program->variables)
        g_ptr_array_add(known, variable->name);
    g_ptr_array_extend(known, program->constants, NULL, NULL);
    fail(error, name->span, "unknown name '%s'", name->name);
    if (!known->len)
        return error_hint(error, "the loop is empty: try 'init', 'update' or 'examples'");
    return error_suggest(error, name->name, known);
}

bool program_expect_constant(const Program *program, const Node *name, Error **error) {
    if (program_has_constant(program, name->name))
        return true;
    if (program_variable(program, name->name))
        return fail(error, name->span, "%s is a variable, not a constant", name->name);
    if (!node_is_name(name, "n"))
        return program_fail_unknown(program, name, error);
    fail(error, name->span, "n counts iterations, and is not a constant");
    return error_hint(error, "for its value at one n, use 'at N'");
}

char *program_initial_name(const Program *program, const char *variable) {
    GString *name = g_string_new(variable);
    g_string_append_c(name, '0');
    for (bool taken = true; taken;) {
        taken = program_variable(program, name->str);
        if (taken)
            g_string_insert_c(name, (gssize)name->len - 1, '_');
    }
    return g_string_free(name, false);
}

GPtrArray *program_statements(const Program *program) {
    GPtrArray *all = g_ptr_array_new();
    statements_flatten(program->init, all);
    statements_flatten(program->body, all);
    statements_flatten(program->final, all);
    return all;
}

static const Atom *declare_variable(Program *program, const char *name) {
    const Atom *variable = ring_variable(program->ring, name);
    if (g_hash_table_insert(program->variable_named, variable->name, (void *)variable))
        g_ptr_array_add(program->variables, (void *)variable);
    return variable;
}

static void declare_variables(Program *program) {
    g_autoptr(GPtrArray) codes = tree_flatten(program->tree);
    bool loses_weight = false;
    FOR_EACH (const Code, code, codes) {
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            declare_variable(program, code->node->children[i]->name);
        loses_weight |=
            code->kind == CODE_OBSERVE ||
            (code->kind == CODE_LOOP && code != program->tree->main && !code->count && !code->most);
    }
    if (loses_weight)
        program->evidence = declare_variable(program, "counts'");
}

static bool bind(Program *program, const Node *assignment, Error **error) {
    const Node *name = assignment->children[0];
    if (program_variable(program, name->name)) {
        fail(error, name->span, "%s is a variable, and only a constant can be given a value",
             name->name);
        return error_hint(error, "change its line with 'init %s := ...'", name->name);
    }
    g_hash_table_insert(program->bindings, g_strdup(name->name), node_ref(assignment->children[1]));
    return true;
}

static bool fail_assumption(const NameScope *scope, const Node *condition) {
    return fail(scope->error, condition->span,
                "this assumption contradicts the values or the other conditions of the constants");
}

/* factor*left - right has one of the signs. */
static bool assume_signs(const NameScope *scope, const Node *condition, const Node *left,
                         slong factor, const Node *right, Signs signs) {
    g_auto(Scalar) value = SCALAR(0), bound = SCALAR(0);
    if (!evaluate_constant(&value, scope, left, "what is assumed") ||
        !evaluate_constant(&bound, scope, right, "what is assumed"))
        return false;
    scalar_scale(&value, &value, factor, 1);
    scalar_sub(&value, &value, &bound);
    if (!(scalar_signs(&value, scope->growing->facts) & signs))
        return fail_assumption(scope, condition);
    if (!scalar_is_numeric(&value))
        conditions_add(scope->growing->facts, &value, signs);
    return true;
}

static bool assume_integer(const NameScope *scope, const Node *call) {
    g_auto(Scalar) value = SCALAR(0);
    return evaluate_constant(&value, scope, call->children[0], "what is assumed") &&
           (conditions_require_integer(scope->growing->facts, NULL, &value) ||
            fail_assumption(scope, call));
}

static bool assume(const NameScope *scope, const Node *condition) {
    for (int i = 0; condition->kind == NODE_AND && i < condition->count; i++)
        if (!assume(scope, condition->children[i]))
            return false;
    if (condition->kind == NODE_AND)
        return true;
    if (node_is_call(condition, "integer") && condition->count == 1)
        return assume_integer(scope, condition);
    if (condition->kind != NODE_COMPARE)
        return fail(scope->error, condition->span,
                    "'assume' takes comparisons and integer(...), joined by 'and'");
    Signs signs = comparison_signs(condition->name);
    const Node *left = condition->children[0], *right = condition->children[1];
    if (node_is_call(right, "abs") && !node_is_call(left, "abs")) {
        right = left;
        left = condition->children[1];
        signs = signs_negated(signs);
    }
    if (!node_is_call(left, "abs") || left->count != 1 || signs & SIGN_POSITIVE ||
        signs == SIGN_ZERO)
        return assume_signs(scope, condition, left, 1, right, signs);
    return assume_signs(scope, condition, left->children[0], 1, right, signs) &&
           assume_signs(scope, condition, left->children[0], -1, right, signs);
}

/* A divisor may cancel, as in a/a. One that holds the size may be in a loop that is not entered. */
static void require_divisors(Program *program) {
    for (guint i = 0; i < program->divisors->len; i++) {
        const Scalar *divisor = scalar_at(program->divisors, i);
        if (!program->names_size ||
            !scalar_mentions(divisor, field_constant(ring_field(program->ring), "n")))
            conditions_require(program->premises, program->facts, divisor, SIGN_NOT_ZERO);
    }
}

static bool compile(Program *program, Error **error) {
    program->names_size |= program->tree->sized;
    program->tree->sized &= !g_hash_table_contains(program->bindings, "n");
    NameScope scope = {program, program, .error = error};
    g_auto(Poly) value = POLY_ZERO;
    if (program->tree->sized) {
        g_autoptr(Node) size = node_name("n");
        evaluate(&value, &scope, size);
        conditions_add(program->facts, poly_constant_term(&value), SIGN_NOT_NEGATIVE);
        conditions_require_integer(program->facts, NULL, poly_constant_term(&value));
    }
    if (!compile_statements(program, error))
        return false;
    FOR_EACH (const Line, line, program->loop->declarations)
        if ((line->kind == LINE_ASSUME && !assume(&scope, line->node)) ||
            (line->kind == LINE_SET && !evaluate(&value, &scope, line->node->children[0])))
            return false;
    require_divisors(program);
    return settle_counts(program, error) && program_infer_ranges(program, error);
}

Program *program_compile(Ring *ring, const GPtrArray *library, const Loop *loop,
                         const GPtrArray *with, Error **error) {
    g_autoptr(Program) program = program_new(ring, library, loop);
    if (!(program->tree = tree_of(loop, error)))
        return NULL;
    declare_variables(program);
    FOR_EACH (const Line, line, loop->declarations)
        if (line->kind == LINE_SET && !bind(program, line->node, error))
            return NULL;
    FOR_EACH (const Node, assignment, with)
        if (!bind(program, assignment, error))
            return NULL;
    return compile(program, error) ? g_steal_pointer(&program) : NULL;
}

static void copy_binding(void *name, void *value, void *bindings) {
    g_hash_table_insert(bindings, g_strdup(name), node_ref(value));
}

static Program *program_like(const Program *model, Tree *tree) {
    Program *program = program_new(model->ring, model->library, model->loop);
    program->tree = tree;
    program->names_size = model->names_size;
    program->derived = model->derived;
    program->follows_remainders = model->follows_remainders;
    FOR_EACH (const Atom, variable, model->variables)
        if (variable != model->evidence)
            declare_variable(program, variable->name);
    declare_variables(program);
    g_hash_table_foreach(model->bindings, copy_binding, program->bindings);
    return program;
}

Program *program_of_tree(const Program *model, Tree *tree, Error **error) {
    g_autoptr(Program) program = program_like(model, tree);
    program->derived = true;
    conditions_extend(program->facts, model->facts);
    FOR_EACH (const char, name, model->constants)
        g_ptr_array_add(program->constants, g_strdup(name));
    return compile(program, error) ? g_steal_pointer(&program) : NULL;
}

Program *program_with(const Program *model, const char *name, const Node *value, Error **error) {
    g_autoptr(Program) program = program_like(model, tree_copy(model->tree));
    copy_binding((void *)name, (void *)value, program->bindings);
    return compile(program, error) ? g_steal_pointer(&program) : NULL;
}
