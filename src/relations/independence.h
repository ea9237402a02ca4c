/* A quick proof that formulas obey no polynomial relation. */
#pragma once

#include "formula/formula.h"

/* For formulas whose symbols are independent. False proves nothing. */
bool formulas_are_independent(const GPtrArray *formulas);
