/* Statements about the signs of scalars: what is known of the constants, or what an answer needs.
 */
#pragma once

#include "algebra/numeric.h"
#include "algebra/structure.h"

typedef struct {
    Scalar value;
    Signs signs;
} Condition;

/* An array of Condition. Where one is only read, NULL is the empty one. */
typedef GArray Conditions;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Conditions, g_array_unref)
#define condition_at(array, i) (&g_array_index((array), Condition, (i)))

Conditions *conditions_new(void);
/* Merges with a condition on the same value. */
void conditions_add(Conditions *conditions, const Scalar *value, Signs signs);
void conditions_extend(Conditions *conditions, const Conditions *more);
void conditions_append_key(GString *key, const Conditions *conditions);

/* A table from constants to their values, which it owns. */
GHashTable *point_new(void);
void point_set(GHashTable *point, const Symbol *constant, const Scalar *value);
/* Solves the equations that are linear in a constant. Returns what the conditions then say of the
 * other constants, in terms of which it puts the solved ones in `solutions`, a new point. */
Conditions *conditions_solve(GHashTable *solutions, const Conditions *conditions);
/* Those that mention the constants, or others that they link to these, which join the array.
 * A condition "is not zero" counts only with `exclusions`. */
Conditions *conditions_linked(GPtrArray *constants, const Conditions *conditions, bool exclusions);

/* False if the conditions can be shown to contradict each other or the facts. */
bool conditions_compatible(const Conditions *where, const Conditions *facts);
/* Drops the inequalities that the others and the facts imply. */
void conditions_prune(Conditions *where, const Conditions *facts);
/* Whether a search finds values of the constants that meet the inequalities bearing on `value`.
 * It can miss them, so a failure proves nothing. */
bool conditions_witnessed(const Conditions *conditions, const Scalar *value);
/* A point that is proven to meet every condition bearing on `value`, with the simplest numbers that
 * the search finds; or NULL, which proves nothing. It has each constant of these and of `value`. */
GHashTable *conditions_find_point(const Conditions *conditions, const Scalar *value);
/* Adds to `where` what it and the facts leave open of "value has one of these signs", in its
 * simplest form. False if they rule it out. */
bool conditions_require(Conditions *where, const Conditions *facts, const Scalar *value,
                        Signs signs);

/* Every sign that s can have under the facts, and perhaps more. */
Signs scalar_signs(const Scalar *s, const Conditions *facts);
/* If s is like b^k - c^k for bases that are not negative: (b - c)*k, which has its sign. */
bool scalar_without_powers(Scalar *r, const Scalar *s, const Conditions *facts);

/* integer(x) is the equation x - floor(x) == 0, so it travels like any other condition.
 * Adds it to `where` unless it is known. False if it cannot hold. */
bool conditions_require_integer(Conditions *where, const Conditions *facts, const Scalar *x);
/* Whether the condition is integer(x), for the x that it then writes. */
bool condition_get_integer(Scalar *x, const Condition *condition);
/* Whether the facts prove that s is an integer, as they do of N*(N + 1)/2 given integer(N). */
bool scalar_is_whole(const Scalar *s, const Conditions *facts);

/* Simplifies by the facts: abs(x) where x has one sign, the floor of an integer, and b^k as an
 * integer power where k is one. Scalars that are to be compared go through this first. */
void scalar_resolve(Scalar *s, const Conditions *facts);
