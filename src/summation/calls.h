/* Functions of formulas: harmonic(n + 1), binomial(2*n, n), floor(n/2), (1 - 1/n)^n.
 * Each function returns NULL on an error. */
#pragma once

#include "formula/formula.h"

/* For a name that is_formula_function accepts. Borrows the arguments. */
Formula *formula_call(const char *name, const GPtrArray *arguments, const Provisos *provisos);
/* base^exponent */
Formula *formula_raise(const Formula *base, const Formula *exponent, const Provisos *provisos);
/* The same, but printed as a power even where that needs a logarithm. */
Formula *formula_written_power(const Formula *base, const Formula *exponent,
                               const Provisos *provisos);
/* The arguments of a leaf that is a call with no closed form, or NULL without an error. Unless
 * `name` is NULL, it receives the function's interned name, which for a power is "^". */
GPtrArray *formula_get_call(const char **name, const Formula *f);

/* The scalar as a function of one of its constants or bound names, which n then stands for. */
Formula *formula_of_scalar(const Scalar *s, const Symbol *variable, const Provisos *provisos);
