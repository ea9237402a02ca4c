/* The Markov chain of a program's control: its states, explored from the start, and their edges.
 *
 * A state is a place in the routine with the values that are live there. State 0 is the start. The
 * goal is the end of the program, or in an endless chain the head of the main loop. */
#pragma once

#include "chain/follow.h"
#include "chain/linear.h"
#include "chain/tuples.h"
#include "moments/method.h"

typedef struct {
    int target;
    Value weight;
    int effect;
} Edge;

typedef struct {
    int first, count; /* of its edges, none until it is explored */
    bool drops;       /* some run from it fails an `observe` */
} Exits;

typedef struct {
    Routine *routine;
    Values *values;
    Plan *plan;
    Sources *sources;
    Effects *effects;
    Follower *follower;
    Conditions *conditions; /* what its draws need of the constants */
    Tuples *states;
    GArray *exits, *edges;
    bool endless;
    /* Exploration goes by iterations: rounds[n] states are reached within n of them. */
    GArray *rounds, *open, *later;
    guint done; /* of the open states */
    /* At the last look for a drift: the signs of progress so far, the states when there last was
     * one, and the largest value of a variable. */
    size_t progress;
    int progressed;
    Value largest;
    Factors *factors;
} Chain;

#define exits_at(chain, state) (&g_array_index((chain)->exits, Exits, (state)))
#define FOR_EDGES(edge, chain, state)                                                              \
    for (const Edge *edge = (Edge *)(chain)->edges->data + exits_at(chain, state)->first,          \
                    *edge##_end = edge + exits_at(chain, state)->count;                            \
         edge < edge##_end; edge++)

/* Takes over the plan and its routine. Reference-counted. */
Chain *chain_new(Plan *plan);
Chain *chain_ref(Chain *chain);
void chain_unref(Chain *chain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chain, chain_unref)

enum { NO_HORIZON = -1 };

/* Goes on until the states of that many iterations are known, or all of them. */
bool chain_explore(Chain *chain, slong horizon, Budget budget, Error **error);
bool chain_is_complete(const Chain *chain);
/* The states that are reached within the horizon come first, and are so many. */
int chain_size(const Chain *chain, slong horizon);
bool chain_is_goal(const Chain *chain, int state);
/* The states at the head of a loop or at the end, which are those that a user would count. */
int chain_count_heads(const Chain *chain, int size);
/* As in "x = 3, y = 0". It may be empty. */
Phrase *chain_describe(const Chain *chain, int state);
/* The variable with the most values at the heads, or NULL; and how many it has. */
const Atom *chain_widest(const Chain *chain, int *count);

/* By state of a complete chain: whether a run from it can reach the goal, or with `dropping` fail
 * an `observe`. The caller frees the result. */
bool *chain_find_ending(const Chain *chain, bool dropping);
/* Whether a run reaches the goal with probability 1, provided that no edge has the weight 0. */
bool chain_always_ends(const Chain *chain);

/* The edges into state s are edges[first[s]] ... edges[first[s + 1] - 1], with the source as their
 * target. */
typedef struct {
    int *first;
    Edge *edges;
} Inflow;

Inflow chain_inflow(const Chain *chain, int size);
void inflow_clear(Inflow *entries);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inflow, inflow_clear)
