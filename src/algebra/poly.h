/* Sparse polynomials in a loop's variables, its draws, and functions of these, over the field.
 *
 * Atoms and monomials are interned in a Ring, so they compare by address and outlive every edit.
 * The monomial 1 is NULL. Results may alias operands. */
#pragma once

#include "algebra/field.h"

typedef struct Ring Ring;
typedef struct Atom Atom;

typedef struct {
    const Atom *atom;
    int exponent;
} Power;

typedef struct {
    guint hash;
    int id, length;
    const Power *powers; /* by ascending id of the atom */
} Monomial;

typedef struct {
    const Monomial *monomial;
    Scalar coefficient;
} Term;

typedef struct {
    Term *terms; /* by ascending id of the monomial, none with the coefficient zero */
    int length, capacity;
} Poly;

typedef enum {
    ATOM_VARIABLE,
    ATOM_DRAW,
    ATOM_EXP,
    ATOM_COS,
    ATOM_SIN,
    ATOM_POSITIVE, /* 1 if the argument is positive, else 0: conditions are polynomials in these */
    /* These have no addition theorem. All but the first are undefined for some arguments. */
    ATOM_FLOOR,
    ATOM_RECIPROCAL,
    ATOM_SQRT,
    ATOM_LOG,
    ATOM_POWER,    /* of a base to a varying exponent: see power_operands */
    ATOM_ERF,      /* only while an integral is worked out */
    ATOM_EXPONENT, /* only a mark, within the argument of a power */
} AtomKind;

struct Atom {
    Ring *ring;
    int id;
    AtomKind kind;
    char *name;    /* of a variable */
    int index;     /* of a draw, within its statement */
    Poly argument; /* of a function */
};

#define POLY_ZERO ((Poly){NULL, 0, 0})
#define FOR_TERMS(term, poly)                                                                      \
    for (const Term *term = (poly)->terms; term && term < (poly)->terms + (poly)->length; term++)
#define FOR_POWERS(power, monomial)                                                                \
    for (const Power *power = (monomial) ? (monomial)->powers : NULL;                              \
         power && power < (monomial)->powers + (monomial)->length; power++)

Ring *ring_new(void);
void ring_free(Ring *ring);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ring, ring_free)
Field *ring_field(const Ring *ring);
/* These find the atom or add it. For a function, prefer poly_function. */
const Atom *ring_variable(Ring *ring, const char *name);
const Atom *ring_draw(Ring *ring, int index);
const Atom *ring_function(Ring *ring, AtomKind kind, const Poly *argument);

static inline bool atom_is_function(const Atom *atom) {
    return atom->kind >= ATOM_EXP;
}

/* The powers must be in order; those with the exponent zero are left out. */
const Monomial *monomial_of(const Power *powers, int length);
const Monomial *monomial_power(const Atom *atom, int exponent);
const Monomial *monomial_mul(const Monomial *a, const Monomial *b);
/* Removes the atom, whatever its exponent. */
const Monomial *monomial_without(const Monomial *m, const Atom *atom);
int monomial_exponent(const Monomial *m, const Atom *atom);
int monomial_degree(const Monomial *m);
bool monomial_has_function(const Monomial *m);
/* Splits m into the powers whose atoms pass the test, which it returns, and the rest. */
typedef bool (*AtomTest)(const Atom *atom, const void *data);
const Monomial *monomial_split(const Monomial **rest, const Monomial *m, AtomTest test,
                               const void *data);

void poly_clear(Poly *p);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Poly, poly_clear)
Poly poly_copy(const Poly *p);
Poly poly_constant(const Scalar *value);
Poly poly_monomial(const Monomial *m);
Poly poly_atom(const Atom *atom);
/* Clears `*r` and gives it the value. */
void poly_replace(Poly *r, Poly value);
/* Returns `*p` and leaves zero there. */
Poly poly_take(Poly *p);

/* These append to `r` in any order; poly_settle then makes it a Poly again. */
void poly_push(Poly *r, const Monomial *m, const Scalar *coefficient);
void poly_push_multiple(Poly *r, const Poly *p, const Monomial *m, const Scalar *factor);
void poly_settle(Poly *r);

void poly_addmul(Poly *r, const Poly *p, const Scalar *factor);
void poly_add_product(Poly *r, const Poly *a, const Poly *b);
void poly_add_constant(Poly *r, const Scalar *value);
void poly_scale(Poly *r, const Scalar *factor);
void poly_mul(Poly *r, const Poly *a, const Poly *b);
void poly_pow(Poly *r, const Poly *p, int exponent);
/* Whether p^exponent is within the limits on degrees and terms. */
bool poly_pow_fits(const Poly *p, slong exponent);
/* 1 - p */
Poly poly_complement(const Poly *p);

const Scalar *poly_constant_term(const Poly *p);
bool poly_is_constant(const Poly *p);
bool poly_equal(const Poly *a, const Poly *b);
bool poly_has_function(const Poly *p);
/* These look into the arguments of functions. */
bool atom_mentions(const Atom *atom, const Atom *wanted);
bool poly_mentions(const Poly *p, const Atom *atom);
bool poly_mentions_symbol(const Poly *p, const Symbol *symbol);
/* Adds the atoms of this kind to the array, each once. */
void poly_collect(const Poly *p, AtomKind kind, GPtrArray *atoms);
void poly_append_key(GString *key, const Poly *p);

/* A growable array of Poly that owns its items. */
GArray *poly_array_new(guint length);
#define poly_at(array, i) (&g_array_index((array), Poly, (i)))
void poly_array_add(GArray *array, Poly value);
