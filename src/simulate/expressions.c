/* Compiles names, arithmetic and conditions. */
#include <math.h>
#include <string.h>

#include "base/each.h"
#include "base/limits.h"
#include "simulate/compiler.h"
#include "simulate/functions.h"

const Node *subject_binding(const Subject *subject, const char *name) {
    const Node *value = NULL;
    FOR_EACH (const Line, line, subject->loop->declarations)
        if (line->kind == LINE_SET && node_is_name(line->node->children[0], name))
            value = line->node->children[1];
    FOR_EACH (const Node, assignment, subject->with)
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

static Slot compile_constant(const Context *context, const Node *node) {
    Compiler *compiler = context->compiler;
    Slot slot;
    if (look_up(&slot, compiler->constants, node->name))
        return slot;
    const Node *binding = subject_binding(compiler->subject, node->name);
    /* A value that is given by itself ends at the limit, and is no value. */
    if (binding && context->depth < LIMIT_DEFINITION_DEPTH) {
        slot = compile_value(&(Context){compiler, .depth = context->depth + 1}, binding);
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

static Slot compile_name(const Context *context, const Node *node) {
    Compiler *compiler = context->compiler;
    for (int i = 0; context->parameters && i < context->parameters->count; i++)
        if (node_is_name(context->parameters->children[i], node->name))
            return context->arguments[i];
    if (context->brackets && node_is_name(node, "n"))
        return new_number(compiler, (double)context->n);
    bool is_pi = node_is_name(node, "pi") || node_is_name(node, "π");
    Slot slot;
    if (look_up(&slot, compiler->variables, node->name) && !(is_pi && context->parameters)) {
        g_hash_table_add(compiler->needed, node->name);
        return slot;
    }
    if (is_pi || node_is_name(node, "inf"))
        return new_number(compiler, is_pi ? G_PI : INFINITY);
    if (!node_is_name(node, "n"))
        return compile_constant(context, node);
    fail(&compiler->error, node->span, "n counts iterations, and cannot stand inside a bracket");
    return 0;
}

static Slot emit_function(const Context *context, Function function, Slot left, Slot right,
                          Span span) {
    Instruction call = {OP_FUNCTION, .left = left, .right = right, .function = function};
    return emit_value(context, call, span,
                      function == function_divide ? "this divides by zero" : "this is undefined");
}

/* A sum or a product, whose later children may be subtracted or divide. */
static Slot compile_chain(const Context *context, const Node *node) {
    bool is_sum = node->kind == NODE_SUM;
    Slot result = compile_value(context, node->children[0]);
    for (int i = 1; i < node->count; i++) {
        const Node *child = node->children[i];
        bool inverse = child->kind == (is_sum ? NODE_NEGATE : NODE_RECIPROCAL);
        Slot operand = compile_value(context, inverse ? child->children[0] : child);
        if (is_sum)
            result = emit_arithmetic(context, inverse ? OP_SUBTRACT : OP_ADD, result, operand);
        else if (inverse)
            result = emit_function(context, function_divide, result, operand, child->span);
        else
            result = emit_arithmetic(context, OP_MULTIPLY, result, operand);
    }
    return result;
}

static Slot compile_power(const Context *context, const Node *node) {
    Slot base = compile_value(context, node->children[0]);
    Slot exponent = compile_value(context, node->children[1]);
    const Compiler *compiler = context->compiler;
    if (is_fixed(compiler, exponent) && machine_register(compiler->machine, exponent) == 2)
        return emit_arithmetic(context, OP_MULTIPLY, base, base);
    return emit_function(context, function_power, base, exponent, node->span);
}

static Slot compile_call(const Context *context, const Node *call) {
    int count;
    Function function = function_find(call->name, &count);
    if (!function)
        return compile_draw(context, call);
    if (call->count != count) {
        fail(&context->compiler->error, call->span, "%s takes %d argument%s", call->name, count,
             count == 1 ? "" : "s");
        return 0;
    }
    Slot first = compile_value(context, call->children[0]);
    Slot second = count > 1 ? compile_value(context, call->children[1]) : 0;
    return emit_function(context, function, first, second, call->span);
}

static Slot compile_comparison(const Context *context, const Node *node) {
    const char *sign = node->name;
    unsigned orders = (strchr(sign, '<') ? ORDER_LESS : 0) | (strchr(sign, '=') ? ORDER_EQUAL : 0) |
                      (strchr(sign, '>') ? ORDER_GREATER : 0);
    Slot left = compile_value(context, node->children[0]);
    Slot right = compile_value(context, node->children[1]);
    return emit_comparison(context, left, *sign == '!' ? ~orders : orders, right, node->span);
}

static Slot compile_connective(const Context *context, const Node *node) {
    Slot result = compile_truth(context, node->children[0]);
    for (int i = 1; i < node->count; i++)
        result = emit_arithmetic(context, node->kind == NODE_AND ? OP_MULTIPLY : OP_ADD, result,
                                 compile_truth(context, node->children[i]));
    if (node->kind == NODE_AND)
        return result;
    unsigned orders = node->kind == NODE_NOT ? ORDER_EQUAL : ORDER_GREATER;
    return emit_comparison(context, result, orders, 0, node->span);
}

Slot compile_truth(const Context *context, const Node *node) {
    Slot value = compile_value(context, node);
    if (node->kind == NODE_COMPARE || node->kind == NODE_AND || node->kind == NODE_OR ||
        node->kind == NODE_NOT)
        return value;
    return emit_comparison(context, value, ORDER_LESS | ORDER_GREATER, 0, node->span);
}

static Slot compile_bracket(const Context *context, const Node *node) {
    Slot slot = 0;
    if (!context->brackets || !look_up(&slot, context->brackets, node))
        fail(&context->compiler->error, node->span, "a moment cannot stand here");
    return slot;
}

/* The nearest double, as fmpq_get_d would cut the fraction off. */
static double nearest_double(const fmpq *number) {
    g_auto(Ball) ball = ball_zero();
    acb_set_fmpq(&ball, number, 128);
    return arf_get_d(arb_midref(acb_realref(&ball)), ARF_RND_NEAR);
}

Slot compile_value(const Context *context, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return new_number(context->compiler, nearest_double(&node->number));
    case NODE_NAME:
        return compile_name(context, node);
    case NODE_SUM:
    case NODE_PRODUCT:
        return compile_chain(context, node);
    case NODE_NEGATE:
        return emit_arithmetic(context, OP_SUBTRACT, 0, compile_value(context, node->children[0]));
    case NODE_RECIPROCAL:
        return emit_function(context, function_divide, new_number(context->compiler, 1),
                             compile_value(context, node->children[0]), node->span);
    case NODE_POWER:
        return compile_power(context, node);
    case NODE_CALL:
        return compile_call(context, node);
    case NODE_CHOICE:
        return compile_draw(context, node);
    case NODE_COMPARE:
        return compile_comparison(context, node);
    case NODE_AND:
    case NODE_OR:
    case NODE_NOT:
        return compile_connective(context, node);
    default:
        return compile_bracket(context, node);
    }
}
