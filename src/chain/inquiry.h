/* One question put to a chain: finds or builds the chain, explores it, and reads the quantity in
 * each state at its goal. */
#pragma once

#include "chain/chain.h"

typedef struct {
    const Poly *x, *given; /* either may be NULL */
    bool listed;           /* the values of x are wanted, and not only its moments */
    bool averaged;         /* or its moments are. With neither, x only shapes the chain. */
    const Scalar *ceiling; /* if not NULL, x counts as no more than this */
    bool endless;
    slong horizon;
    Budget budget;
    /* Declines a plan before any state is explored, unless it is NULL. */
    bool (*admits)(const Plan *plan, const void *data);
    const void *data;
} Request;

/* One outcome in a state. Its effect leaves x in the answer's accumulator. */
typedef struct {
    int state;
    Value weight;
    int effect;
    Value value; /* if it is listed */
} Reading;

typedef struct {
    Chain *chain;
    int size;          /* of the part of it that counts */
    GArray *readings;  /* of Reading */
    GArray *undefined; /* of int: the states of an endless chain in which x has no value */
    Error *why;        /* for the first of them */
} Inquiry;

extern const Budget BUDGET_GLANCE, BUDGET_WHOLE;

/* The error goes to the attempt's provisos. */
bool inquire(Inquiry *inquiry, const Attempt *attempt, const Request *request);
void inquiry_clear(Inquiry *inquiry);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inquiry, inquiry_clear)

/* The first n from which no run is in an undefined state. False, with the reason why x is
 * undefined, unless that is soon. */
bool inquiry_start(int *start, Inquiry *inquiry, Error **error);
/* Requires that no symbolic probability is zero. */
bool inquiry_require_edges(const Inquiry *inquiry, const Provisos *provisos);
/* Hands on what the chain's draws need of the constants. */
void inquiry_conclude(const Inquiry *inquiry, const Provisos *provisos);
/* The distinct probabilities that hold constants, as an array of Scalar. */
GArray *inquiry_symbolic_weights(const Inquiry *inquiry);
