/* A loop and a query compiled together: all that one run executes. */
#pragma once

#include "simulate/compiler.h"
#include "simulate/tally.h"

/* What a run reads off for one bracket. */
typedef struct {
    const Node *bracket;
    const Statistic *statistic;
    int order;
    long n;
    int entry; /* sets `given`, and where that is 1 also `x` and `y` */
    Slot given, x, y;
    Slot estimate; /* where the query expects the statistic */
} Probe;

typedef struct {
    Machine *machine;
    int start, iterations;
    GArray *probes; /* by ascending n */
    int combine;    /* sets `result` from the estimates */
    Slot result;
} Experiment;

void experiment_clear(Experiment *experiment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Experiment, experiment_clear)
#define probe_at(experiment, i) (&g_array_index((experiment)->probes, Probe, (i)))

/* Borrows the input's trees and the query. */
bool experiment_compile(Experiment *experiment, const SimulationInput *input, const Node *query,
                        long n, unsigned long seed, Error **error);

/* Is called for each probe whose condition holds. */
typedef void (*Observer)(void *data, guint probe, double x, double y);
bool experiment_run(const Experiment *experiment, Observer observe, void *data, Error **error);
