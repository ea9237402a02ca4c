/* The table of functions of constants. Reading, printing, balls, derivatives and substitution all
 * go through it, so a new function is one more row. */
#pragma once

#include "algebra/elementary.h"

typedef bool (*PartialFunction)(Scalar *r, Field *field, const Scalar *x);
typedef bool (*PairFunction)(Scalar *r, Field *field, const Scalar *x, const Scalar *y);

typedef struct {
    const char *name; /* as it is read and printed, or NULL */
    /* Its exact value: one of these, or none for a number. */
    ScalarFunction total;
    PartialFunction partial;
    PairFunction pair;
    /* Its ball: one of these. */
    void (*number)(acb_t r, slong precision);
    void (*enclose)(acb_t r, const acb_t x, slong precision);
    void (*enclose_pair)(acb_t r, const acb_t x, const acb_t y, slong precision);
    /* The derivative in x. Only a function that has a kind of symbol needs it. */
    void (*slope)(Scalar *r, Field *field, const Scalar *x, const Scalar *y);
    bool complex; /* it takes complex arguments */
} Function;

const Function *function_of_kind(SymbolKind kind);
/* NULL if there is none. Case is ignored. */
const Function *function_named(const char *name);

/* False where it is undefined. A function of one argument ignores y. Results may alias operands. */
bool function_apply(Scalar *r, const Function *function, Field *field, const Scalar *x,
                    const Scalar *y);
void function_enclose(acb_t r, const Function *function, const acb_t x, const acb_t y,
                      slong precision);

/* Puts the value for a constant or a bound name, inside functions too. The value may mention it.
 * False where the result is undefined, as sqrt(p)/p is at 0; r is then unchanged. */
bool scalar_specialise(Scalar *r, const Scalar *s, const Symbol *constant, const Scalar *value);
/* Likewise for several at once, where `point` maps each Symbol to a Scalar. */
bool scalar_specialise_at(Scalar *r, const Scalar *s, GHashTable *point);
