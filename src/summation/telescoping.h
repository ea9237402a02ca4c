/* Private to summation/: Zeilberger's creative telescoping, for sums such as that of
 * binomial(n, k)^2, whose terms vanish beyond their last index. */
#pragma once

#include "summation/definite.h"

/* The sum S obeys S(n + 1) = ratio*S(n) + forcing for n >= the result, where the definite sum's
 * variable stands for n. -1 if no such equation is found. */
slong telescope(Scalar *ratio, Scalar *forcing, const Definite *definite, const Provisos *provisos);
