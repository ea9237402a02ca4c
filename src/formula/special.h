/* The sequences that functions in a formula stand for. Each returns NULL or false on an error. */
#pragma once

#include "formula/formula.h"

/* Whether f is slope*n + offset. Never an error. */
bool formula_get_linear(Scalar *slope, Scalar *offset, const Formula *f);

/* base^(slope*n + offset) */
Sequence *special_power(const Scalar *base, const Scalar *slope, const Scalar *offset,
                        const Provisos *provisos);
/* exp, cos or sin of slope*n + offset. */
Sequence *special_wave(const char *name, const Scalar *slope, const Scalar *offset,
                       const Provisos *provisos);
/* The sum of `body` over the roots z of q. */
Sequence *special_root_sum(const Scalar *q, const Symbol *z, const Sequence *body, Error **error);
/* The largest real root z of q. */
bool special_largest_root(Scalar *r, const Scalar *q, const Symbol *z, Error **error);
