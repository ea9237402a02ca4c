/* Moments from the Markov chain that a program's control variables form. docs/chains.md has the
 * method. */
#pragma once

#include "moments/method.h"

/* Answers only where a chain is plainly the best way, and gives up early on a large one. */
Formula *chain_glance(const Attempt *attempt, const MomentQuestion *question);
/* With the whole budget. */
Formula *chain_method(const Attempt *attempt, const MomentQuestion *question);
/* The limit of E[x]/n, such as a cost per iteration, by either of these. */
Formula *chain_rate(const Attempt *attempt, const Poly *x, bool patient);
