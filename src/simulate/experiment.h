/* A program and a query compiled together: all that one run executes. */
#pragma once

#include "simulate/compiler.h"
#include "simulate/tally.h"

/* What a run reads off for one bracket. */
typedef struct {
    const Node *bracket;
    const BracketForm *form;
    int order;
    long n;      /* the iteration, or at the end the size */
    bool at_end; /* of the whole program */
    int depth;   /* of the brackets inside it, whose estimates it needs */
    int entry;   /* sets `given`, and where that is 1 also `x` and `y` */
    Slot given, x, y;
    Slot estimate; /* where the query expects the statistic */
} Probe;

typedef struct {
    Machine *machine;
    int start, iterations, finish;
    Slot size;      /* the register of n in a program that has it as its size, or -1 */
    Slot patience;  /* as in the Compiler */
    GArray *probes; /* in the order in which a run meets them */
    int depth;      /* the greatest among them */
    int combine;    /* sets `result` from the estimates */
    Slot result;
} Experiment;

void experiment_clear(Experiment *experiment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Experiment, experiment_clear)
#define probe_at(experiment, i) (&g_array_index((experiment)->probes, Probe, (i)))

/* Borrows the input's trees and the query. `n` may be NO_N. */
bool experiment_compile(Experiment *experiment, const SimulationInput *input, const Node *query,
                        long n, Error **error);

/* Is called for each probe whose condition holds. */
typedef void (*Observer)(void *data, guint probe, double x, double y);
/* One run, which reads the probes up to this depth. */
RunEnd experiment_run(const Experiment *experiment, int depth, Observer observe, void *data,
                      Error **error);
