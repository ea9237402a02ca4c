/* Expands a formula as a power series whose coefficients are polynomials in the state. */
#pragma once

#include "model/evaluate.h"

/* The first `length` coefficients of the formula at variable = point + e, as an array of Poly. */
GArray *series_expand(const NameScope *scope, const Node *formula, const char *variable,
                      const Scalar *point, guint length);
