/* The linear equations that hold between the variables in every iteration, by Karr's method. */
#pragma once

#include "stopping/paths.h"

/* For each variable of the tracer, a Poly that it always equals: itself, or one that is linear in
 * variables that come earlier in `order`. That lists them all. `entries` are the paths into the
 * loop, and `steps` those through one iteration. */
GArray *hull_of(const Tracer *tracer, const GPtrArray *order, const GPtrArray *entries,
                const GPtrArray *steps);
