/* Where a solution with symbolic probabilities holds: wherever no determinant is zero. */
#pragma once

#include "chain/inquiry.h"

/* Requires that of an array of Scalar. With `plain`, they are determinants over probabilities,
 * which can vanish only where one of those does. */
void require_divisors(const Provisos *provisos, const GArray *divisors, const Inquiry *inquiry,
                      bool plain);
