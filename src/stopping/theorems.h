/* Verdicts for programs of one shape, where no single rank decides. Each leaves the verdict
 * undecided if it does not apply, and adds what it needs of the constants to the provisos. */
#pragma once

#include "moments/method.h"
#include "stopping/judge.h"

Termination verdict_of_chain(const Attempt *attempt);
Termination verdict_of_large_chain(const Attempt *attempt);
Termination verdict_of_walk(const Attempt *attempt);
Termination verdict_of_population(const Attempt *attempt);
/* For a positive variable that is only ever multiplied, whose logarithm is a walk. */
Termination verdict_of_product(const Attempt *attempt);
/* Pólya's theorem. */
Termination verdict_of_grid(const Attempt *attempt);
