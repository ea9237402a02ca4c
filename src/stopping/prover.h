/* Proves inequalities about the state and the draws, from constraints, the bounds of the draws and
 * the facts about the constants. A failure proves nothing. */
#pragma once

#include "stopping/tracer.h"

/* In the last two the bound may depend on the constants, but on nothing else. */
typedef enum {
    GOAL_NOT_NEGATIVE,
    GOAL_POSITIVE,
    GOAL_AWAY_FROM_ZERO, /* above some positive bound */
    GOAL_BOUNDED_BELOW,
} Goal;

bool proves(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal);
/* The same for -p. */
bool proves_opposite(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal);
bool proves_signs(const Tracer *tracer, const Constraints *known, const Poly *p, Signs signs);
bool proves_bounded(const Tracer *tracer, const Constraints *known, const Poly *p);
bool proves_whole(const Tracer *tracer, const Constraints *known, const Poly *p);
