/* Inequalities with logarithms, through 1 - 1/x <= log(x) <= x - 1. */
#pragma once

#include "formula/claim.h"

/* For a sum of multiples of logarithms and of other terms, which `rest` takes. An n >= from such
 * that it is proven to have one of the signs from there on, or -1. */
int logarithms_proven_from(const Formula *f, Signs signs, int from, Prover rest,
                           const Provisos *provisos);
