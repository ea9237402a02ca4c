/* Linear equations can have a finite solution where the mean is infinite, or does not exist. */
#pragma once

#include "chain/equations.h"

/* Proves that the sums over all runs converge absolutely, so that the solution is their value.
 * Otherwise the error says if the moment is infinite or does not exist, where that can be proven.
 * In an endless chain this is about the loops within one iteration. */
bool equations_converge(const Equations *equations, const Inquiry *inquiry, int order,
                        const Provisos *provisos);

/* Whether the powers of a step with no negative entry go to zero. Where the constants decide, it
 * requires that they do. It overwrites the initial values. */
Truth system_contracts(System *system, Factors *factors, const Provisos *provisos);
