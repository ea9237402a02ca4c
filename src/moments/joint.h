/* Continuous draws that are compared with each other, or with the state.
 *
 * One draw at a time cannot average those. A pass that has an integrator turns each into a variable
 * of integration instead, and carries the integral back until it can be worked out. */
#pragma once

#include "integration/integrate.h"
#include "moments/pass.h"

bool draw_has_density(const Draw *draw);
/* Looks into nested statements too. */
bool statements_have_density(const GPtrArray *statements);

/* The draw's density at the value, without its support. Sets no error. */
bool draw_density(Poly *r, const Draw *draw, const Poly *value, const BackwardPass *pass);
/* Makes p an integral over `atom`, which stands for offset + scale*draw. */
bool bind_dummy(Poly *p, const Atom *atom, const Draw *draw, const Poly *offset,
                const Scalar *scale, const BackwardPass *pass);

/* The draw with a density of which this one is offset + scale*that, or NULL. The scale starts as 1.
 * A dummy for the value itself keeps a product of uniform draws a product. */
const Draw *draw_unit(Scalar *scale, Poly *offset, const Statement *statement, const Draw *draw);
/* Substitutes an assignment such as x := x + draw by a dummy for the whole sum, so that no power of
 * it is multiplied out. False, with no error and no change, where that does not suit. */
bool assign_dummy(Poly *p, const Statement *statement, const BackwardPass *pass);

/* A new integrator for the pass, which does not point to it yet. */
Integrator *pass_integrator_new(const BackwardPass *pass);
/* Works out what it can of p, and reports the trouble of the pass's integrator. */
bool pass_integrate(Poly *p, Effort effort, const BackwardPass *pass);

typedef bool (*BackwardStep)(Poly *p, void *data, const BackwardPass *pass);
/* Takes the step, and if that fails, once more with an integrator. No dummy is left. */
bool step_jointly(Poly *p, BackwardStep step, void *data, Effort effort, const BackwardPass *pass);
