/* Systems of strict linear inequalities. A region is a monomial of indicators, and those of its
 * factors that are not linear with numeric slopes are taken to say nothing. */
#pragma once

#include "algebra/poly.h"

/* True only if no point of the region makes `positive` positive. That may be NULL. */
bool region_excludes(const Monomial *region, const Poly *positive);
/* True only if p is positive throughout the region. */
bool region_implies(const Monomial *region, const Poly *p);
