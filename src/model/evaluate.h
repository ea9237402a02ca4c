/* From expression trees to polynomials. */
#pragma once

#include "model/program.h"

typedef struct NameScope {
    const Program *program;
    /* The same program while it is compiled: a new name is then a constant, and parameters imply
     * facts. Otherwise NULL, and a new name is an error. */
    Program *growing;
    GPtrArray *draws; /* where draws go; NULL where there can be none */
    /* Within a distribution's definition: its names, which hide the loop's variables. */
    const GPtrArray *names;
    const GArray *arguments;
    bool in_library;
    int depth;             /* of definitions within definitions */
    const char *resolving; /* the constant whose value is being worked out */
    bool sees_variables;   /* the names stand beside the variables */
    Error **error;
} NameScope;

bool evaluate(Poly *r, const NameScope *scope, const Node *node);
/* `what` names the expression in the error if it is not constant. */
bool evaluate_constant(Scalar *r, const NameScope *scope, const Node *node, const char *what);
/* The polynomial that is 1 where the condition holds and 0 elsewhere. */
bool evaluate_condition(Poly *r, const NameScope *scope, const Node *node);

/* For a choice, or a call that is not a function's. */
bool evaluate_draw(Poly *r, const NameScope *scope, const Node *node);
/* Whether the language itself gives this name to a function or a form of draw. */
bool is_builtin_call(const char *name);
/* The scope for a formula of the draw's definition. */
NameScope draw_scope(const Program *program, const Draw *draw, Error **error);
