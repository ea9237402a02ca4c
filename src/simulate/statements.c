/* Compiles the lines of a loop. Those that bear on no needed variable are left out, so their
 * constants need no value and their overflows do no harm. */
#include "simulate/compiler.h"

static bool is_needed(const Compiler *compiler, const Node *target) {
    return g_hash_table_contains(compiler->needed, target->name);
}

static Slot variable_register(const Compiler *compiler, const char *name) {
    return GPOINTER_TO_INT(g_hash_table_lookup(compiler->variables, name));
}

static bool assigns_needed(const Compiler *compiler, const GPtrArray *lines, guint start,
                           guint end) {
    for (guint i = start; i < end; i++) {
        const Line *line = lines->pdata[i];
        for (int k = 0; line->kind == LINE_ASSIGN && k < line->node->count / 2; k++)
            if (is_needed(compiler, line->node->children[k]))
                return true;
    }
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

static void compile_block(Compiler *compiler, const GPtrArray *lines, guint start, guint end);

/* An `elif` is a branch that makes up the other side of the one above it. */
static void compile_statement(Compiler *compiler, const GPtrArray *lines, guint start, guint end) {
    const Line *line = lines->pdata[start];
    CodeSite site = {compiler, .draws = true};
    if (!assigns_needed(compiler, lines, start, end))
        return;
    if (line->kind == LINE_ASSIGN) {
        compile_assignment(&site, line->node);
    } else if (line->kind == LINE_ELSE) {
        compile_block(compiler, lines, start + 1, end);
    } else {
        guint middle = lines_skip_block(lines, start);
        Slot truth = compile_truth(&site, line->node);
        int skip = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = truth});
        compile_block(compiler, lines, start + 1, middle);
        if (middle < end) {
            int leave = emit(compiler, (Instruction){.opcode = OP_JUMP});
            land(compiler, skip);
            compile_statement(compiler, lines, middle, end);
            skip = leave;
        }
        land(compiler, skip);
    }
}

static void compile_block(Compiler *compiler, const GPtrArray *lines, guint start, guint end) {
    for (guint next; start < end; start = next) {
        next = lines_skip_statement(lines, start);
        compile_statement(compiler, lines, start, next);
    }
}

/* Before its first assignment, x is the constant x0. */
static void compile_initial_value(Compiler *compiler, const char *variable) {
    g_autoptr(GString) name = g_string_new(variable);
    g_string_append_c(name, '0');
    while (g_hash_table_contains(compiler->variables, name->str))
        g_string_insert_c(name, (gssize)name->len - 1, '_');
    const Node *binding = input_binding(compiler->input, name->str);
    Slot value = binding ? compile_value(&(CodeSite){.compiler = compiler}, binding)
                         : new_register(compiler, machine_unknown(compiler->machine, name->str));
    emit_move(compiler, variable_register(compiler, variable), value);
}

int compile_start(Compiler *compiler) {
    const GPtrArray *lines = compiler->input->loop->listing.init;
    int entry = label(compiler);
    g_autoptr(GList) names = g_hash_table_get_keys(compiler->needed);
    for (const GList *name = names; name; name = name->next)
        compile_initial_value(compiler, name->data);
    compile_block(compiler, lines, 0, lines->len);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return entry;
}

int compile_iterations(Compiler *compiler) {
    const Listing *listing = &compiler->input->loop->listing;
    int entry = label(compiler), stop = -1;
    if (assigns_needed(compiler, listing->body, 0, listing->body->len)) {
        if (listing->guard) {
            Slot truth = compile_truth(&(CodeSite){.compiler = compiler}, listing->guard->node);
            if (!is_fixed(compiler, truth) || machine_register(compiler->machine, truth) == 0)
                stop = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = truth});
        }
        compile_block(compiler, listing->body, 0, listing->body->len);
        emit(compiler, (Instruction){OP_REPEAT, .target = entry});
    }
    if (stop >= 0)
        land(compiler, stop);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    return entry;
}
