/* Laplace transforms of piecewise polynomials times exponentials on y > 0. Each is a sum of
 * exp(-delay*z) times a rational function of z, which is a Scalar in a bound symbol. */
#pragma once

#include "integration/integrator.h"

typedef struct {
    GArray *delays; /* of Scalar, ascending */
    GArray *values; /* of Scalar, beside them */
} Transform;

Transform *transform_new(void);
void transform_free(Transform *transform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Transform, transform_free)
const Symbol *transform_variable(const Integrator *integrator);
void transform_add(Transform *transform, const Scalar *delay, const Scalar *value,
                   Integrator *integrator);

/* NULL unless p is such a function of y, and continuous for y > 0. */
Transform *transform_of(const Poly *p, const Atom *y, Integrator *integrator);
/* Adds the function of y > 0 whose transform is the value, which must vanish at infinity. False if
 * its denominator has a factor of a degree above 2. */
bool add_inverse_transform(Poly *r, const Scalar *value, const Atom *y, Integrator *integrator);
/* The limit of a bounded rational function as z grows. */
void value_at_infinity(Scalar *r, const Scalar *value, const Integrator *integrator);
