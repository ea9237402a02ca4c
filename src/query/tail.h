/* Upper bounds from moments on the probability that X is at least a, or at most a. */
#pragma once

#include "query/instant.h"

typedef enum {
    BOUND_TRIVIAL, /* 1 */
    BOUND_SIGN,    /* 0: X never has the sign of a */
    BOUND_MARKOV,  /* E[X^k]/a^k, where X keeps its sign */
    BOUND_CANTELLI,
    BOUND_CENTRAL, /* Central[X, k]/(a - E[X])^k, for an even k */
} BoundKind;

typedef struct {
    BoundKind kind;
    int order;
    Node *expression; /* a query whose value it is */
    Formula *formula;
} TailBound;

void tail_bound_clear(TailBound *bound);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TailBound, tail_bound_clear)

typedef struct {
    const Node *x, *threshold; /* the threshold is a constant */
    bool upper;                /* X >= a, as opposed to X <= a */
    const Instant *instant;
    int order; /* of the highest moment to try */
} Tail;

/* The least bound. Moments without a closed form are done without, the mean excepted. */
bool tail_bound(TailBound *best, AnswerDraft *draft, const Tail *tail);
