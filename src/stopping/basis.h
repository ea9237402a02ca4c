/* The solutions of a linear difference equation along a zone.
 *
 * For a factor q of multiplicity m they are s^j * (the top coefficient of z^(s + i) modulo q), with
 * j < m and i < deg q, where s is the distance from the zone's anchor. So no root is needed. */
#pragma once

#include "solve/sequence.h"
#include "stopping/lattice.h"

/* Keeps the values that it has computed. */
typedef struct Bases Bases;

Bases *bases_new(const Lattice *lattice, int margin);
void bases_free(Bases *bases);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bases, bases_free)

/* 1 if distances in the zone grow with the position, and else -1. */
int zone_direction(const Zone *zone);
/* It lies just outside the zone, so that no step or margin leads behind it. */
Mark bases_anchor(const Bases *bases, const Zone *zone);
/* The value of each solution at the mark, as an array of Scalar. NULL on an error. */
GArray *bases_values(Bases *bases, const Annihilator *factors, const Zone *zone, Mark mark);
/* The combination with these coefficients, as a sequence in the distance. */
Sequence *basis_combination(const Annihilator *factors, const Scalar *coefficients);
