/* Private to query/: the state of the reader, which reader.c and ranging.c share. */
#pragma once

#include "query/engine.h"

/* The index of an enclosing sum or product, and what it stands for. */
typedef struct Index {
    const char *name;
    const Formula *value;
    const struct Index *outer;
} Index;

typedef struct {
    AnswerDraft *draft;
    const Provisos *provisos;
    const char *bound; /* the z of an enclosing rootsum, or NULL */
    const Index *indices;
    /* Within a sum whose terms depend on n, the formulas are functions of its index instead, and n
     * is this scalar. Otherwise NULL. */
    const Scalar *frozen;
    int depth; /* of such sums */
} Reader;

/* These return NULL on an error. */
Formula *read_node(const Reader *reader, const Node *node);
/* sum(body, k, first, last) or product(body, k, first, last). */
Formula *read_ranging(const Reader *reader, const Node *call);
