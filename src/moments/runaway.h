/* Notices that the closure of a system will not end, and says why. */
#pragma once

#include "moments/cache.h"

/* `ancestors` are the E-variables whose recurrences led to the new one. `work` is the number of
 * terms derived so far: while it is small, the terms get more chances to cancel. */
bool check_runaway(Cache *cache, const Monomial *m, const GPtrArray *ancestors, int work,
                   Error **error);
