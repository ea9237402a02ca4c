/* A program as a tree of four kinds of statement, over the expressions as they were written.
 *
 * `for`, `repeat`, `break`, `continue` and guards that draw are rewritten with hidden variables, so
 * the guard of a loop never draws, and once it is false it stays false. */
#pragma once

#include "model/loop.h"

typedef enum { CODE_ASSIGN, CODE_BRANCH, CODE_LOOP, CODE_OBSERVE } CodeKind;

/* Immutable and reference-counted. */
typedef struct {
    CodeKind kind;
    Span span;
    int number; /* as in `show`; 0 for the main loop's guard */
    Node *node; /* the assignment, or the condition */
    GPtrArray *body, *otherwise;
    /* For a counted loop, an expression without draws: if it is not negative on entry, the loop
     * makes that many iterations. The guard says the same, so a method may ignore it. */
    Node *count;
    /* Likewise where it may end sooner: it makes `most` iterations, or fewer if `going` fails. */
    Node *most, *going;
    Node *left;        /* where a method has taken the count away: it holds wherever that matters */
    Node *table;       /* the call, if `node` assigns a table: see table.h */
    GPtrArray *bounds; /* of Node: what must be a whole number on entry */
} Code;

typedef struct {
    GPtrArray *before, *after;
    Code *main; /* the last outermost `while`; if there is none, all of the program is `before` */
    bool sized; /* an unassigned n bounds a loop, and is a constant that is 0, 1, 2, ... */
} Tree;

/* NULL on an error. */
Tree *tree_of(const Loop *loop, Error **error);
Tree *tree_new(void);
/* It shares the statements. */
Tree *tree_copy(const Tree *tree);
Tree *tree_without_observations(const Tree *tree);
void tree_free(Tree *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tree, tree_free)

/* Takes over the node. */
Code *code_new(CodeKind kind, Span span, int number, Node *node);
/* The same statement with empty blocks. */
Code *code_like(const Code *model);
Code *code_ref(const Code *code);
void code_unref(Code *code);
/* An array that owns its statements. */
GPtrArray *code_array_new(void);
/* Appends the statements, and those nested in them, borrowed. */
void codes_flatten(const GPtrArray *block, GPtrArray *all);
/* How many statements in the block, or nested in it, assign the variable. */
int codes_assigning(const GPtrArray *block, const char *name);
/* A new array of all the statements, borrowed, in the order of the text. */
GPtrArray *tree_flatten(const Tree *tree);

/* No user can write the name of a hidden variable. */
bool name_is_hidden(const char *name);
/* Whether the call is of a built-in function, such as min or floor, and so draws nothing itself.
 * A user's distribution takes the place of a function that the first release lacked. */
bool call_is_function(const Node *call, const GPtrArray *declarations);
bool node_draws(const Node *node, const GPtrArray *declarations);
