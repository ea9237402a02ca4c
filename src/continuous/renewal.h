/* The state in which a sum or a product of continuous draws passes a level. */
#pragma once

#include "continuous/probe.h"
#include "moments/method.h"

/* E[p] at the end, whatever the horizon. NULL if it is no such passage, or on the probe's error. */
Formula *mean_at_passage(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon);
