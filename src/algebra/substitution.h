/* Replacing atoms by polynomials, all at once and inside functions too. */
#pragma once

#include "algebra/poly.h"

/* It keeps every power that it computes, so it is worth holding on to. */
typedef struct Substitution Substitution;

Substitution *substitution_new(void);
void substitution_free(Substitution *substitution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Substitution, substitution_free)

/* Every atom must be bound before the first use. */
void substitution_bind(Substitution *substitution, const Atom *atom, const Poly *value);
void substitution_apply(Poly *r, Substitution *substitution, const Poly *p);

void poly_substitute(Poly *r, const Poly *p, const Atom *atom, const Poly *value);
