/* A function of n: sequences, combined by arithmetic and functions. Nothing is multiplied out until
 * it must be, so a value or a limit of a variance never pays for the square of the mean.
 *
 * Formulas are immutable and reference-counted. Constructors take over their operands, and return
 * NULL if one of them is NULL. */
#pragma once

#include "algebra/conditions.h"
#include "solve/sequence.h"

typedef struct Terms Terms;

typedef enum {
    FORMULA_SEQUENCE,
    FORMULA_TERMS,
    FORMULA_SUM,
    FORMULA_PRODUCT,
    FORMULA_POWER,
    FORMULA_FUNCTION,
} FormulaKind;

typedef struct {
    FormulaKind kind;
    Sequence *sequence;
    GPtrArray *parts;
    int exponent;         /* negative for a divisor */
    const char *function; /* a name that is_scalar_function accepts */
    int start;            /* it is undefined before this n */
    GArray *expansion;    /* kept by formula_expand */
    Terms *terms;
} Formula;

/* What is known of the constants, and what a result needs of them. */
typedef struct {
    Field *field;
    const Conditions *facts;
    Conditions *where;
    Error **error;
} Provisos;

Formula *formula_ref(const Formula *f);
void formula_unref(Formula *f);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Formula, formula_unref)
GPtrArray *formula_array_new(void);

Formula *formula_of(Sequence *s);
Formula *formula_constant(const Scalar *value);
/* n itself. */
Formula *formula_counter(void);
/* A sequence that is not C-finite: see terms.h. */
Formula *formula_of_terms(Terms *terms);
/* A sum or a product. */
Formula *formula_combine(FormulaKind kind, GPtrArray *parts);
Formula *formula_add(Formula *a, Formula *b);
Formula *formula_sub(Formula *a, Formula *b);
Formula *formula_mul(Formula *a, Formula *b);
Formula *formula_div(Formula *a, Formula *b);
Formula *formula_scaled(Formula *f, const Scalar *factor);
Formula *formula_power(Formula *f, int exponent);
Formula *formula_function(const char *name, Formula *f);
/* The operation of `model` on other operands. */
Formula *formula_like(const Formula *model, GPtrArray *parts);

/* The same formula over other C-finite sequences. NULL as soon as the map gives NULL. */
typedef Sequence *(*SequenceMap)(const Sequence *s, const void *data, Error **error);
Formula *formula_map(const Formula *f, SequenceMap map, const void *data, Error **error);
/* n -> f(n + offset) */
Formula *formula_shift(const Formula *f, int offset, Error **error);

/* Appends the sequences in f, borrowed. */
void formula_leaves(const Formula *f, GPtrArray *sequences);
/* From this n on, no sequence in f has an exceptional value. */
int formula_exceptions(const Formula *f);
/* Whether it depends on no constant. */
bool formula_is_numeric(const Formula *f);
/* Whether every sequence in it is C-finite. */
bool formula_is_c_finite(const Formula *f);
/* Whether it is C-finite, and has neither a divisor nor a function. */
bool formula_is_total(const Formula *f);
/* Calls the function on each scalar in f. */
void formula_visit(const Formula *f, void (*visit)(const Scalar *, void *), void *data);

/* The facts, together with the conditions so far. */
Conditions *provisos_known(const Provisos *provisos);
/* Makes the result depend on the value having one of these signs. False if it cannot. */
bool provisos_require(const Provisos *provisos, const Scalar *value, Signs signs);
/* Requires that a divisor is not zero, even against the facts: domain_is_possible tells. */
void provisos_require_divisor(const Provisos *provisos, const Scalar *value);
/* Fails if an equation among the facts makes a divisor zero. */
bool provisos_is_possible(const Provisos *provisos);
/* Requires that no denominator in the value is zero. */
void provisos_require_defined(const Provisos *provisos, const Scalar *value);
