/* Statements about the signs of polynomials in the state: a region, or what is known of a run. */
#pragma once

#include "algebra/conditions.h"
#include "algebra/poly.h"

typedef struct {
    Poly value;
    Signs signs;
    bool whole; /* the value, which is then one atom, is an integer */
} Constraint;

/* An array of Constraint, all of which hold. Where one is only read, NULL is the empty one. */
typedef GArray Constraints;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Constraints, g_array_unref)

#define FOR_CONSTRAINTS(item, array)                                                               \
    for (const Constraint *item = (array) && (array)->len ? (const void *)(array)->data : NULL;    \
         item && item < (const Constraint *)(const void *)(array)->data + (array)->len; item++)

Constraints *constraints_new(void);
/* A new array with those of both. */
Constraints *constraints_join(const Constraints *a, const Constraints *b);
/* Merges with a constraint on a rational multiple of the value. */
void constraints_add(Constraints *constraints, const Poly *value, Signs signs);
void constraints_add_whole(Constraints *constraints, const Atom *atom);
/* For one that comes from such an array. */
void constraints_include(Constraints *constraints, const Constraint *added);
void constraints_extend(Constraints *constraints, const Constraints *more);
/* The signs that a constraint on this very value, up to a rational factor, leaves to it. */
Signs constraints_look_up(const Constraints *constraints, const Poly *value);
bool constraints_say_whole(const Constraints *constraints, const Atom *atom);
void constraints_append_key(GString *key, const Constraints *constraints);

/* The value, turned so that the constraint says it is positive or not negative. */
Poly constraint_slack(const Constraint *constraint);

/* These small operations return a new Poly. */
Poly poly_difference(const Poly *a, const Poly *b);
Poly poly_negated(const Poly *p);
Poly poly_product(const Poly *a, const Poly *b);
/* The coefficient of atom^exponent, which is a polynomial in the other atoms. */
Poly poly_coefficient(const Poly *p, const Atom *atom, int exponent);
int poly_degree_in(const Poly *p, const Atom *atom);
/* Also looks into the arguments of functions. */
bool poly_has_kind(const Poly *p, AtomKind kind);
