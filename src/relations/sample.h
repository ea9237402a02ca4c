/* The roots of a factor as algebraic numbers, with a sample value for each symbol in it. A relation
 * among the roots that holds for all values holds for the sample too. */
#pragma once

#include "algebra/structure.h"

/* Each attempt has values of its own. Only radicals are left. False at a pole. */
bool sample_coefficients(Univariate *u, int attempt);
/* False unless the roots are distinct and not zero. */
bool sample_roots(qqbar_ptr roots, const Univariate *factor, int attempt);
/* Whether these symbols are known to obey no relation but the rules of the field. */
bool symbols_are_independent(const GPtrArray *symbols);
