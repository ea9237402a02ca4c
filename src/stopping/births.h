/* A count that moves one way by single steps, with a chance that depends on it, as in the coupon
 * collector. The waits at its values are independent, so their cumulants add up. */
#pragma once

#include "stopping/walk.h"

/* False on an error. `working` may be NULL. */
bool mean_by_births(Scalar *r, RandomWalk *walk, GPtrArray *working);
