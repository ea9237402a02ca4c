/* Compiles a draw from a user's distribution that has only a mass or a density. */
#include <math.h>

#include "base/limits.h"
#include "simulate/compiler.h"
#include "syntax/definition.h"

/* The clause's formula, where its variable is in the register. */
static Slot compile_formula(const CodeSite *inner, const Node *clause, Slot variable) {
    CodeSite site = *inner;
    site.draws = false;
    site.bound = clause->children[0];
    site.bound_value = variable;
    return compile_value(&site, clause->children[1]);
}

/* The masses are taken off a uniform level, from the least value up, until it is used up. */
static Slot compile_by_mass(const CodeSite *inner, const Node *call, const Node *mass,
                            const Node *values) {
    Compiler *compiler = inner->compiler;
    Slot value = new_register(compiler, 0), level = new_register(compiler, 0);
    Slot tries = new_register(compiler, 0), high = compile_value(inner, values->children[1]);
    emit_move(compiler, value, compile_value(inner, values->children[0]));
    emit_move(compiler, tries, new_number(compiler, LIMIT_REJECTIONS));
    emit(compiler, (Instruction){OP_UNIT, .target = level});
    int again = label(compiler);
    emit_requirement(inner, tries, call->span, "this draw has too many values to search");
    Slot more = emit_comparison(inner, value, ORDER_LESS, high, call->span);
    int last = emit(compiler, (Instruction){OP_JUMP_UNLESS, .left = more});
    Slot weight = compile_formula(inner, mass, value), one = new_number(compiler, 1);
    int found = emit(compiler, (Instruction){OP_JUMP_BELOW, .left = level, .right = weight});
    emit(compiler, (Instruction){OP_SUBTRACT, level, level, .right = weight});
    emit(compiler, (Instruction){OP_SUBTRACT, tries, tries, .right = one});
    emit(compiler, (Instruction){OP_ADD, value, value, .right = one});
    emit(compiler, (Instruction){OP_JUMP, .target = again});
    land(compiler, last);
    land(compiler, found);
    return value;
}

typedef struct {
    Machine *machine;
    int entry;
    Slot argument, result;
} Routine;

static double call_routine(void *data, double x) {
    const Routine *routine = data;
    machine_register(routine->machine, routine->argument) = x;
    return machine_run(routine->machine, routine->entry, 0, NULL) == RUN_HALTED
               ? machine_register(routine->machine, routine->result)
               : NAN;
}

static Slot compile_by_density(const CodeSite *inner, const Node *call, const Node *density,
                               const Node *support) {
    Compiler *compiler = inner->compiler;
    Machine *machine = compiler->machine;
    Slot low = compile_value(inner, support->children[0]);
    Slot high = compile_value(inner, support->children[1]);
    int skip = emit(compiler, (Instruction){.opcode = OP_JUMP});
    Routine routine = {machine, label(compiler), new_register(compiler, 0), 0};
    routine.result = compile_formula(inner, density, routine.argument);
    emit(compiler, (Instruction){.opcode = OP_HALT});
    land(compiler, skip);
    if (compiler->missing->len || compiler->error)
        return 0;
    for (int i = 0; i < call->count; i++)
        if (!is_fixed(compiler, inner->arguments[i]))
            return fail(&compiler->error, call->span,
                        "%s is known by its density, which is simulated only for fixed parameters",
                        call->name);
    DensityTable *table = density_table_new(call_routine, &routine, machine_register(machine, low),
                                            machine_register(machine, high));
    if (!table)
        return fail(&compiler->error, call->span,
                    "%s cannot be simulated: in floating point, its density does not add up to 1",
                    call->name);
    g_ptr_array_add(machine->tables, table);
    return emit_value(inner, (Instruction){OP_TABULATED, .table = table}, call->span, "");
}

Slot compile_by_formula(const CodeSite *inner, const Node *call, const Node *definition) {
    const Node *mass = definition_clause(definition, "mass");
    const Node *values = definition_clause(definition, "values");
    const Node *density = definition_clause(definition, "density");
    const Node *support = definition_clause(definition, "support");
    if (mass && values && !infinite_sign(values->children[0]))
        return compile_by_mass(inner, call, mass, values);
    if (density && support)
        return compile_by_density(inner, call, density, support);
    Error **error = &inner->compiler->error;
    if (*error)
        return 0;
    fail(error, call->span, "%s cannot be simulated: it is known only by %s", call->name,
         definition_clause(definition, "mgf") ? "its moment-generating function"
         : mass                               ? "a mass, and has no least value"
                                              : "its moments");
    return error_hint(error, "give its mass or density, or define it by other draws: dist %s = ...",
                      call->name);
}
