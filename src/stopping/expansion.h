/* The expected total reward of a walk, as a polynomial in its accumulators.
 *
 * A move turns a monomial in them into a multiple of itself and others that come later. So the
 * coefficient of each monomial, a function of the position and the phase, solves a linear equation
 * in which only the coefficients of earlier monomials appear beside it. */
#pragma once

#include "base/limits.h"
#include "stopping/fate.h"

typedef struct {
    const Monomial *monomial;
    /* For each site, an array of Poly with one for each edge: the monomial after it, times its
     * weight, as it is and on average. */
    GPtrArray *raw, *images;
    Fate *fate; /* weighs an edge by how much it multiplies the monomial, in absolute value */
} Layer;

typedef struct {
    const Lattice *lattice;
    const bool *active;    /* for each site: the walk goes on from it */
    const GArray *rewards; /* of Poly: what a visit to each site earns */
    GPtrArray *layers;
    /* Coefficients grow no faster than tilt^position, and then by less than that. If it is 1, they
     * may grow as a polynomial, and the fates are settled. */
    Scalar tilt;
} Expansion;

/* Borrows its arguments. NULL on an error. */
Expansion *expansion_new(const Lattice *lattice, const bool *active, const GArray *rewards);
void expansion_free(Expansion *expansion);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Expansion, expansion_free)

const Poly *layer_poly(const GPtrArray *polys, const Site *site, const Edge *edge);
/* p, which is about the state at the site, in the accumulators and, unless it is fixed, the
 * position. */
Poly site_poly(const Lattice *lattice, const Site *site, const Poly *p);
/* The coefficient of a monomial in the accumulators: a polynomial in the position and the draws. */
Poly coefficient_of(const RandomWalk *walk, const Poly *p, const Monomial *m);
