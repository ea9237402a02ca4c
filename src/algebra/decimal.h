/* Decimals in which every digit is certain: the number, correctly rounded. A number that is
 * closer to a tie than any ball can show is rounded away from zero. */
#pragma once

#include "algebra/scalar.h"

/* Writes a ball around one fixed real number, tighter as the precision grows. */
typedef void (*Encloser)(acb_t r, const void *data, slong precision);

/* NULL if the rounding cannot be settled, as for a number that may be exactly zero.
 * `extra` is the precision that the encloser is expected to lose. */
char *decimal_certified(Encloser enclose, const void *data, int digits, slong extra);
/* NULL also if s depends on a constant or is not real. */
char *decimal_of_scalar(const Scalar *s, int digits);
