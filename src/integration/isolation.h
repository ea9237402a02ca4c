/* The points at which a numeric function of one variable changes its sign. */
#pragma once

#include "algebra/poly.h"

/* Appends them in ascending order, at least those between the ends, which are NULL at infinity.
 * `positive` is set to the sign before the first. A point with no short form is a number that Arb
 * encloses. False if they cannot all be proven and told apart. */
bool isolate_crossings(GArray *roots, bool *positive, const Poly *p, const Atom *u,
                       const Scalar *const ends[2]);
