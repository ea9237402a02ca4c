/* Compiles the tree of a program. Statements that bear on no needed variable are left out, so their
 * constants need no value and their overflows do no harm. */
#include "base/each.h"
#include "base/limits.h"
#include "simulate/compiler.h"
#include "simulate/functions.h"

static bool is_needed(const Compiler *compiler, const Node *target) {
    return g_hash_table_contains(compiler->needed, target->name);
}

static Slot variable_register(const Compiler *compiler, const char *name) {
    return GPOINTER_TO_INT(g_hash_table_lookup(compiler->variables, name));
}

static bool is_counted(const Code *loop) {
    return loop->count || loop->most;
}

static bool block_matters(const Compiler *compiler, const GPtrArray *block);

/* Evidence decides which runs count, and so does a loop that may never end. */
static bool matters(const Compiler *compiler, const Code *code) {
    for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
        if (is_needed(compiler, code->node->children[i]))
            return true;
    return code->kind == CODE_OBSERVE || (code->kind == CODE_LOOP && !is_counted(code)) ||
           block_matters(compiler, code->body) || block_matters(compiler, code->otherwise);
}

static bool block_matters(const Compiler *compiler, const GPtrArray *block) {
    FOR_EACH (const Code, code, block)
        if (matters(compiler, code))
            return true;
    return false;
}

static void store(Compiler *compiler, Slot target, Slot value) {
    Machine *machine = compiler->machine;
    if (value == compiler->last_result)
        machine_instruction(machine, machine->code->len - 1)->target = target;
    else
        emit_move(compiler, target, value);
    compiler->last_result = -1;
}

static void compile_assignment(const CodeSite *site, const Node *node) {
    Compiler *compiler = site->compiler;
    int count = node->count / 2;
    /* With several targets, the values wait in new registers until all are known. */
    g_autofree Slot *waiting = g_new0(Slot, count);
    for (int i = 0; i < count; i++) {
        const Node *target = node->children[i];
        if (!is_needed(compiler, target))
            continue;
        Slot value = compile_value(site, node->children[count + i]);
        waiting[i] = count > 1 ? new_register(compiler, 0) : 0;
        store(compiler, count > 1 ? waiting[i] : variable_register(compiler, target->name), value);
    }
    for (int i = 0; i < count; i++)
        if (waiting[i])
            emit_move(compiler, variable_register(compiler, node->children[i]->name), waiting[i]);
}

static void compile_block(const CodeSite *site, const GPtrArray *block);

/* The jump that is taken if the condition fails, or -1 if it always holds. */
static int compile_test(const CodeSite *site, const Node *condition) {
    Compiler *compiler = site->compiler;
    Slot truth = compile_truth(site, condition);
    if (is_fixed(compiler, truth) && machine_register(compiler->machine, truth) != 0)
        return -1;
    return emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = truth});
}

static void compile_branch(const CodeSite *site, const Code *branch) {
    Compiler *compiler = site->compiler;
    int skip = compile_test(site, branch->node);
    compile_block(site, branch->body);
    if (block_matters(compiler, branch->otherwise)) {
        int leave = emit(compiler, (Instruction){.opcode = OP_JUMP});
        land(compiler, skip);
        compile_block(site, branch->otherwise);
        skip = leave;
    }
    land(compiler, skip);
}

static void compile_loop(const CodeSite *site, const Code *loop) {
    Compiler *compiler = site->compiler;
    FOR_EACH (const Node, bound, loop->bounds) {
        Instruction test = {OP_FUNCTION, .left = compile_value(site, bound),
                            .function = function_is_integer};
        emit_requirement(site, emit_value(site, test, bound->span, "this is undefined"),
                         bound->span, "this bound is no whole number");
    }
    Slot patience = new_register(compiler, 0);
    emit_move(compiler, patience,
              is_counted(loop) ? new_number(compiler, G_MAXDOUBLE) : compiler->patience);
    int again = label(compiler), stop = compile_test(site, loop->node);
    compile_block(site, loop->body);
    emit_with_origin(site, (Instruction){OP_AGAIN, again, .left = patience}, loop->span, "");
    land(compiler, stop);
}

static void compile_statement(const CodeSite *site, const Code *code) {
    switch (code->kind) {
    case CODE_ASSIGN:
        return compile_assignment(site, code->node);
    case CODE_BRANCH:
        return compile_branch(site, code);
    case CODE_LOOP:
        return compile_loop(site, code);
    case CODE_OBSERVE:
        emit(site->compiler, (Instruction){OP_OBSERVE, .left = compile_truth(site, code->node)});
    }
}

static void compile_block(const CodeSite *site, const GPtrArray *block) {
    FOR_EACH (const Code, code, block)
        if (matters(site->compiler, code))
            compile_statement(site, code);
}

static void compile_initial_value(Compiler *compiler, const char *variable) {
    g_autofree char *name = program_initial_name(compiler->input->program, variable);
    const Node *binding = input_binding(compiler->input, name);
    Slot value = binding ? compile_value(&(CodeSite){.compiler = compiler}, binding)
                         : new_register(compiler, machine_unknown(compiler->machine, name));
    emit_move(compiler, variable_register(compiler, variable), value);
}

int compile_start(Compiler *compiler) {
    int entry = label(compiler);
    g_autoptr(GList) names = g_hash_table_get_keys(compiler->needed);
    for (const GList *name = names; name; name = name->next)
        compile_initial_value(compiler, name->data);
    compile_block(&(CodeSite){compiler, .draws = true}, compiler->input->program->tree->before);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return entry;
}

int compile_iterations(Compiler *compiler) {
    const Code *main_loop = compiler->input->program->tree->main;
    CodeSite site = {compiler, .draws = true};
    int entry = label(compiler);
    if (main_loop && block_matters(compiler, main_loop->body)) {
        int stop = compile_test(&site, main_loop->node);
        compile_block(&site, main_loop->body);
        emit(compiler, (Instruction){OP_REPEAT, .target = entry});
        land(compiler, stop);
    }
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return entry;
}

int compile_finish(Compiler *compiler) {
    const Tree *tree = compiler->input->program->tree;
    CodeSite site = {compiler, .draws = true};
    int entry = label(compiler);
    if (tree->main && matters(compiler, tree->main))
        compile_loop(&site, tree->main);
    compile_block(&site, tree->after);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return entry;
}
