/* Optional stopping for a polynomial that is a martingale while the loop runs, and equals what was
 * asked when it ends. */
#pragma once

#include "base/limits.h"
#include "stopping/walk.h"

/* False on an error, which states the bounds of Wald's identity where it applies. */
bool mean_by_martingale(Scalar *r, RandomWalk *walk, GPtrArray *working);
