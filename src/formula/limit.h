/* Limits as n grows. Where the constants decide, the finite case is taken, with its conditions. */
#pragma once

#include "formula/formula.h"

/* `infinite` becomes 1 or -1 for an infinite limit, and 0 where `value` is the limit. False on an
 * error, as where there is no limit. */
bool formula_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos);
/* The leading term. NULL on an error. */
Formula *formula_leading(const Formula *f, const Provisos *provisos);
/* As formula_limit, but a finite limit must come from finite limits of all the sequences in f. */
bool formula_limit_of_parts(Scalar *value, int *infinite, const Formula *f,
                            const Provisos *provisos);
