/* Exact answers for loops whose states are unbounded, or bounded only by constants: walks between
 * barriers, waiting times that add up, polynomial martingales and branching processes. */
#pragma once

#include "moments/method.h"

/* For WHEN_END and WHEN_LIMIT. */
Formula *stopping_method(const Attempt *attempt, const MomentQuestion *question);
