/* Follows every way from one state to the next places where runs meet. */
#pragma once

#include "chain/effect.h"

typedef struct Follower Follower;

/* A run that has come to a head or to the end, or that is one of too many at a draw. */
typedef struct {
    int pc;
    Value weight;
    int effect;
    Value *slots; /* valid during the call that passes it on */
} Arrival;

typedef struct {
    void (*receive)(void *data, const Arrival *arrival);
    void *data;
} Receiver;

/* Counted over the whole life of a chain. */
typedef struct {
    int states;
    slong paths;
    size_t bytes; /* as values_cost counts them */
} Budget;

Follower *follower_new(Plan *plan, Sources *sources, Effects *effects);
void follower_free(Follower *follower);
void follower_allow(Follower *follower, Budget budget);

/* A state is a place, and then the values of the slots that are live there. With `code`, these
 * instructions run in place of the routine's, up to one that is an end. */
bool follow(Follower *follower, const int32_t *state, const Instruction *code, Receiver receiver,
            Error **error);
/* Whether the last call dropped a run at an `observe`. */
bool follower_dropped(const Follower *follower);
