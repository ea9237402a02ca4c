/* Averages over a discrete draw by its mass. */
#pragma once

#include "base/limits.h"
#include "moments/pass.h"

/* Whether the draw has a `mass`, and its values lie between two numbers. */
bool has_finite_mass(const Draw *draw);
/* E[p] for such a draw. */
bool average_by_mass(Poly *p, const Draw *draw, const BackwardPass *pass);
/* Rewrites p, with the same mean, so that no condition or remainder depends on the draw, if that
 * can be done: its comparisons are constant past the first values, and remainders are periodic.
 * A geometric draw may also be compared with other values. */
bool smooth_discrete(Poly *p, const Draw *draw, const BackwardPass *pass);
