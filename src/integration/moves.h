/* Steps that leave the integral of a patch as it is, and bring it nearer to elimination. Each
 * returns whether it applies, and then gives the new terms. */
#pragma once

#include "integration/pieces.h"

typedef bool (*Move)(Poly *r, const Patch *patch, Integrator *integrator);

/* Lists the values of the whole part of a bounded quantity. */
bool list_floors(Poly *r, const Patch *patch, Integrator *integrator);
/* Turns an indicator of one dummy into the intervals between its roots. */
bool cut_at_roots(Poly *r, const Patch *patch, Integrator *integrator);

/* A shear frees a dummy: a Gaussian one of every function but its density, where at most two
 * remain or in any case, or any dummy of all but linear indicators and exp. */
bool shear_to_plane(Poly *r, const Patch *patch, Integrator *integrator);
bool shear_gaussians(Poly *r, const Patch *patch, Integrator *integrator);
bool shear_out_of_curves(Poly *r, const Patch *patch, Integrator *integrator);
/* With u = exp(w), a comparison of products is one of sums. */
bool take_logarithms(Poly *r, const Patch *patch, Integrator *integrator);
/* Replaces dummies that occur only through a sum of squares by its root. */
bool go_polar(Poly *r, const Patch *patch, Integrator *integrator);
/* Under the root of a quadratic form in x and y, the slope y/x or x/y replaces one of them. */
bool take_slope(Poly *r, const Patch *patch, Integrator *integrator);
/* The last resort for two dummies in a bounded region with straight sides. */
bool integrate_over_polygon(Poly *r, const Patch *patch, Integrator *integrator);
