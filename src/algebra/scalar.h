/* The coefficient field: rational functions of the constants, and of numbers such as exp(-1/2) or
 * sqrt(2), each of which is one more symbol.
 *
 * A Scalar is a value: `g_auto(Scalar) x = SCALAR(0);`. Results may alias operands. A rational
 * number needs no Field and takes FLINT's fmpq path. A Field outlives the scalars that use it. */
#pragma once

#include <stdbool.h>

#include "base/flint_compat.h"

typedef struct Field Field;
typedef struct Symbol Symbol;
typedef struct Quotient Quotient;

typedef struct {
    Rational rational;  /* the value, if there is no quotient */
    Quotient *quotient; /* shared, and never a rational number */
} Scalar;

#define SCALAR(k) ((Scalar){{(k), 1}, NULL})

void scalar_clear(Scalar *s);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scalar, scalar_clear)

Scalar scalar_copy(const Scalar *s);
void scalar_set(Scalar *r, const Scalar *s);
void scalar_set_si(Scalar *r, slong numerator, ulong denominator);
void scalar_set_integer(Scalar *r, const fmpz *value);
void scalar_set_rational(Scalar *r, const fmpq *value);
void scalar_set_symbol(Scalar *r, const Symbol *symbol);
void scalar_swap(Scalar *a, Scalar *b);

static inline bool scalar_is_rational(const Scalar *s) {
    return !s->quotient;
}

/* Zero as an expression. Where symbols may be dependent, ask scalar_vanishes. */
static inline bool scalar_is_zero(const Scalar *s) {
    return !s->quotient && fmpq_is_zero(&s->rational);
}

static inline bool scalar_is_one(const Scalar *s) {
    return !s->quotient && fmpq_is_one(&s->rational);
}

bool scalar_is_integer(const Scalar *s);
/* Whether it is an integer in [low, high]. */
bool scalar_get_si(slong *value, const Scalar *s, slong low, slong high);
bool scalar_equal(const Scalar *a, const Scalar *b);
/* Whether it depends on no constant. */
bool scalar_is_numeric(const Scalar *s);
/* Text that only equal scalars of one field share. */
void scalar_append_key(GString *key, const Scalar *s);

void scalar_neg(Scalar *r, const Scalar *s);
void scalar_add(Scalar *r, const Scalar *a, const Scalar *b);
void scalar_sub(Scalar *r, const Scalar *a, const Scalar *b);
void scalar_mul(Scalar *r, const Scalar *a, const Scalar *b);
void scalar_addmul(Scalar *r, const Scalar *a, const Scalar *b);
void scalar_submul(Scalar *r, const Scalar *a, const Scalar *b);
/* Multiplies by numerator/denominator. */
void scalar_scale(Scalar *r, const Scalar *s, slong numerator, ulong denominator);
/* The divisor must not be zero, nor the base of a negative power. */
void scalar_div(Scalar *r, const Scalar *a, const Scalar *b);
void scalar_pow(Scalar *r, const Scalar *s, slong exponent);
/* Whether s^exponent is within the limits on numbers and degrees. Asked with the exponent 1
 * after each product of the user's, it keeps every degree far from overflowing a word. */
bool scalar_pow_fits(const Scalar *s, const fmpz *exponent);

/* A growable array of Scalar that owns its items. */
GArray *scalar_array_new(guint length);
#define scalar_at(array, i) (&g_array_index((array), Scalar, (i)))
void scalar_array_add(GArray *array, const Scalar *s);
