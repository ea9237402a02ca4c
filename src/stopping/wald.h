/* Bounds on a mean time by Wald's identity: what a quantity falls in all is its drift times the
 * time. */
#pragma once

#include "stopping/course.h"

/* For a loop whose time has a finite mean. If a count of its iterations was asked for, and the
 * overshoot is bounded, it sets an error that states the bounds. */
void state_bounds(Error **error, const RandomWalk *walk, const Study *study);
