/* The long run of a queue whose arrivals are unbounded, as in the formula of Pollaczek and
 * Khinchine. */
#pragma once

#include "stopping/walk.h"

/* False on an error. `working` may be NULL. */
bool mean_of_queue(Scalar *r, RandomWalk *walk, GPtrArray *working);
