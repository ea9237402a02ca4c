/* Proves that a path is taken with positive probability. */
#pragma once

#include "stopping/paths.h"
#include "stopping/prover.h"

/* Whether its probability meets the goal wherever `known` holds, which implies its conditions. */
bool path_is_likely(Tracer *tracer, const Path *path, const Constraints *known, Goal goal);
/* Whether `known` implies its conditions. */
bool path_is_open(const Tracer *tracer, const Path *path, const Constraints *known);
/* Whether its probability, and the law of the draws along it, are the same in every state. */
bool path_is_steady(const Tracer *tracer, const Path *path);
