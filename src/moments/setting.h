/* What the steps of a pre-expectation share. */
#pragma once

#include "model/program.h"

typedef struct {
    const Program *program;
    Conditions *conditions; /* collects what the result needs of the constants */
    bool *used_facts;       /* set if the result would differ under other assumptions */
    Error **error;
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
