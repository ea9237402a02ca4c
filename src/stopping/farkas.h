/* Refutes a system of polynomial inequalities by adding them up with weights that are not negative,
 * as in Farkas's lemma. Each monomial counts as a variable of its own. */
#pragma once

#include "algebra/poly.h"

/* value >= 0, with rational coefficients. */
typedef struct {
    Poly value;
    bool counts; /* a refutation must give weight to one of those that count: the strict ones */
} Inequality;

/* An array of Inequality. */
typedef GArray Inequalities;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inequalities, g_array_unref)
#define inequality_at(array, i) (&g_array_index((array), Inequality, (i)))

Inequalities *inequalities_new(void);
/* Takes over the value. */
void inequalities_add(Inequalities *inequalities, Poly value, bool counts);

/* Whether some sum has no term left, but for those whose atoms all pass `spared`, if it is given.
 */
bool inequalities_cancel(const Inequalities *inequalities, AtomTest spared, const void *data);
