/* The symbols of the coefficient field. They are only ever added, so cached scalars stay valid. */
#pragma once

#include "algebra/scalar.h"

typedef enum {
    SYMBOL_CONSTANT,
    SYMBOL_BOUND, /* a name that a formula binds, such as the z of a rootsum */
    SYMBOL_PI,
    SYMBOL_I,
    SYMBOL_SQRT,
    SYMBOL_ABS,
    SYMBOL_EXP,
    SYMBOL_COS,
    SYMBOL_SIN,
    SYMBOL_BARE_SIN, /* a sine that no rule ties to its cosine: only for printing */
    SYMBOL_LOG,
    SYMBOL_ATAN,
    SYMBOL_ACOS,
    SYMBOL_ERF,
    SYMBOL_ERF_REAL, /* the parts of erf at a complex argument */
    SYMBOL_ERF_IMAGINARY,
    SYMBOL_ROOT, /* the largest real root of the argument, a polynomial in the bound z */
} SymbolKind;

/* Every symbol but I stands for a real number. */
struct Symbol {
    Field *field;
    int index;
    SymbolKind kind;
    char *name;
    Scalar argument;
    bool numeric; /* it depends on no constant */
    /* If `degree` is not 0, symbol^degree is rewritten to `replacement` in every result. */
    int degree;
    Scalar replacement;
};

Field *field_new(void);
void field_free(Field *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Field, field_free)

/* These find the symbol or add it. */
Symbol *field_constant(Field *field, const char *name);
Symbol *field_bound(Field *field, const char *name);
Symbol *field_function(Field *field, SymbolKind kind, const Scalar *argument);

const GPtrArray *field_symbols(const Field *field);
void symbol_set_rule(Symbol *symbol, int degree, const Scalar *replacement);

/* NULL for a rational number. */
Field *scalar_field(const Scalar *s);
