/* Loops whose coefficients are known functions of the iteration count: urns, records, running
 * means.
 */
#pragma once

#include "moments/method.h"

Formula *counters_method(const Attempt *attempt, const MomentQuestion *question);
/* The same where the loop divides by a counter, so that no other system closes; else it declines.
 */
Formula *counters_glance(const Attempt *attempt, const MomentQuestion *question);

/* For `expand` and `system`: the closed system behind E[p], with n in its coefficients. */
typedef struct {
    Poly goal;         /* E[p] at n, in the states */
    GPtrArray *states; /* of Monomial; NULL is the constant */
    GArray *rows;      /* of Poly: each state's mean at n + 1, in the means at n */
    GPtrArray *known;  /* of Node: the equations of the counters */
    slong from;        /* it holds from this n on, at the latest */
} CountedSystem;

void counted_system_clear(CountedSystem *system);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CountedSystem, counted_system_clear)

/* Into a CountedSystem of zeros. False on an error, which is CAUSE_UNSUITED where neither a counter
 * nor an identity has a part. */
bool counters_system(CountedSystem *system, const Attempt *attempt, const Poly *p);
