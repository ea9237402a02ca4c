/* Solves the difference equations of an expansion.
 *
 * On a long zone a coefficient is a combination of the solutions that its growth allows. It meets
 * its equation there identically, and agrees with its neighbours wherever a step lands among them.
 * That holds for a zone of any length, so its ends may be symbolic. */
#pragma once

#include "base/limits.h"
#include "stopping/basis.h"
#include "stopping/expansion.h"

/* One coefficient at one site. */
typedef struct {
    Annihilator *factors;
    int first; /* among the unknowns of its layer */
} Shape;

typedef struct {
    const Expansion *expansion;
    Bases *bases;
    bool averaged;     /* each visit also costs the constant `gain`, which balances the rewards */
    GPtrArray *shapes; /* for each layer, an array of Shape with one for each site */
    GPtrArray *constants; /* for each layer that is solved, an array of Scalar */
    GPtrArray *sorted;    /* factors whose roots have been sorted */
    Scalar gain;
} Solution;

/* NULL on an error; or without one, where the zones need a wider margin. */
Solution *solution_new(const Expansion *expansion, int margin, bool averaged);
void solution_free(Solution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Solution, solution_free)

const Shape *solution_shape(const Solution *solution, guint layer, const Site *site);
/* The mark may lie a little outside the site's zone. */
bool solution_value(Scalar *r, const Solution *solution, guint layer, const Site *site, Mark mark);
/* The same for a long zone, as a sequence in the distance from its anchor. */
Sequence *solution_sequence(const Solution *solution, guint layer, const Site *site);

/* shapes.c: what each site's coefficient can be made of. Returns the number of unknowns, and for
 * each zone how many points in a row prove an identity; or -1 on an error. */
int find_shapes(GArray *shapes, int *points, Solution *solution, guint layer);
GPtrArray *sorted_factors_new(void);
