/* Integrals of polynomials in indicators and other functions, over several variables at once.
 *
 * A variable of integration is a dummy, and a term is integrated over the whole line in each dummy
 * whose differential is a factor of it. So densities and their supports are factors like any other,
 * and an assignment is substituted under the integral sign. Other variables are parameters. */
#pragma once

#include "algebra/conditions.h"
#include "algebra/poly.h"
#include "base/error.h"
#include "base/limits.h"

typedef struct Integrator {
    Ring *ring;
    const Conditions *facts;
    Conditions *where; /* collects the orders of constants that were assumed */
    bool *used_facts;
    /* The first failure. From then on results have no meaning, and all work returns at once. */
    Error *trouble;
    GPtrArray *dummies, *differentials;
    GHashTable *simplified; /* from a monomial to an array with its one Poly */
    GHashTable *typical;    /* from a constant to the Scalar that settles open comparisons */
    int pieces;
    slong terms; /* that have been simplified: a measure of the work */
} Integrator;

Integrator *integrator_new(Ring *ring, const Conditions *facts, Conditions *where,
                           bool *used_facts);
void integrator_free(Integrator *integrator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Integrator, integrator_free)
/* The place for an error, or NULL if there is one already. */
Error **integrator_error(Integrator *integrator);

/* A dummy that does not occur in p. */
const Atom *integrator_dummy(Integrator *integrator, const Poly *p);
/* NULL if the atom is no dummy. */
const Atom *integrator_differential(const Integrator *integrator, const Atom *atom);
/* How many dummies p is integrated over. */
int integrator_dimension(const Integrator *integrator, const Poly *p);
bool integrator_mentions_dummy(const Integrator *integrator, const Poly *p);
/* Whether p is 0 on a null set only, whatever the parameters are. */
bool integrator_is_atomless(const Integrator *integrator, const Poly *p);

/* Where the facts leave these open, they take the outcome at typical values of the constants, and
 * make it a condition. */
int integrator_sign(Integrator *integrator, const Scalar *value);
bool integrator_is_positive(Integrator *integrator, const Scalar *value);
/* These make it positive, or not zero, if that can be. */
bool integrator_require_positive(Integrator *integrator, const Scalar *value);
bool integrator_require_divisor(Integrator *integrator, const Scalar *value);
/* Takes the width of a draw to be positive, and typically large beside the constants that it is
 * compared with. */
void integrator_note_width(Integrator *integrator, const Scalar *width);
/* For a value that is not negative. */
void integrator_sqrt(Scalar *r, Integrator *integrator, const Scalar *value);
