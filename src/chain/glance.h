/* When a chain is plainly a better way than recurrences. The tests come in the order of their cost.
 */
#pragma once

#include "chain/equations.h"

/* By the program alone. */
bool glance_is_worthwhile(const Program *program, const MomentQuestion *question);
/* By the plan. `data` is the question. */
bool glance_admits(const Plan *plan, const void *data);
/* The most products of accumulators that are worth a glance. */
int glance_products(const Inquiry *inquiry);
bool glance_solves(const Inquiry *inquiry, const Equations *equations,
                   const MomentQuestion *question);
