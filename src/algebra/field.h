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
    SYMBOL_EULER,
    SYMBOL_GAMMA,
    SYMBOL_ZETA,
    SYMBOL_HARMONIC, /* its order is the second argument */
    SYMBOL_FLOOR,
    SYMBOL_POWER,    /* the argument, of any sign, to the second argument, an integer */
    SYMBOL_ROOT_SUM, /* of z^second over the roots of the argument, a polynomial in the bound z */
    SYMBOL_MIN,      /* these two are only for printing */
    SYMBOL_MAX,
    SYMBOL_OPAQUE,
    SYMBOL_KINDS,
} SymbolKind;

/* A real number that is known only by its balls, such as a definite integral. */
typedef struct {
    void (*enclose)(acb_t r, void *data, slong precision);
    const void *form; /* the Node that is printed for it, which `data` keeps alive */
    void *data;
    GDestroyNotify release;
} Opaque;

/* Every symbol but I stands for a real number. */
struct Symbol {
    Field *field;
    int index;
    SymbolKind kind;
    char *name;
    Scalar argument, second; /* 0 where the function takes fewer */
    bool numeric;            /* it depends on no constant */
    /* If `degree` is not 0, symbol^degree is rewritten to `replacement` in every result. */
    int degree;
    Scalar replacement;
    Opaque opaque;
};

Field *field_new(void);
void field_free(Field *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Field, field_free)

/* These find the symbol or add it. */
Symbol *field_constant(Field *field, const char *name);
Symbol *field_bound(Field *field, const char *name);
Symbol *field_function(Field *field, SymbolKind kind, const Scalar *argument);
Symbol *field_function_of_two(Field *field, SymbolKind kind, const Scalar *argument,
                              const Scalar *second);
/* Numbers with one key are equal. Takes over the data, and releases it at once if the key is known.
 */
Symbol *field_opaque(Field *field, const char *key, Opaque opaque);

const GPtrArray *field_symbols(const Field *field);
/* Whether its name is customary for a large integer. This only ever decides between forms. */
bool symbol_names_a_count(const Symbol *symbol);
void symbol_set_rule(Symbol *symbol, int degree, const Scalar *replacement);

/* What the field keeps for notation/outlook.h. */
typedef struct {
    GArray *known; /* Conditions, or NULL */
    bool pi_is_taken;
    GHashTable *trees; /* the forms that were chosen under it, or NULL */
} Outlook;

Outlook *field_outlook(Field *field);

/* NULL for a rational number. */
Field *scalar_field(const Scalar *s);
