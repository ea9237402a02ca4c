/* Estimates by running the loop in doubles. It starts from the syntax trees and shares no algebra
 * with the exact path, so each is a check on the other. */
#pragma once

#include "simulate/compiler.h"

enum { CONFIDENCE_PERCENT = 95, FEWEST_RUNS = 10, DEFAULT_SEED = 1 };

/* The same plan always gives the same result. */
typedef struct {
    long n, runs;
    unsigned long seed;
} Plan;

/* As many as take a moment, for a loop of a few lines. */
long default_runs(long n);

typedef struct {
    double value, standard_error;
    double low, high; /* the confidence interval */
    long fewest;      /* the runs that met the rarest condition */
} Estimate;

bool simulate_query(Estimate *estimate, const SimulationInput *input, const Node *query, Plan plan,
                    Error **error);
/* The value of an expression in each run, as an array of doubles. NULL on an error. */
GArray *simulate_values(const SimulationInput *input, const Node *expression, Plan plan,
                        Error **error);
