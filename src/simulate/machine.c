#include "simulate/machine.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/limits.h"
#include "model/missing.h"
#include "simulate/generator.h"

static const uint64_t QUIET_NAN = 0x7ff8000000000000, PAYLOAD = 0xffffffff;

Machine *machine_new(void) {
    Machine *machine = g_new(Machine, 1);
    *machine = (Machine){
        .code = g_array_new(false, false, sizeof(Instruction)),
        .origins = g_array_new(false, false, sizeof(Origin)),
        .registers = g_array_new(false, false, sizeof(double)),
        .texts = g_string_chunk_new(256),
        .unknowns = g_ptr_array_new_with_free_func(g_free),
        .tables = g_ptr_array_new_with_free_func(g_free),
        .generator = generator_new(),
    };
    return machine;
}

void machine_free(Machine *machine) {
    if (!machine)
        return;
    g_array_unref(machine->code);
    g_array_unref(machine->origins);
    g_array_unref(machine->registers);
    g_string_chunk_free(machine->texts);
    g_ptr_array_unref(machine->unknowns);
    g_ptr_array_unref(machine->tables);
    generator_free(machine->generator);
    g_free(machine);
}

double machine_unknown(Machine *machine, const char *name) {
    g_ptr_array_add(machine->unknowns, g_strdup(name));
    uint64_t bits = QUIET_NAN | machine->unknowns->len;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

bool machine_check(const Machine *machine, double value, Span span, Error **error) {
    if (isfinite(value))
        return true;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint64_t number = bits & PAYLOAD;
    if (!number || number > machine->unknowns->len)
        return fail(error, span, "a run overflowed: a simulation holds numbers up to 10^308");
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_ptr_array_add(names, machine->unknowns->pdata[number - 1]);
    return fail_missing_values(error, span, names);
}

/* So that 0.1 + 0.2 - 0.3 is 0, as a condition expects. Sums of integers are exact already. */
static inline double cancel(double a, double b) {
    double sum = a + b;
    return G_UNLIKELY(fabs(sum) < 0x1p-40 * fabs(a)) && sum != rint(sum) ? 0 : sum;
}

/* The operations that can fail, which they do by giving NaN. */
static inline double attempt(const Instruction *i, const double *r, const gsl_rng *generator) {
    if (i->opcode == OP_DRAW)
        return i->variate(generator, r + i->left);
    if (i->opcode == OP_FUNCTION)
        return i->function(r[i->left], r[i->right]);
    if (i->opcode == OP_TABULATED)
        return density_table_draw(i->table, generator);
    if (i->opcode == OP_REQUIRE)
        return r[i->left] != 0 ? 1 : NAN;
    double difference = cancel(r[i->left], -r[i->right]);
    if (isnan(difference))
        return NAN;
    return (i->orders >> ((difference >= 0) + (difference > 0))) & 1;
}

/* The instruction at which it ended. A failure leaves the operands as they were. */
static const Instruction *execute(Machine *machine, int entry, long iterations) {
    const Instruction *code = machine_instruction(machine, 0);
    double *r = &machine_register(machine, 0), value;
    for (const Instruction *next = code + entry;;) {
        const Instruction *i = next++;
        /* Most instructions are these, and a test is predicted better than a jump table. */
        for (;; i = next++)
            if (i->opcode == OP_MULTIPLY)
                r[i->target] = r[i->left] * r[i->right];
            else if (i->opcode == OP_ADD)
                r[i->target] = r[i->left] + r[i->right];
            else if (i->opcode == OP_MOVE)
                r[i->target] = r[i->left];
            else
                break;
        switch (i->opcode) {
        case OP_SUBTRACT:
            r[i->target] = r[i->left] - r[i->right];
            break;
        case OP_CANCEL_ADD:
            r[i->target] = cancel(r[i->left], r[i->right]);
            break;
        case OP_CANCEL_SUBTRACT:
            r[i->target] = cancel(r[i->left], -r[i->right]);
            break;
        case OP_UNIT:
            r[i->target] = generator_unit(machine->generator);
            break;
        case OP_JUMP:
            next = code + i->target;
            break;
        case OP_JUMP_UNLESS:
            next = r[i->left] == 0 ? code + i->target : next;
            break;
        case OP_JUMP_BELOW:
            next = r[i->left] < r[i->right] ? code + i->target : next;
            break;
        case OP_REPEAT:
            machine->steps++;
            next = --iterations > 0 ? code + i->target : next;
            break;
        case OP_OBSERVE:
            if (r[i->left] == 0)
                return i;
            break;
        case OP_AGAIN:
            if (++machine->steps > machine->most_steps || --r[i->left] < 0)
                return i;
            next = code + i->target;
            break;
        case OP_HALT:
            return i;
        default:
            if (isnan(value = attempt(i, r, machine->generator)))
                return i;
            r[i->target] = value;
        }
    }
}

static void explain(const Machine *machine, const Instruction *failed, Error **error) {
    Origin origin =
        g_array_index(machine->origins, Origin, failed - machine_instruction(machine, 0));
    if (failed->opcode == OP_AGAIN)
        fail(error, origin.span, "a simulated run exceeds the limit of %d iterations",
             LIMIT_SIMULATED_N);
    else if (machine_check(machine, machine_register(machine, failed->left), origin.span, error) &&
             machine_check(machine, machine_register(machine, failed->right), origin.span, error))
        fail(error, origin.span, "in a simulated run, %s", origin.problem);
}

RunEnd machine_run(Machine *machine, int entry, long iterations, Error **error) {
    const Instruction *last = execute(machine, entry, iterations);
    if (last->opcode == OP_HALT)
        return RUN_HALTED;
    if (last->opcode == OP_OBSERVE)
        return RUN_REJECTED;
    if (last->opcode == OP_AGAIN && machine->steps <= machine->most_steps)
        return RUN_UNFINISHED;
    explain(machine, last, error);
    return RUN_FAILED;
}
