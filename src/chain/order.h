/* An order in which to eliminate unknowns, so that few new entries arise. */
#pragma once

#include <stdbool.h>

#include "base/graph.h"

/* The place of each vertex in it. Those that are `kept` come last, as they stand; that may be NULL.
 * The caller frees the result. */
int *elimination_order(Graph graph, const bool *kept);
