/* Compiles choices and calls of distributions. Probabilities and parameters are checked in each
 * run, unless they are fixed. */
#include "base/limits.h"
#include "simulate/compiler.h"
#include "syntax/definition.h"

/* Registers for the sums of the first probabilities, which are every `stride`-th child. */
static GArray *compile_thresholds(const CodeSite *site, const Node *node, int stride) {
    GArray *thresholds = g_array_new(false, false, sizeof(Slot));
    Slot sum = 0;
    for (int i = stride - 1; i < node->count; i += stride) {
        Span span = node->children[i]->span;
        Slot weight = compile_value(site, node->children[i]);
        emit_requirement(site, emit_comparison(site, weight, ORDER_EQUAL | ORDER_GREATER, 0, span),
                         span, "this probability is negative");
        sum = thresholds->len ? emit_arithmetic(site, OP_ADD, sum, weight) : weight;
        g_array_append_val(thresholds, sum);
    }
    bool all_given = node->count % stride == 0;
    Slot valid = emit_comparison(site, sum, all_given ? ORDER_EQUAL : ORDER_LESS | ORDER_EQUAL,
                                 new_number(site->compiler, 1), node->span);
    emit_requirement(site, valid, node->span,
                     all_given ? "the probabilities do not sum to 1"
                               : "the probabilities sum to more than 1");
    g_array_set_size(thresholds, thresholds->len - all_given);
    return thresholds;
}

/* A choice, or a call of categorical. Only the alternative that is taken is evaluated. */
static Slot compile_choice(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    bool numbered = node->kind == NODE_CALL;
    g_autoptr(GArray) thresholds = compile_thresholds(site, node, numbered ? 1 : 2);
    int last = (int)thresholds->len;
    Slot level = emit_arithmetic(site, OP_UNIT, 0, 0), result = new_register(compiler, 0);
    int tests = label(compiler);
    for (int i = 0; i < last; i++)
        emit(compiler, (Instruction){OP_JUMP_BELOW, .left = level,
                                     .right = g_array_index(thresholds, Slot, i)});
    g_autofree int *exits = g_new(int, last + 1);
    for (int i = last; i >= 0; i--) {
        if (i < last)
            land(compiler, tests + i);
        emit_move(compiler, result,
                  numbered ? new_number(compiler, i) : compile_value(site, node->children[2 * i]));
        if (i)
            exits[i] = emit(compiler, (Instruction){.opcode = OP_JUMP});
    }
    for (int i = 1; i <= last; i++)
        land(compiler, exits[i]);
    return result;
}

/* truncated(X, low, high) draws X until it lies between the bounds. */
static Slot compile_truncated(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    Slot low = compile_value(site, node->children[1]);
    Slot high = compile_value(site, node->children[2]);
    Slot tries = new_register(compiler, 0);
    emit_move(compiler, tries, new_number(compiler, LIMIT_REJECTIONS));
    int again = label(compiler);
    emit_requirement(site, tries, node->span, "this draw hardly ever lies between its bounds");
    emit(compiler, (Instruction){OP_SUBTRACT, tries, tries, .right = new_number(compiler, 1)});
    Slot value = compile_value(site, node->children[0]);
    for (int side = 0; side < 2; side++) {
        Slot inside = emit_comparison(site, side ? value : low, ORDER_LESS | ORDER_EQUAL,
                                      side ? high : value, node->span);
        emit(compiler, (Instruction){OP_JUMP_UNLESS, again, .left = inside});
    }
    return value;
}

static void compile_where(const CodeSite *inner, const Node *call, const Node *condition) {
    for (int i = 0; condition->kind == NODE_AND && i < condition->count; i++)
        compile_where(inner, call, condition->children[i]);
    if (condition->kind == NODE_AND)
        return;
    g_autofree char *text = span_text(condition->span);
    g_autofree char *problem =
        g_strdup_printf("a parameter is invalid: %s needs %s", call->name, text);
    emit_requirement(inner, compile_truth(inner, condition), call->span, problem);
}

static Slot compile_variate(const CodeSite *inner, const Node *call, Variate variate) {
    Compiler *compiler = inner->compiler;
    Instruction draw = {OP_DRAW, .variate = variate};
    for (int i = 0; i < call->count; i++) {
        Slot argument = inner->arguments[i];
        Slot copy = new_register(compiler, machine_register(compiler->machine, argument));
        if (!is_fixed(compiler, argument))
            emit_move(compiler, copy, argument);
        draw.left = i ? draw.left : copy;
    }
    return emit_value(inner, draw, call->span, "a parameter is too extreme to draw with");
}

static Slot compile_definition(const CodeSite *inner, const Node *call, const Node *definition) {
    const Node *where = definition_clause(definition, "where");
    const Node *value = definition_clause(definition, "=");
    Variate variate = inner->library_call ? variate_find(call->name, call->count) : NULL;
    CodeSite calm = *inner;
    calm.draws = false;
    if (where)
        compile_where(&calm, call, where->children[0]);
    if (variate)
        return compile_variate(inner, call, variate);
    return value ? compile_value(inner, value->children[0])
                 : compile_by_formula(inner, call, definition);
}

static Slot compile_distribution(const CodeSite *site, const Node *call) {
    Compiler *compiler = site->compiler;
    const Program *program = compiler->input->program;
    /* The library does not see the user's definitions, which may reuse its names. */
    const Node *own = site->library_call
                          ? NULL
                          : find_distribution(program->loop->declarations, call->name, call->count);
    const Node *definition =
        own ? own : find_distribution(program->library, call->name, call->count);
    if (!definition || site->depth >= LIMIT_DEFINITION_DEPTH || compiler->error) {
        fail(&compiler->error, call->span, "%s has no definition that can be drawn", call->name);
        return 0;
    }
    g_autofree Slot *arguments = g_new(Slot, call->count + 1);
    for (int i = 0; i < call->count; i++)
        arguments[i] = compile_value(site, call->children[i]);
    CodeSite inner = {compiler,
                      .draws = true,
                      .parameters = definition_clause(definition, "parameters"),
                      .arguments = arguments,
                      .library_call = own || site->library_call ? site->library_call : call,
                      .depth = site->depth + 1};
    return compile_definition(&inner, call, definition);
}

Slot compile_draw(const CodeSite *site, const Node *node) {
    const Program *program = site->compiler->input->program;
    if (!site->draws) {
        if (node->kind == NODE_CHOICE || find_distribution(program->library, node->name, -1) ||
            find_distribution(program->loop->declarations, node->name, -1))
            fail(&site->compiler->error, node->span, "a draw cannot stand here");
        else
            fail(&site->compiler->error, node->span, "a simulation knows no function '%s'",
                 node->name);
        return 0;
    }
    if (node->kind == NODE_CHOICE || (node_is_call(node, "categorical") && node->count))
        return compile_choice(site, node);
    if (node_is_call(node, "truncated") && node->count == 3)
        return compile_truncated(site, node);
    return compile_distribution(site, node);
}
