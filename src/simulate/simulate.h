/* Estimates by running the program in doubles. It starts from the syntax trees and shares no
 * algebra with the exact path, so each is a check on the other. */
#pragma once

#include "simulate/sampling.h"

enum { CONFIDENCE_PERCENT = 95, FEWEST_RUNS = 10, DEFAULT_SEED = 1 };

/* The same plan always gives the same result. */
typedef struct {
    long n; /* the iteration, or the size; NO_N if the question needs neither */
    long runs;
    unsigned long seed;
    bool flexible; /* the user did not choose the runs, so they may be fewer if they prove long */
} Plan;

typedef struct {
    double value, standard_error;
    double low, high; /* the confidence interval */
    long fewest;      /* the runs that met the rarest condition */
    RunCounts counts;
} Estimate;

/* A bracket is about the end of the program if it stands in after(...), if it reads a variable that
 * is assigned only after the main loop, or if the program has a size or no main loop. */
bool simulate_query(Estimate *estimate, const SimulationInput *input, const Node *query, Plan plan,
                    Error **error);
/* The value of an expression in each run that is kept, as an array of doubles. NULL on an error. */
GArray *simulate_values(const SimulationInput *input, const Node *expression, Plan plan,
                        Error **error);
