/* Compiles names, arithmetic and conditions. */
#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "model/names.h"
#include "simulate/compiler.h"
#include "simulate/functions.h"

const Node *input_binding(const SimulationInput *input, const char *name) {
    const Node *value = NULL;
    FOR_EACH (const Line, line, input->program->loop->declarations)
        if (line->kind == LINE_SET && node_is_name(line->node->children[0], name))
            value = line->node->children[1];
    FOR_EACH (const Node, assignment, input->with)
        if (node_is_name(assignment->children[0], name))
            value = assignment->children[1];
    return value;
}

static bool look_up(Slot *slot, GHashTable *table, const void *key) {
    void *value = NULL;
    bool found = g_hash_table_lookup_extended(table, key, NULL, &value);
    *slot = GPOINTER_TO_INT(value);
    return found;
}

static Slot compile_constant(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    Slot slot;
    if (look_up(&slot, compiler->constants, node->name))
        return slot;
    const Node *binding = input_binding(compiler->input, node->name);
    /* A value that is given by itself ends at the limit, and is no value. */
    if (binding && site->depth < LIMIT_DEFINITION_DEPTH) {
        slot = compile_value(&(CodeSite){compiler, .depth = site->depth + 1}, binding);
        if (!is_fixed(compiler, slot) && !compiler->missing->len)
            return slot;
    } else {
        if (!compiler->missing->len)
            compiler->first_missing = node->span;
        g_ptr_array_add(compiler->missing, node->name);
        slot = new_register(compiler, 0);
    }
    g_hash_table_insert(compiler->constants, node->name, GINT_TO_POINTER(slot));
    return slot;
}

static Slot compile_name(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    if (site->bound && node_is_name(site->bound, node->name))
        return site->bound_value;
    for (int i = 0; site->parameters && i < site->parameters->count; i++)
        if (node_is_name(site->parameters->children[i], node->name))
            return site->arguments[i];
    bool is_n = node_is_name(node, "n"),
         is_assigned = g_hash_table_contains(compiler->variables, node->name);
    if (is_n && site->brackets && site->n != NO_N && !(site->in_bracket && is_assigned))
        return new_number(compiler, (double)site->n);
    bool is_pi = node_is_name(node, "pi") || node_is_name(node, "π");
    Slot slot;
    if (look_up(&slot, compiler->variables, node->name) && !(is_pi && site->parameters)) {
        g_hash_table_add(compiler->needed, node->name);
        return slot;
    }
    if (is_pi || node_is_name(node, "inf"))
        return new_number(compiler, is_pi ? G_PI : INFINITY);
    if (node_is_name(node, "EulerGamma"))
        return new_number(compiler, M_EULER);
    return is_n && compiler->size >= 0 ? compiler->size : compile_constant(site, node);
}

static Slot emit_function(const CodeSite *site, RealFunction function, Slot left, Slot right,
                          Span span) {
    Instruction call = {OP_FUNCTION, .left = left, .right = right, .function = function};
    return emit_value(site, call, span, function_problem(function));
}

/* A sum or a product, whose later children may be subtracted or divide. */
static Slot compile_chain(const CodeSite *site, const Node *node) {
    bool is_sum = node->kind == NODE_SUM;
    Slot result = compile_value(site, node->children[0]);
    for (int i = 1; i < node->count; i++) {
        const Node *child = node->children[i];
        bool inverse = child->kind == (is_sum ? NODE_NEGATE : NODE_RECIPROCAL);
        Slot operand = compile_value(site, inverse ? child->children[0] : child);
        if (is_sum)
            result = emit_arithmetic(site, inverse ? OP_SUBTRACT : OP_ADD, result, operand);
        else if (inverse)
            result = emit_function(site, function_divide, result, operand, child->span);
        else
            result = emit_arithmetic(site, OP_MULTIPLY, result, operand);
    }
    return result;
}

static Slot compile_power(const CodeSite *site, const Node *node) {
    Slot base = compile_value(site, node->children[0]);
    Slot exponent = compile_value(site, node->children[1]);
    const Compiler *compiler = site->compiler;
    if (is_fixed(compiler, exponent) && machine_register(compiler->machine, exponent) == 2)
        return emit_arithmetic(site, OP_MULTIPLY, base, base);
    return emit_function(site, function_power, base, exponent, node->span);
}

/* In a statement, gamma and binomial are draws, and a user's distribution may have any new name. */
static const NamedFunction *function_called(const CodeSite *site, const Node *call) {
    const GPtrArray *own = site->compiler->input->program->loop->declarations;
    bool is_function = !site->draws || call_is_function(call, site->library_call ? NULL : own);
    return is_function ? function_find(call->name) : NULL;
}

