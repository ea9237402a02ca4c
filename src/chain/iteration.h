/* The equations of an endless chain from one iteration to the next, and what is asked of them. */
#pragma once

#include "chain/equations.h"
#include "chain/walk.h"

typedef struct {
    System *step;    /* over the unknowns at the head of the main loop that are ever reached */
    System *queries; /* each row combines those unknowns. The last is the weight of the runs on
                        which the quantity is undefined. */
    bool *plain;     /* by unknown: the entries among those of its product are probabilities */
    SumWalk *walk;   /* or NULL */
} Iteration;

/* `queries` is over the unknowns of the equations, and lacks that last row; for NULL, the one query
 * is their asked row. NULL on an error. */
Iteration *iteration_of(const Equations *equations, const Inquiry *inquiry, const System *queries,
                        Solver *solver);
void iteration_free(Iteration *iteration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Iteration, iteration_free)

/* The limits of the queries, as an array of Scalar. NULL on an error, as where one has none.
 * With `*rates` they are those of the queries over n. It is set where an unknown grows like n. */
GArray *iteration_limits(const Iteration *iteration, bool *rates, Solver *solver,
                         const Provisos *provisos);

/* Runs the iteration forward, and keeps where it is. */
typedef struct Stepper Stepper;

/* Takes over the iteration. */
Stepper *stepper_new(Iteration *iteration);
void stepper_free(Stepper *stepper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stepper, stepper_free)
const Iteration *stepper_iteration(const Stepper *stepper);
/* The values of the queries at n, as an array of Scalar. */
GArray *stepper_values(Stepper *stepper, slong n);
/* An estimate of the operations on words that it takes to reach n. */
double iteration_cost(const Iteration *iteration, slong n);
/* Fails if that is beyond the limit. */
bool iteration_reaches(const Iteration *iteration, slong n, Error **error);
