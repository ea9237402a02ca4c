/* The closed linear system behind one expectation: the paper's Algorithm 1. */
#pragma once

#include "moments/cache.h"
#include "moments/frozen.h"
#include "solve/system.h"

/* For a reduced polynomial. With `factored`, the step stays a product of small maps wherever the
 * system is sure to close; otherwise there are states only. NULL on an error. */
System *system_of(Cache *cache, const Poly *p, bool factored, const BackwardPass *pass);
/* With states only, and without their initial values. `frozen` may be NULL. */
System *system_without_start(Cache *cache, const Poly *p, Frozen *frozen, const BackwardPass *pass);
/* For the derivative of E[p] in a constant. It needs only moments that the constant can reach, so
 * it may close where the system of p does not. */
System *system_of_derivative(Cache *cache, const Poly *p, const Symbol *constant,
                             const BackwardPass *pass);
