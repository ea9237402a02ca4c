/* Operations on constants that can be undefined or too large. Their errors have no place. */
#pragma once

#include "algebra/conditions.h"
#include "base/error.h"

/* The divisor must be proven not to be zero. */
bool checked_divisor(const Scalar *divisor, Error **error);
bool checked_power(Scalar *r, Field *field, const Scalar *base, const Scalar *exponent,
                   Error **error);

/* The functions of one constant: sqrt, exp, log, sin, cos, atan, acos, erf and abs. */
bool is_scalar_function(const char *name);
/* These, and gamma, factorial, binomial, choose, rising, harmonic, zeta, floor, ceil, mod, min and
 * max. The calls below take any such name. */
bool is_formula_function(const char *name);
/* Also checks the number of arguments. */
bool checked_call(Scalar *r, Field *field, const char *name, const Scalar *arguments, int count,
                  Error **error);
bool checked_function(Scalar *r, Field *field, const char *name, const Scalar *argument,
                      Error **error);
/* In balls. */
void enclose_call(acb_t r, const char *name, acb_srcptr arguments, int count, slong precision);
void enclose_function(acb_t r, const char *name, slong precision);

/* The signs of left - right for which the comparison holds. */
Signs comparison_signs(const char *comparison);
/* The comparison with zero that these signs satisfy. */
const char *signs_comparison(Signs signs);
