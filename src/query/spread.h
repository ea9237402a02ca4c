/* Tails and quantiles: exact where the distribution can be had, and otherwise from moments. */
#pragma once

#include "query/answer.h"
#include "query/tail.h"
#include "query/workspace.h"

typedef struct {
    Answer *answer;
    TailBound bound; /* without an expression if the answer is the probability itself */
    Tail tail;       /* borrows from the query */
} TailAnswer;

void tail_answer_clear(TailAnswer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TailAnswer, tail_answer_clear)

/* The query's expression is a comparison. With an `order`, a bound is what is wanted. Each function
 * fills a structure of zeros, and returns false on an error. */
bool ask_tail(TailAnswer *r, Workspace *workspace, const Query *query, const Node *order,
              Error **error);

typedef struct {
    Answer *answer; /* without a value if there is only the approximation by Cornish-Fisher */
    double approximation, deviation;
} QuantileAnswer;

void quantile_answer_clear(QuantileAnswer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QuantileAnswer, quantile_answer_clear)

/* The query's expression is Quantile[X, level]. */
bool ask_quantile(QuantileAnswer *r, Workspace *workspace, const Query *query, Error **error);

/* Whether the tree is a random quantity, such as x + y, rather than a query about one. */
bool is_random(const Program *program, const Node *question);
/* Makes a random quantity stand for its mean: under `after` and its like, and if `bare` alone. */
void query_average(Query *query, const Program *program, bool bare);
