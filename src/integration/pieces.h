/* Piecewise functions: polynomials in indicators, kept with no empty region and no indicator that
 * says nothing. Every step is an identity, except on null sets of the dummies. */
#pragma once

#include "integration/integrator.h"

typedef struct {
    const Monomial *region; /* the indicators */
    Poly integrand;         /* the other factors, with the differentials */
} Patch;

#define patch_at(patches, i) (&g_array_index((patches), Patch, (i)))
/* The terms of p by their regions, as an array of Patch. */
GArray *poly_patches(const Poly *p);
Poly patch_poly(const Patch *patch);

/* Afterwards no indicator stands inside a function, and each is in its plainest form. */
void pieces_simplify(Poly *p, Integrator *integrator);
/* The indicator of p >= 0. */
Poly pieces_not_negative(const Poly *p, const Integrator *integrator);
/* Replaces the indicators that are constant in the region by their values. */
void pieces_restrict(Poly *p, const Monomial *region, Integrator *integrator);
/* True only if p is 0 throughout the region, on the borders of its pieces too. */
bool pieces_vanish(const Poly *p, const Monomial *region, Integrator *integrator);
