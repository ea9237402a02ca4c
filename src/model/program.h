/* A loop compiled: names resolved, expressions multiplied out, draws named, ranges inferred.
 * Only its ranges change once it is compiled. It borrows the ring and the library, and copies the
 * loop. */
#pragma once

#include "algebra/conditions.h"
#include "algebra/poly.h"
#include "model/tree.h"

/* A sorted array of rational Scalar that holds every value something can take. NULL stands for
 * any value. Immutable and reference-counted. */
typedef GArray Range;

typedef struct {
    Poly value;
    Signs signs;
    bool whole; /* it must be an integer */
    char *meaning;
} Requirement;

/* One random draw of a statement. Its polynomials hold variables and earlier draws. */
typedef struct {
    const Atom *atom;
    Node *node; /* the call or choice that it stands for */
    /* The draws from this index up to its own occur nowhere else. */
    int first_private;
    /* A mixture: values[i] has the weight weights[i]. Where `truncated`, the one weight is an
     * indicator, and is still to be divided by its mean. */
    GArray *values, *weights;
    bool truncated;
    /* Otherwise a distribution given by a formula, whose names have these values. */
    Node *definition;
    GPtrArray *names;
    GArray *arguments;
    /* What the definition says of its values, if anything. */
    Poly low, high;
    bool has_low, has_high, integer;
    bool conditional;     /* a condition in its own statement decides whether it is made */
    GArray *requirements; /* of Requirement: those on parameters that depend on the state */
} Draw;

typedef struct {
    Span span;
    int number;         /* as in `show`; 0 for the guard and for an implied initial value */
    GPtrArray *targets; /* of Atom: the variables that it may assign */
    GPtrArray *reads;   /* of Atom: the variables whose earlier values matter */
    GPtrArray *ranges;  /* of Range: those of `reads` just before it */
    bool reachable;
    GPtrArray *draws;
    GArray *values; /* of Poly, one for each target; NULL in a branch or a loop */
    /* A branch: the condition is 1 or 0. The guard is a branch around the whole body. */
    Poly condition;
    GPtrArray *then, *otherwise;
    /* A loop other than the main one: the condition is its guard, and `then` is one iteration. If
     * it is counted, it makes `count` iterations. Else an iteration tests the guard itself. */
    bool repeats, counted;
    Poly count;
    Poly left;         /* the iterations still to come, in terms of the state before one */
    GArray *bounds;    /* of Poly: the code's, on entry */
    Conditions *needs; /* what the count takes the constants to be */
    GHashTable *head;  /* the ranges between its iterations */
    const Code *code;
} Statement;

typedef struct Program {
    Ring *ring;
    Loop *loop;
    Tree *tree;
    /* A hidden variable that is 1 while every `observe` has held and every inner loop has ended,
     * and else 0. NULL where that is always so. */
    const Atom *evidence;
    const GPtrArray *library;
    GPtrArray *variables; /* of Atom, in the order of their first assignment */
    GHashTable *variable_named;
    GHashTable *named;    /* the variables whose values have names: see names.h */
    GPtrArray *constants; /* names, including those that have been given a value */
    GHashTable *bindings; /* from a constant's name to the Node of its value */
    GHashTable *folded;   /* from a variable that never changes to the Poly of its value */
    GPtrArray *init, *body, *final;
    bool names_size;  /* n is the size, or has been given its value */
    GArray *divisors; /* of Scalar: the symbolic ones, as they were written */
    Poly guard;
    Conditions *facts;    /* assumed, or implied by probabilities and parameters */
    Conditions *premises; /* what every answer needs: symbolic probabilities that must sum to 1 */
    GHashTable *head;     /* from a variable to its Range between iterations, if finite */
    GHashTable *bounds;   /* from a variable to a Range of all that the body assigns to it */
    GPtrArray *trusted;   /* variables whose declared type could be neither proven nor refuted */
    /* Where the main loop is counted: as in a Statement, but the count may be negative. */
    Poly count, left;
    const struct Program *whole; /* of which this is only a view of one inner loop, or NULL */
    bool derived; /* a method has made it, and it may go on past where the user's program ends */
    bool follows_remainders;
    bool refined; /* see program_refine_ranges */
    Error *fault; /* a rule that a run was then found to break */
} Program;

/* `with` is an array of assignments to constants, or NULL. */
Program *program_compile(Ring *ring, const GPtrArray *library, const Loop *loop,
                         const GPtrArray *with, Error **error);
/* A program with the same declarations and values of constants. Takes over the tree. */
Program *program_of_tree(const Program *model, Tree *tree, Error **error);
/* The same program with one more constant given a value. */
Program *program_with(const Program *model, const char *name, const Node *value, Error **error);
void program_free(Program *program);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Program, program_free)

const Atom *program_variable(const Program *program, const char *name);
bool program_has_constant(const Program *program, const char *name);
/* Fails with "unknown name", and suggests the nearest. */
bool program_fail_unknown(const Program *program, const Node *name, Error **error);
/* Fails unless the name is a constant of the program. */
bool program_expect_constant(const Program *program, const Node *name, Error **error);
/* The name of the constant at which a variable without an initial value starts. */
char *program_initial_name(const Program *program, const char *variable);

/* Appends the statements, and those nested in them. */
void statements_flatten(const GPtrArray *block, GPtrArray *all);
/* A new array of all the statements, borrowed. */
GPtrArray *program_statements(const Program *program);
/* Appends every polynomial of the statement itself, borrowed. */
void statement_polys(const Statement *statement, GPtrArray *polys);
bool statement_has_requirements(const Statement *statement);
/* NULL if the variable is not read or not finite there. */
const Range *statement_range(const Statement *statement, const Atom *variable);
/* Text that only statements with the same effect share. */
void statement_append_key(GString *key, const Statement *statement);

Draw *draw_new(const Node *node);
Statement *statement_new(Span span, int number);
GPtrArray *statement_array_new(void);
void draw_free(Draw *draw);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Draw, draw_free)
