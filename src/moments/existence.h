/* Finds moments that do not exist, but whose terms cancel on the way to a recurrence. */
#pragma once

#include "moments/cache.h"

/* False if E[p] needs such a moment. Where the constants decide, it adds their conditions. */
bool require_existence(Cache *cache, const Poly *p, const BackwardPass *pass);
