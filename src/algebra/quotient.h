/* Private to algebra/: how a scalar that is not rational is stored.
 *
 * A FLINT context has a fixed number of variables. The field keeps one for 4, 8, 16, ... symbols,
 * and a quotient moves to a wider one when it meets a later symbol. */
#pragma once

#include "algebra/field.h"

typedef struct {
    Field *field;
    int width;
    fmpz_mpoly_ctx_t flint;
} FlintContext;

struct Quotient {
    int references;
    const FlintContext *context;
    fmpz_mpoly_q_t value;
};

#define NUMERATOR(s) fmpz_mpoly_q_numref((s)->quotient->value)
#define DENOMINATOR(s) fmpz_mpoly_q_denref((s)->quotient->value)

const FlintContext *field_context(Field *field, int symbol_index);
bool field_has_rules(const Field *field);

Quotient *quotient_new(const FlintContext *context);
/* Widens one of them to the context of the other. */
const FlintContext *quotient_common_context(Quotient *a, Quotient *b);
/* Takes over a quotient in lowest terms. Applies no rule. */
void scalar_set_quotient(Scalar *r, Quotient *quotient);
void scalar_set_polynomial(Scalar *r, const fmpz_mpoly_t polynomial, const FlintContext *context);

/* Applies the symbols' rules, and clears square roots out of the denominator. */
void scalar_apply_rules(Scalar *s);
