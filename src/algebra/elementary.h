/* Exact values of exp, sin, sqrt and the like. Each result is as canonical as is cheap:
 * exp(1) is exp(1/2)^2, sqrt(12) is 2*sqrt(3), cos(pi/3) is 1/2. Results may alias operands. */
#pragma once

#include "algebra/field.h"
#include "algebra/univariate.h"

void scalar_set_pi(Scalar *r, Field *field);
void scalar_set_i(Scalar *r, Field *field);
void scalar_complex_parts(Scalar *real, Scalar *imaginary, const Scalar *s);

typedef void (*ScalarFunction)(Scalar *r, Field *field, const Scalar *argument);

void scalar_exp(Scalar *r, Field *field, const Scalar *argument);
void scalar_cos(Scalar *r, Field *field, const Scalar *argument);
void scalar_sin(Scalar *r, Field *field, const Scalar *argument);
void scalar_erf(Scalar *r, Field *field, const Scalar *argument);
void scalar_abs(Scalar *r, Field *field, const Scalar *argument);
/* These take a real argument in their domain; sqrt also takes a negative number, and log a
 * complex one with a positive real part. */
void scalar_sqrt(Scalar *r, Field *field, const Scalar *argument);
void scalar_log(Scalar *r, Field *field, const Scalar *argument);
void scalar_atan(Scalar *r, Field *field, const Scalar *argument);
void scalar_acos(Scalar *r, Field *field, const Scalar *argument);

/* The largest real root of an irreducible rational polynomial that has one. */
void scalar_largest_root(Scalar *r, Field *field, const Univariate *polynomial);

/* Rewrites sines and cosines over common angles, so that cos(2) meets cos(1)^2. */
void scalar_expand_angles(Scalar *r, const Scalar *s);
/* Likewise, over the angles of another scalar too. */
void scalar_expand_angles_like(Scalar *s, const Scalar *model);
/* Whether the array of Scalar has several angles, all small multiples of one; then its cosine. */
bool scalars_share_an_angle(Scalar *cosine, const GArray *scalars);

/* The other way: cos(1)*cos(2) + sin(1)*sin(2) becomes cos(1), unless the sum would be longer. */
void scalar_merge_angles(Scalar *s);

/* The derivative in a constant, through every function of it. A floor counts as level, and the
 * exponent of an integer power as fixed: see scalar_is_smooth. */
void scalar_derivative(Scalar *r, const Scalar *s, const Symbol *constant);
/* False if the constant stands in a floor, or in an exponent that must be an integer. */
bool scalar_is_smooth(const Scalar *s, const Symbol *constant);
