/* Notices that the closure of a system will not end, and says why. */
#pragma once

#include "moments/cache.h"

/* `ancestors` are the E-variables whose recurrences led to the new one. `work` is the number of
 * terms derived so far: while it is small, the terms get more chances to cancel. */
bool check_runaway(Cache *cache, const Monomial *m, const GPtrArray *ancestors, int work,
                   Error **error);

/* Conditions, floors and quotients of unbounded variables multiply from step to step, and seldom
 * cancel once there are many. */
enum { MOST_THRESHOLD_STATES = 120, MOST_THRESHOLD_TERMS = 1500 };
/* Such a function in the monomial, or NULL. */
const Atom *monomial_threshold(const Monomial *m);
/* Fails if more terms than `most` have one. */
bool check_thresholds(const Poly *p, int most, const Program *program, Error **error);
