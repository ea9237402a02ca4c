/* Finds moments that do not exist, but whose terms cancel on the way to a recurrence. */
#pragma once

#include "moments/cache.h"

typedef enum {
    RISK_NONE,
    RISK_TAILS, /* an unbounded draw may lack a moment that is needed */
    RISK_POLES, /* a divisor or a logarithm may come arbitrarily near 0 */
} Risk;

Risk divergence_risk(Cache *cache, const Poly *p);
/* False if E[p] needs such a moment. Where the constants decide, it adds their conditions. */
bool require_existence(Cache *cache, const Poly *p, const BackwardPass *pass);
