/* Multiplicative relations among algebraic numbers. */
#pragma once

#include "algebra/scalar.h"

/* For numbers that are not zero. Returns rows of `count` exponents, as one array of slong. Their
 * integer span holds every e with numbers^e = 1. It is all but certain that they are such vectors
 * themselves, which the caller must prove. NULL if an exponent is too large. */
GArray *lattice_of_relations(qqbar_srcptr numbers, slong count);
