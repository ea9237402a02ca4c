/* Private to notation/: what the LaTeX of calls and that of other nodes need of each other. */
#pragma once

#include "syntax/node.h"

typedef enum {
    LEVEL_CHOICE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_POWER,
    LEVEL_ATOM,
} Level;

/* In parentheses if it binds less tightly than its place needs. */
void latex_operand(GString *out, const Node *node, Level needed);
void latex_enclose(GString *out, const char *open, const char *inner, const char *close);

Level latex_call_level(const Node *call);
void latex_call(GString *out, const Node *call);
