/* An indicator can cut off the part of a function that is infinite or undefined, but only while its
 * terms stay together. A system of moments takes them one by one. */
#pragma once

#include "formula/formula.h"
#include "moments/cache.h"

/* E[p] where it is the same at every n, or from n = 1 on. Otherwise NULL, and no error is set. */
Formula *mean_kept_together(Cache *cache, const Poly *p, Conditions *conditions);
