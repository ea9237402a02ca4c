/* The one list of bracket forms: E[X], Var[X | COND] and the rest. Whoever gives them a meaning
 * keeps a table by FormKind. */
#pragma once

#include "base/error.h"
#include "syntax/node.h"

typedef enum {
    FORM_MEAN,
    FORM_PROBABILITY,
    FORM_VARIANCE,
    FORM_DEVIATION,
    FORM_SKEWNESS,
    FORM_KURTOSIS,
    FORM_COVARIANCE,
    FORM_CORRELATION,
    FORM_CENTRAL,
    FORM_CUMULANT,
    FORM_COUNT,
} FormKind;

/* From TAKES_PAIR on, there are two arguments. */
typedef enum { TAKES_VALUE, TAKES_CONDITION, TAKES_PAIR, TAKES_ORDER } Takes;

typedef struct {
    FormKind kind;
    const char *name;    /* as it is printed */
    const char *command; /* that stands for it */
    Takes takes;
    int order;                /* of the highest moment in it; with TAKES_ORDER, the least allowed */
    const char *spellings[4]; /* other names for the form and for the command */
} BracketForm;

/* By any of its names, in any case. NULL if there is none. */
const BracketForm *form_named(const char *name);
/* The form of a NODE_BRACKET. NULL, with an error, if it is unknown or has the wrong arguments. */
const BracketForm *form_of(const Node *bracket, Error **error);
/* Whether the node is a valid bracket of this kind. */
bool node_is_form(const Node *node, FormKind kind);

/* name[first, second | given]. Takes over the nodes; the last two may be NULL. */
Node *bracket_new(const char *name, Node *first, Node *second, Node *given);
/* name[x], at the place of x. */
Node *bracket_around(const char *name, const Node *x);
