/* A formula at one n. */
#pragma once

#include "formula/formula.h"

/* The exact value. False where it is undefined, or too large to be had. */
bool formula_value(Scalar *r, const Formula *f, const fmpz *n, const Provisos *provisos);
/* The same, without an error or a new condition. */
bool formula_probe(Scalar *r, const Formula *f, int n, const Provisos *provisos);
/* Whether every sequence in f is small enough at n to be had exactly. */
bool formula_fits(const Formula *f, const fmpz *n);
/* For a formula without constants. The cost grows with log n. */
void formula_enclose(acb_t r, const Formula *f, const fmpz *n, slong precision);
/* NULL if the digits cannot be certified. */
char *formula_decimal(const Formula *f, const fmpz *n, int digits);

/* One operation of a formula on the values of its operands. */
bool formula_operate(Scalar *r, const Formula *f, const GArray *operands, const Provisos *provisos);
