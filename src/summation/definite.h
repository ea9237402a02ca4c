/* Sums and products whose terms depend on n, or whose ends are given by the constants. */
#pragma once

#include "formula/formula.h"
#include "syntax/node.h"

/* Over body(0) ... body(count(n) - 1). In the body, the symbol `variable` stands for n. */
typedef struct {
    FormulaKind kind;
    const Formula *body;
    const Symbol *variable;
    const Formula *count;
    const Node *written; /* its tree in n, or NULL */
} Definite;

/* In closed form if one is found, and otherwise by its values. NULL on an error. */
Formula *formula_definite(const Definite *definite, const Provisos *provisos);
