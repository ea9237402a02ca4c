/* Expression trees: what the parser reads, and what formulas become to be printed.
 * Nodes are reference-counted, and immutable once shared. Constructors take over their children. */
#pragma once

#include "base/flint_compat.h"
#include "base/source.h"

typedef enum {
    NODE_NUMBER, /* not negative; `true` and `false` keep their spelling as the name */
    NODE_NAME,
    NODE_SUM,
    NODE_NEGATE,
    NODE_PRODUCT,
    NODE_RECIPROCAL, /* a divisor, as a child of a product */
    NODE_POWER,
    NODE_CALL,    /* name(children) */
    NODE_CHOICE,  /* value, probability, value, ...; the last probability may be missing */
    NODE_BRACKET, /* name[children | given] */
    NODE_INDEXED, /* bracket(index) */
    NODE_COMPARE, /* the name is one of == != < <= > >= */
    NODE_AND,
    NODE_OR,
    NODE_NOT,
    NODE_ASSIGN,      /* the targets, then as many values */
    NODE_CONDITIONAL, /* the condition and two values, of which only the chosen one is evaluated */
} NodeKind;

typedef struct Node {
    NodeKind kind;
    Span span;
    char *name;
    Rational number;
    int count;
    struct Node **children;
    struct Node *given;
    bool infix; /* a call of mod or floor that was written with % or //, and is never a user's */
} Node;

Node *node_new(NodeKind kind, const char *name);
/* Either child may be NULL. */
Node *node_of(NodeKind kind, const char *name, Node *first, Node *second);
Node *node_name(const char *name);
/* A negative number becomes a negation. */
Node *node_rational(const fmpq *number);
Node *node_integer(slong number);
/* a % b is mod(a, b), and a // b is floor(a/b). */
Node *node_whole_division(bool remainder, Node *left, Node *right);
void node_append(Node *node, Node *child);
/* Sets the span and returns the node. */
Node *node_at(Node *node, Span span);

Node *node_ref(const Node *node);
void node_unref(Node *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Node, node_unref)
/* An array that owns its nodes. */
GPtrArray *node_array_new(void);

bool node_is_name(const Node *node, const char *name);
/* Calls ignore case. */
bool node_is_call(const Node *node, const char *name);
/* How often the name occurs in the tree. */
int node_count_name(const Node *node, const char *name);
/* Appends every node of this kind in the tree, borrowed, from left to right. */
void node_collect(const Node *node, NodeKind kind, GPtrArray *found);
