/* Integrates over one dummy. Each of its lower bounds is the highest somewhere, and each upper
 * bound the lowest, so a region falls into one for each pair: the method of Fourier and Motzkin. */
#pragma once

#include "integration/pieces.h"

typedef enum {
    REACH_PLAIN,    /* linear bounds, and a result of the same kind as the integrand */
    REACH_EXACT,    /* also curved bounds, and results with erf, log, roots and quotients */
    REACH_DEFINITE, /* also what has no antiderivative, between constant bounds */
} Reach;

/* The terms of a primitive that have no limit at one kind of end. */
typedef struct {
    int side;  /* the end at side*infinity, or with 0 the zero of the base */
    Poly base; /* if not 0, the terms are in the logarithm of this */
    Poly terms;
} Tail;

#define tail_at(tails, i) (&g_array_index((tails), Tail, (i)))
GArray *tail_array_new(void);

/* A measure of the work, or -1 if the bounds of u are out of reach. */
int elimination_cost(const Patch *patch, const Atom *u, Reach reach);
/* Adds the integral over u to the sum, as if the tails of all patches cancelled. It changes nothing
 * if it returns false. */
bool eliminate(Poly *sum, GArray *tails, const Patch *patch, const Atom *u, Reach reach,
               Integrator *integrator);
