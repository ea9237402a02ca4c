/* Moments of a Bayesian network, by variable elimination. docs/networks.md has the method. */
#pragma once

#include "moments/method.h"

/* For a loop with named values whose iterations draw independent samples. */
Formula *network_method(const Attempt *attempt, const MomentQuestion *question);
