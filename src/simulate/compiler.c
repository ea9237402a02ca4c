/* Registers and instructions. */
#include "simulate/compiler.h"

#include "base/each.h"
#include "model/missing.h"

static void declare_variables(Compiler *compiler) {
    const Tree *tree = compiler->input->program->tree;
    g_autoptr(GPtrArray) all = tree_flatten(tree);
    FOR_EACH (const Code, code, all)
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            g_hash_table_insert(compiler->variables, code->node->children[i]->name,
                                GINT_TO_POINTER(new_register(compiler, 0)));
    bool sized = tree->sized && !input_binding(compiler->input, "n");
    compiler->size = sized ? new_register(compiler, 0) : -1;
}

Compiler compiler_open(const SimulationInput *input, GHashTable *needed) {
    Compiler compiler = {
        .input = input,
        .machine = machine_new(),
        .fixed = g_array_new(false, false, sizeof(bool)),
        .variables = g_hash_table_new(g_str_hash, g_str_equal),
        .constants = g_hash_table_new(g_str_hash, g_str_equal),
        .needed = needed,
        .missing = g_ptr_array_new(),
        .last_result = -1,
    };
    /* Register 0 is the dummy, the operand that is not used, and the number 0. */
    new_number(&compiler, 0);
    compiler.patience = new_register(&compiler, LIMIT_SIMULATED_WAIT);
    declare_variables(&compiler);
    return compiler;
}

void compiler_close(Compiler *compiler) {
    machine_free(compiler->machine);
    g_array_unref(compiler->fixed);
    g_hash_table_unref(compiler->variables);
    g_hash_table_unref(compiler->constants);
    g_ptr_array_unref(compiler->missing);
    error_free(compiler->error);
}

Slot new_register(Compiler *compiler, double value) {
    bool fixed = false;
    g_array_append_val(compiler->machine->registers, value);
    g_array_append_val(compiler->fixed, fixed);
    return (Slot)compiler->fixed->len - 1;
}

Slot new_number(Compiler *compiler, double value) {
    Slot slot = new_register(compiler, value);
    g_array_index(compiler->fixed, bool, slot) = true;
    return slot;
}

bool is_fixed(const Compiler *compiler, Slot slot) {
    return g_array_index(compiler->fixed, bool, slot);
}

int emit(Compiler *compiler, Instruction instruction) {
    Origin none = {NO_SPAN, NULL};
    g_array_append_val(compiler->machine->code, instruction);
    g_array_append_val(compiler->machine->origins, none);
    compiler->last_result = -1;
    return (int)compiler->machine->code->len - 1;
}

int label(Compiler *compiler) {
    compiler->last_result = -1;
    return (int)compiler->machine->code->len;
}

void land(Compiler *compiler, int jump) {
    if (jump >= 0)
        machine_instruction(compiler->machine, jump)->target = label(compiler);
}

void emit_move(Compiler *compiler, Slot target, Slot source) {
    emit(compiler, (Instruction){OP_MOVE, target, .left = source});
}

static void truncate_code(Machine *machine, int length) {
    g_array_set_size(machine->code, (guint)length);
    g_array_set_size(machine->origins, (guint)length);
}

static void make_cancelling(Instruction *i) {
    if (i->opcode == OP_ADD || i->opcode == OP_SUBTRACT)
        i->opcode = i->opcode == OP_ADD ? OP_CANCEL_ADD : OP_CANCEL_SUBTRACT;
}

/* Replaces the last instruction by its result. One that fails stays, as no run may reach it. */
static bool fold(Compiler *compiler, int index) {
    Machine *machine = compiler->machine;
    Instruction *i = machine_instruction(machine, index);
    if (i->opcode == OP_UNIT || i->opcode == OP_DRAW || i->opcode == OP_TABULATED ||
        !is_fixed(compiler, i->left) || !is_fixed(compiler, i->right))
        return false;
    make_cancelling(i);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    bool folded = machine_run(machine, index, 0, NULL) == RUN_HALTED;
    truncate_code(machine, index + !folded);
    return folded;
}

int emit_with_origin(const CodeSite *site, Instruction instruction, Span span,
                     const char *problem) {
    Machine *machine = site->compiler->machine;
    int index = emit(site->compiler, instruction);
    g_array_index(machine->origins, Origin, index) =
        (Origin){site->library_call ? site->library_call->span : span,
                 g_string_chunk_insert_const(machine->texts, problem)};
    return index;
}

Slot emit_value(const CodeSite *site, Instruction instruction, Span span, const char *problem) {
    Compiler *compiler = site->compiler;
    Slot result = instruction.target = new_register(compiler, 0);
    int index = emit_with_origin(site, instruction, span, problem);
    if (fold(compiler, index))
        g_array_index(compiler->fixed, bool, result) = true;
    else
        compiler->last_result = result;
    return result;
}

Slot emit_arithmetic(const CodeSite *site, Opcode opcode, Slot left, Slot right) {
    return emit_value(site, (Instruction){opcode, .left = left, .right = right}, NO_SPAN, "");
}

Slot emit_comparison(const CodeSite *site, Slot left, unsigned orders, Slot right, Span span) {
    Instruction comparison = {OP_COMPARE, .left = left, .right = right, .orders = orders};
    return emit_value(site, comparison, span, "these cannot be compared");
}

void emit_requirement(const CodeSite *site, Slot truth, Span span, const char *problem) {
    emit_value(site, (Instruction){OP_REQUIRE, .left = truth}, span, problem);
}

Machine *compiler_finish(Compiler *compiler, Error **error) {
    if (compiler->missing->len && !compiler->error)
        fail_missing_values(&compiler->error, compiler->first_missing, compiler->missing);
    if (compiler->error) {
        error_pass(error, &compiler->error);
        return NULL;
    }
    /* A rounding error matters only where it can turn a comparison or a floor. */
    Machine *machine = g_steal_pointer(&compiler->machine);
    bool compares = compiler->rounds;
    for (guint i = 0; i < machine->code->len; i++)
        compares |= machine_instruction(machine, i)->opcode == OP_COMPARE;
    for (guint i = 0; compares && i < machine->code->len; i++)
        make_cancelling(machine_instruction(machine, i));
    return machine;
}
