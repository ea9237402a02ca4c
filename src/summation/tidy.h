/* The form in which a formula with closed forms is shown. */
#pragma once

#include "formula/formula.h"

/* Multiplies out and collects what has a closed form. The result agrees with f from
 * formula_regular_from(f) on, wherever f is defined, and has no exceptional values. */
Formula *formula_tidy(const Formula *f, const Provisos *provisos);
/* Whether formula_tree can write it. */
bool formula_is_written(const Formula *f);
/* Requires that the closed forms in f divide by no constant that is zero. */
void formula_require_forms(const Formula *f, const Provisos *provisos);
