/* The study of a walk's loop, for methods that need inequalities rather than a lattice. */
#pragma once

#include "stopping/study.h"
#include "stopping/walk.h"

/* It requires that the loop is entered, and with `whole` that symbolic starts and barriers are
 * integers. NULL, without an error, if there is none. */
Study *walk_study(RandomWalk *walk, bool whole);
/* Makes the answer depend on this, and lets proofs use it. False if it cannot hold. */
bool walk_suppose(RandomWalk *walk, const Scalar *value, Signs signs);

/* What was asked, if that is one polynomial in the state at which the loop ends. */
bool walk_sole_reading(Poly *asked, const RandomWalk *walk);
/* What was asked, after a path that leaves the loop; in terms of the state before that path. */
bool reading_after(Poly *r, const RandomWalk *walk, const Study *study, const Path *leaving);
/* A linear bound of the study that is exactly 0 after the path, or NULL. */
const Poly *barrier_hit(const Study *study, const Path *leaving);
/* The mean of p when the loop begins. */
bool mean_at_entry(Scalar *r, const Study *study, const Poly *p);
