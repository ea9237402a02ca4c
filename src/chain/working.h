/* What `derive` says about an answer from a chain. Each does nothing unless it asks. */
#pragma once

#include "chain/equations.h"

/* The chain's variables and size. */
void explain_chain(const Attempt *attempt, const Inquiry *inquiry);
/* The first-step equations of a small chain that ends, or else their number and the method. */
void explain_end(const Attempt *attempt, const Inquiry *inquiry, const Equations *equations,
                 const Solver *solver);
/* The transitions of a small endless chain. */
void explain_step(const Attempt *attempt, const Inquiry *inquiry);
void explain_solving(const Attempt *attempt, int unknowns, const Solver *solver);
