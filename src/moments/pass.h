/* What the steps of a pre-expectation share. */
#pragma once

#include "model/program.h"

typedef struct {
    const Program *program;
    Conditions *conditions; /* collects what the result needs of the constants */
    bool *used_facts;       /* set if the result would differ under other assumptions */
    Error **error;
    slong *blurs; /* NULL, unless means and weights are to be blurred: then how many have been */
    void (*rewrite)(Poly *p); /* NULL, or identities between functions to apply at every step */
    struct Integrator *integrator; /* NULL, unless draws are integrated together: see joint.h */
} BackwardPass;

/* The signs that the facts leave to a value. */
static inline Signs pass_signs(const BackwardPass *pass, const Scalar *value) {
    *pass->used_facts |= !scalar_is_numeric(value);
    return scalar_signs(value, pass->program->facts);
}

/* Makes the result depend on the value having one of these signs. False if it cannot. */
static inline bool pass_require(const BackwardPass *pass, const Scalar *value, Signs signs) {
    *pass->used_facts |= !scalar_is_numeric(value);
    return conditions_require(pass->conditions, pass->program->facts, value, signs);
}

/* Where the pass asks for it, scales a mean or a weight by a factor that no other gets. */
static inline void pass_blur(const BackwardPass *pass, Poly *p) {
    if (pass->blurs)
        poly_scale(p, &SCALAR(++*pass->blurs + 1));
}
