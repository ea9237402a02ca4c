/* A formula with other first values, where it may have none of its own. */
#pragma once

#include "formula/formula.h"

/* f, but undefined before `start`, and with these first values from there. */
Formula *formula_with_first(const Formula *f, const GArray *first, int start,
                            const Provisos *provisos);
/* For such a leaf: the formula that holds from `*from` on. Else NULL. */
Formula *formula_get_patched(slong *from, const Formula *f);
