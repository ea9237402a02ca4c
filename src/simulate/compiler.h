/* From syntax trees to a machine's code; what the files of the compiler share.
 *
 * Compiling goes on after an error, with a dummy register, and the first error is kept. */
#pragma once

#include "model/program.h"
#include "simulate/machine.h"

/* The definitions, and the values of constants for this one command. */
typedef struct {
    const Program *program; /* of which only the trees and the names are used */
    const GPtrArray *with;  /* of assignments, or NULL */
} SimulationInput;

/* In place of n, for a question about the end of a program that has no size. */
enum { NO_N = -1 };

typedef struct {
    const SimulationInput *input;
    Machine *machine;
    GArray *fixed;         /* of bool: whether a register holds the same number in every run */
    GHashTable *variables; /* from a name to its register */
    GHashTable *constants; /* likewise, for those met so far */
    GHashTable *needed;    /* the names of the variables that something reads; borrowed */
    GPtrArray *missing;    /* the names of the constants without a value */
    Span first_missing;
    Slot size;        /* the register of n if that is the size, and else -1 */
    bool rounds;      /* so a rounding error can make a whole step */
    Slot patience;    /* the iterations that a loop without a count may make */
    Slot last_result; /* the register that only the last instruction writes, or -1 */
    Error *error;
} Compiler;

/* Where an expression stands. */
typedef struct CodeSite {
    Compiler *compiler;
    bool draws; /* whether it may draw */
    /* Within a distribution's definition. */
    const Node *parameters;
    const Slot *arguments;
    const Node *library_call; /* the user's call that led into the library, or NULL */
    int depth;
    const Node *bound; /* the variable of its mass or density, or NULL */
    Slot bound_value;
    /* In a query: the registers of its brackets, by node, and the value of n. */
    GHashTable *brackets;
    long n;
    bool in_bracket;
} CodeSite;

/* compiler.c */
Compiler compiler_open(const SimulationInput *input, GHashTable *needed);
void compiler_close(Compiler *compiler);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Compiler, compiler_close)
Slot new_register(Compiler *compiler, double value);
Slot new_number(Compiler *compiler, double value);
bool is_fixed(const Compiler *compiler, Slot slot);
/* Appends the instruction, and returns its index. */
int emit(Compiler *compiler, Instruction instruction);
/* The index of the next instruction, to which something will jump. */
int label(Compiler *compiler);
/* Makes an earlier jump go to the next instruction. -1 is no jump. */
void land(Compiler *compiler, int jump);
void emit_move(Compiler *compiler, Slot target, Slot source);
/* `emit` for an instruction that can fail. */
int emit_with_origin(const CodeSite *site, Instruction instruction, Span span, const char *problem);
/* Each gives the register of the result, which is worked out at once if it is fixed. */
Slot emit_value(const CodeSite *site, Instruction instruction, Span span, const char *problem);
Slot emit_arithmetic(const CodeSite *site, Opcode opcode, Slot left, Slot right);
Slot emit_comparison(const CodeSite *site, Slot left, unsigned orders, Slot right, Span span);
void emit_requirement(const CodeSite *site, Slot truth, Span span, const char *problem);
/* Hands over the machine, or NULL after an error. */
Machine *compiler_finish(Compiler *compiler, Error **error);

/* expressions.c */
Slot compile_value(const CodeSite *site, const Node *node);
/* 1 or 0. */
Slot compile_truth(const CodeSite *site, const Node *node);
/* The value given to a constant, or NULL. */
const Node *input_binding(const SimulationInput *input, const char *name);

/* choices.c: a choice, or a call that is not a function's. */
Slot compile_draw(const CodeSite *site, const Node *node);

/* formulas.c */
Slot compile_by_formula(const CodeSite *inner, const Node *call, const Node *definition);

/* statements.c: the code for the variables that are needed so far. Each returns its entry. */
int compile_start(Compiler *compiler);
int compile_iterations(Compiler *compiler);
/* The rest of the main loop, and what follows it. */
int compile_finish(Compiler *compiler);
