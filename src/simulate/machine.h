/* A register machine on doubles, which runs a compiled program.
 *
 * A value that the user has not given is a NaN that carries its number. It spreads through
 * arithmetic, so it is asked for only if it reaches a condition or a result. */
#pragma once

#include "base/error.h"
#include "base/limits.h"
#include "simulate/density.h"
#include "simulate/variates.h"

/* The index of a register. */
typedef int Slot;

typedef enum {
    OP_MOVE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_CANCEL_ADD, /* these two give 0 where only a rounding error is left */
    OP_CANCEL_SUBTRACT,
    OP_FUNCTION,
    OP_COMPARE,
    OP_REQUIRE,   /* fails if `left` is 0 */
    OP_UNIT,      /* a draw from (0, 1) */
    OP_DRAW,      /* its parameters are in the registers from `left` on */
    OP_TABULATED, /* a draw from a table */
    OP_OBSERVE,   /* rejects the run if `left` is 0 */
    OP_JUMP,
    OP_JUMP_UNLESS,
    OP_JUMP_BELOW, /* if left < right */
    OP_REPEAT,     /* jumps, until the iterations are used up */
    OP_AGAIN,      /* jumps and counts `left` down; at 0 the run is cut off */
    OP_HALT,
} Opcode;

/* The outcomes for which a comparison holds are a set of these. */
enum { ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4 };

/* NaN where it is undefined. */
typedef double (*RealFunction)(double, double);

typedef struct {
    Opcode opcode;
    int target; /* a register, or where a jump goes */
    Slot left, right;
    union {
        RealFunction function;
        Variate variate;
        const DensityTable *table;
        unsigned orders;
    };
} Instruction;

/* What to say if an instruction fails. */
typedef struct {
    Span span;
    const char *problem;
} Origin;

typedef struct {
    GArray *code, *origins, *registers;
    GStringChunk *texts;
    GPtrArray *unknowns; /* the names of the values that are not given */
    GPtrArray *tables;
    gsl_rng *generator;
    long steps, most_steps; /* iterations of any loop so far, and where OP_AGAIN fails */
} Machine;

Machine *machine_new(void);
void machine_free(Machine *machine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Machine, machine_free)

#define machine_register(machine, slot) g_array_index((machine)->registers, double, (slot))
#define machine_instruction(machine, i) (&g_array_index((machine)->code, Instruction, (i)))

/* The NaN that stands for the constant with this name. */
double machine_unknown(Machine *machine, const char *name);
typedef enum { RUN_FAILED, RUN_HALTED, RUN_REJECTED, RUN_UNFINISHED } RunEnd;
/* Runs from `entry` to a halt. OP_REPEAT jumps back `iterations` - 1 times. */
RunEnd machine_run(Machine *machine, int entry, long iterations, Error **error);
/* Fails unless the value is finite. */
bool machine_check(const Machine *machine, double value, Span span, Error **error);
