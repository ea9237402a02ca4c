/* Sorts the roots of a characteristic polynomial by whether their powers grow. */
#pragma once

#include "base/limits.h"
#include "stopping/walk.h"

bool is_on_unit_circle(const Univariate *q);
/* Sets `*kept` to the factor of q whose roots have a modulus below the radius, or to q if all
 * are roots of 1 and that is the radius. q is monic and irreducible. False on an error. */
bool sort_roots(Univariate *kept, const Univariate *q, const Scalar *radius,
                const RandomWalk *walk);
