/* The mean of what a walk was asked: when it ends, or in the long run. */
#pragma once

#include "stopping/walk.h"

/* For a walk that is charted. False on an error. `working` may be NULL. */
bool walk_mean(Scalar *r, RandomWalk *walk, GPtrArray *working);
