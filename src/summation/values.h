/* A closed form at one n: exactly, or in a ball. */
#pragma once

#include "base/limits.h"
#include "summation/closed.h"

/* False at a pole. The cost grows with the point. */
bool closed_value(Scalar *r, const Closed *c, slong point);
/* Whether it depends on no constant. */
bool closed_is_numeric(const Closed *c);
/* Whether its exact value at the point is affordable. */
bool closed_value_fits(const Closed *c, const fmpz *point);
/* For a form without constants. Indeterminate at a pole, and where the limit stops it. */
void closed_enclose(acb_t r, const Closed *c, const fmpz *point, slong precision);
