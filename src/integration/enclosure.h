/* A function of one variable with numeric coefficients, compiled for Arb. */
#pragma once

#include "algebra/poly.h"

typedef struct Curve Curve;

/* NULL if p has a constant, a second variable, or a function that is not analytic. */
Curve *curve_new(const Poly *p, const Atom *u);
/* The same with a second variable. Its points are pairs, and it has no tail. */
Curve *surface_new(const Poly *p, const Atom *u, const Atom *v);
/* factor*base^exponent. Takes over the curves, and is NULL if one of them is. */
Curve *curve_times_power(Curve *factor, Curve *base, int exponent);
void curve_free(Curve *curve);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Curve, curve_free)

/* With `analytic`, the result is indeterminate if the ball meets a branch cut. */
void curve_enclose(acb_t r, Curve *curve, acb_srcptr x, bool analytic, slong precision);
/* A bound on the integral of its modulus from side*start to side*infinity, for a start above 1.
 * Infinite if none is found. */
void curve_bound_tail(mag_t r, Curve *curve, const arb_t start, int side, slong precision);
