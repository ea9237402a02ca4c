/* A sequence that is not C-finite: exact terms on demand, and perhaps a form to print.
 * The method that makes one supplies its operations. Immutable and reference-counted. */
#pragma once

#include "formula/formula.h"
#include "syntax/node.h"

/* All but `value` and `release` may be NULL. */
typedef struct {
    bool (*value)(Scalar *r, void *data, const fmpz *n, const Provisos *provisos);
    void (*release)(void *data);
    /* Whether `value` is affordable at n; where it is not, `enclose` may still be. */
    bool (*fits)(void *data, const fmpz *n);
    void (*enclose)(acb_t r, void *data, const fmpz *n, slong precision);
    /* Its formula, in which `counter` stands for n. */
    Node *(*tree)(void *data, const Node *counter);
    /* Its value at a whole number that is given by the constants. */
    bool (*value_at_bound)(Scalar *r, void *data, const Scalar *bound, const Provisos *provisos);
    /* Calls the function on scalars that hold every constant on which the terms depend. */
    void (*visit)(void *data, void (*visit)(const Scalar *, void *), void *visitor);
} TermsKind;

struct Terms {
    const TermsKind *kind;
    void *data;
    int offset;    /* term n is the data's term n + offset */
    Terms *origin; /* which owns the data, if this is a shift of it */
};

/* Takes over the data. */
Terms *terms_new(const TermsKind *kind, void *data);
Terms *terms_shift(const Terms *terms, int offset);
void terms_unref(Terms *terms);

bool terms_value(Scalar *r, const Terms *terms, const fmpz *n, const Provisos *provisos);
bool terms_fit(const Terms *terms, const fmpz *n);
/* Indeterminate where there is no value. */
void terms_enclose(acb_t r, const Terms *terms, const fmpz *n, slong precision);

/* The sequence with these first values, an array of Scalar, and none known beyond them. */
Formula *formula_of_values(GArray *values);
