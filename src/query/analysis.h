/* What is asked of a formula, whichever kinds of sequence it holds. */
#pragma once

#include "formula/formula.h"

/* As formula_limit and formula_leading. */
bool analysis_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos);
Formula *analysis_leading(const Formula *f, const Provisos *provisos);
Formula *analysis_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos);
/* A scalar that holds the size, as a function of n. */
Formula *analysis_of_size(const Scalar *value, const Symbol *size, const Provisos *provisos);
