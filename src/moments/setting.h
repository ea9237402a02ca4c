/* What the steps of a pre-expectation share. */
#pragma once

#include "model/program.h"

typedef struct {
    const Program *program;
    Conditions *conditions; /* collects what the result needs of the constants */
    bool *used_facts;       /* set if the result would differ under other assumptions */
    Error **error;
    slong *blurs; /* NULL, unless means and weights are to be blurred: then how many have been */
} Setting;

/* The signs that the facts leave to a value. */
static inline Signs setting_signs(const Setting *setting, const Scalar *value) {
    *setting->used_facts |= !scalar_is_numeric(value);
    return scalar_signs(value, setting->program->facts);
}

/* Makes the result depend on the value having one of these signs. False if it cannot. */
static inline bool setting_require(const Setting *setting, const Scalar *value, Signs signs) {
    *setting->used_facts |= !scalar_is_numeric(value);
    return conditions_require(setting->conditions, setting->program->facts, value, signs);
}

/* Where the setting asks for it, scales a mean or a weight by a factor that no other gets. */
static inline void setting_blur(const Setting *setting, Poly *p) {
    if (setting->blurs)
        poly_scale(p, &SCALAR(++*setting->blurs + 1));
}
