/* A program as a flat list of instructions over numbered slots. The first slots are the program's
 * variables, in their order, and the others hold the draws within a statement. So an expression
 * never draws. Every jump goes forward, except those to the head of a loop. */
#pragma once

#include "chain/value.h"
#include "model/program.h"

typedef enum {
    EXPR_CONSTANT,
    EXPR_SLOT,
    EXPR_SUM,
    EXPR_PRODUCT,
    EXPR_QUOTIENT,
    EXPR_POWER,
    EXPR_COMPARE,     /* 1 if the first operand less the second has one of the signs */
    EXPR_CONDITIONAL, /* only the chosen operand is evaluated */
    EXPR_MIN,
    EXPR_MAX,
    EXPR_ABS,
    EXPR_FLOOR,
    EXPR_MOD,
    EXPR_EXP,
    EXPR_FUNCTION, /* any other, by its name */
} ExprKind;

typedef struct Expr {
    ExprKind kind;
    union {
        Value constant;
        int slot;
        Signs signs;
        const char *name;
    };
    uint32_t *nearest; /* for a test of two numbers: the least gap between them so far, inverted */
    int count;
    const struct Expr *operands[];
} Expr;

typedef enum {
    DO_SET,   /* slots := exprs, all at once */
    DO_DRAW,  /* slots[0] := a draw from `definition` with the arguments exprs */
    DO_CHECK, /* exprs[0] has one of `signs`, or the draw into slots[0] is invalid; -1 for a loop */
    DO_TEST,  /* goes on if exprs[0] is not zero, and else to targets[0] */
    DO_CHOOSE,  /* to targets[i] with the probability exprs[i] */
    DO_JUMP,    /* to targets[0] */
    DO_OBSERVE, /* drops the run if exprs[0] is zero */
    DO_HEAD,    /* where the runs of a loop meet */
    DO_END,
} InstructionKind;

typedef enum {
    HEAD_INNER,
    HEAD_MAIN,  /* each arrival counts one iteration */
    HEAD_RETRY, /* of a truncated draw, which starts again until it is within its bounds */
} HeadKind;

typedef struct {
    InstructionKind kind;
    Span span;
    int count; /* of exprs */
    const Expr **exprs;
    int *slots, *targets;
    int end; /* for a test, a choice or a head: where all that it governs is over */
    bool in_loop;
    HeadKind head;
    Signs signs;
    const char *rule; /* what a check demands */
    const Node *definition;
    bool in_library;
} Instruction;

typedef struct {
    const Program *program;
    Values *values;
    GArray *code; /* of Instruction */
    int slots;
    GPtrArray *owned, *nodes;
    bool piecewise;    /* it calls min, max, abs, floor or mod */
    size_t approaches; /* how often a test has come nearer to changing than ever before */
} Routine;

#define instruction_at(routine, pc) (&g_array_index((routine)->code, Instruction, (pc)))

/* With `endless`, a stopped main loop stays at its head, and what follows it is left out. */
Routine *routine_of(const Program *program, bool endless, Error **error);
Routine *routine_new(const Program *program);
void routine_free(Routine *routine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Routine, routine_free)

/* NULL for a slot that is no variable. */
const Atom *routine_variable(const Routine *routine, int slot);
int routine_slot(const Routine *routine, const Atom *variable);
/* Zeroed memory that lasts as long as the routine. */
void *routine_allocate(Routine *routine, size_t size);
/* Appends an instruction with room for that many operands, and returns its place. */
int routine_emit(Routine *routine, InstructionKind kind, Span span, int count);

/* Expressions belong to the routine. Arithmetic on constants is done at once. */
const Expr *expr_constant(Routine *routine, Value value);
const Expr *expr_slot(Routine *routine, int slot);
Expr *expr_new(Routine *routine, ExprKind kind, int count, const Expr *const *operands);
const Expr *expr_binary(Routine *routine, ExprKind kind, const Expr *a, const Expr *b);
const Expr *expr_difference(Routine *routine, const Expr *a, const Expr *b);
const Expr *expr_compare(Routine *routine, Signs signs, const Expr *a, const Expr *b);
const Expr *expr_conditional(Routine *routine, const Expr *test, const Expr *yes, const Expr *no);
/* A call of a built-in function. */
const Expr *expr_call(Routine *routine, const char *name, int count, const Expr *const *operands);
/* For a polynomial in the variables and functions of them. */
const Expr *expr_of_poly(Routine *routine, const Poly *p);

bool expr_reads(const Expr *expr, int slot);
/* Appends the slots that it reads to an array of int. */
void expr_collect(const Expr *expr, GArray *slots);
/* Whether its value is a polynomial in that operand. */
bool expr_is_polynomial_in(const Expr *expr, int operand);
