/* A polynomial in the shift operator that sends a sequence to zero, kept as coprime factors. */
#pragma once

#include "algebra/univariate.h"

typedef struct {
    Univariate factor; /* monic and squarefree; irreducible unless symbols are related */
    int multiplicity;
} Eigenfactor;

/* An array of Eigenfactor. */
typedef GArray Annihilator;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Annihilator, g_array_unref)
#define eigenfactor_at(array, i) (&g_array_index((array), Eigenfactor, (i)))

Annihilator *annihilator_new(void);
/* The factors of a polynomial that is not zero. */
Annihilator *annihilator_of(const Univariate *polynomial);
slong annihilator_degree(const Annihilator *annihilator);

/* The index of this factor, which is added with multiplicity 0 if it is new. */
guint annihilator_find(Annihilator *annihilator, const Univariate *factor);
/* Raises the multiplicity of the factor to at least this. */
void annihilator_include(Annihilator *annihilator, const Univariate *factor, int multiplicity);
/* The same for the factor z, which delays a sequence. */
void annihilator_delay(Annihilator *annihilator, int steps);
/* Splits factors that share a root through a relation, such as z^2 - 2 and z - sqrt(2). */
void annihilator_make_coprime(Annihilator *annihilator);

/* Equal, if only through a relation between symbols. */
bool factors_agree(const Univariate *a, const Univariate *b);
/* For different factors: whether a relation between symbols gives them a common root. */
bool factors_overlap(const Univariate *a, const Univariate *b);