static Slot compile_call(const CodeSite *site, const Node *call) {
    if (site->brackets && node_is_call(call, "after") && call->count == 1)
        return compile_value(site, call->children[0]);
    const NamedFunction *named = function_called(site, call);
    if (!named)
        return compile_draw(site, call);
    if (call->count < named->fewest || call->count > named->most)
        return fail(&site->compiler->error, call->span, "%s cannot take %d argument%s", call->name,
                    call->count, call->count == 1 ? "" : "s");
    site->compiler->rounds |= named->rounds;
    Slot result = compile_value(site, call->children[0]);
    if (call->count == 1)
        return emit_function(site, named->function, result, new_number(site->compiler, 1),
                             call->span);
    for (int i = 1; i < call->count; i++)
        result = emit_function(site, named->function, result,
                               compile_value(site, call->children[i]), call->span);
    return result;
}

static Slot compile_comparison(const CodeSite *site, const Node *node) {
    const char *sign = node->name;
    unsigned orders = (strchr(sign, '<') ? ORDER_LESS : 0) | (strchr(sign, '=') ? ORDER_EQUAL : 0) |
                      (strchr(sign, '>') ? ORDER_GREATER : 0);
    Slot left = compile_value(site, node->children[0]);
    Slot right = compile_value(site, node->children[1]);
    return emit_comparison(site, left, *sign == '!' ? ~orders : orders, right, node->span);
}

static Slot compile_conditional(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    Slot truth = compile_truth(site, node->children[0]);
    if (is_fixed(compiler, truth))
        return compile_value(site,
                             node->children[machine_register(compiler->machine, truth) ? 1 : 2]);
    Slot result = new_register(compiler, 0);
    int otherwise = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = truth});
    emit_move(compiler, result, compile_value(site, node->children[1]));
    int leave = emit(compiler, (Instruction){.opcode = OP_JUMP});
    land(compiler, otherwise);
    emit_move(compiler, result, compile_value(site, node->children[2]));
    land(compiler, leave);
    return result;
}

/* `and` or `or`. Children that cannot matter are not evaluated. */
static Slot compile_connective(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    int first = 0;
    bool is_or = node->kind == NODE_OR;
    Slot truth = compile_truth(site, node->children[first]);
    while (is_fixed(compiler, truth) && first + 1 < node->count) {
        if (machine_register(compiler->machine, truth) == is_or)
            return truth;
        truth = compile_truth(site, node->children[++first]);
    }
    if (first + 1 == node->count)
        return truth;
    Slot result = new_register(compiler, 0);
    g_autofree int *exits = g_new(int, node->count);
    Instruction leave = is_or ? (Instruction){OP_JUMP_BELOW, .right = result}
                              : (Instruction){OP_JUMP_UNLESS, .left = result};
    emit_move(compiler, result, truth);
    for (int i = first + 1; i < node->count; i++) {
        exits[i] = emit(compiler, leave);
        emit_move(compiler, result, compile_truth(site, node->children[i]));
    }
    for (int i = first + 1; i < node->count; i++)
        land(compiler, exits[i]);
    return result;
}

static Slot compile_named_comparison(const CodeSite *site, const Node *node) {
    g_autoptr(Node) numbered = resolve_value_names(site->compiler->input->program->named, node);
    return compile_comparison(site, numbered);
}

Slot compile_truth(const CodeSite *site, const Node *node) {
    Slot value = compile_value(site, node);
    if (node->kind == NODE_COMPARE || node->kind == NODE_AND || node->kind == NODE_OR ||
        node->kind == NODE_NOT)
        return value;
    return emit_comparison(site, value, ORDER_LESS | ORDER_GREATER, 0, node->span);
}

static Slot compile_bracket(const CodeSite *site, const Node *node) {
    Slot slot = 0;
    if (!site->brackets || !look_up(&slot, site->brackets, node))
        fail(&site->compiler->error, node->span, "a moment cannot stand here");
    return slot;
}

/* The nearest double, as fmpq_get_d would cut the fraction off. */
static double nearest_double(const fmpq *number) {
    g_auto(Ball) ball = ball_zero();
    acb_set_fmpq(&ball, number, 128);
    return arf_get_d(arb_midref(acb_realref(&ball)), ARF_RND_NEAR);
}

Slot compile_value(const CodeSite *site, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return new_number(site->compiler, nearest_double(&node->number));
    case NODE_NAME:
        return compile_name(site, node);
    case NODE_SUM:
    case NODE_PRODUCT:
        return compile_chain(site, node);
    case NODE_NEGATE:
        return emit_arithmetic(site, OP_SUBTRACT, 0, compile_value(site, node->children[0]));
    case NODE_RECIPROCAL:
        return emit_function(site, function_divide, new_number(site->compiler, 1),
                             compile_value(site, node->children[0]), node->span);
    case NODE_POWER:
        return compile_power(site, node);
    case NODE_CALL:
        return compile_call(site, node);
    case NODE_CHOICE:
        return compile_draw(site, node);
    case NODE_CONDITIONAL:
        return compile_conditional(site, node);
    case NODE_COMPARE:
        return compile_named_comparison(site, node);
    case NODE_AND:
    case NODE_OR:
        return compile_connective(site, node);
    case NODE_NOT:
        return emit_comparison(site, compile_truth(site, node->children[0]), ORDER_EQUAL, 0,
                               node->span);
    default:
        return compile_bracket(site, node);
    }
}
