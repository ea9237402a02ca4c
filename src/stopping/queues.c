/* The length is a whole number that is not negative. While it is positive it drifts down, and at 0
 * it may stay; so it keeps returning there, without a period, and its moments converge. The limit
 * is the constant L for which some polynomial changes on average by L less what was asked. */
#include "stopping/queues.h"

#include "algebra/waves.h"
#include "base/each.h"
#include "notation/trees.h"
#include "stopping/chance.h"
#include "stopping/equations.h"

/* The queue is empty, or it is not. */
typedef struct {
    Constraints *known;
    GPtrArray *steps;
    Poly asked;
} Side;

typedef struct {
    RandomWalk *walk;
    const Atom *length;
    Side sides[2]; /* the empty one first */
} Queue;

static void queue_clear(Queue *queue) {
    for (int busy = 0; busy < 2; busy++) {
        g_clear_pointer(&queue->sides[busy].known, g_array_unref);
        g_clear_pointer(&queue->sides[busy].steps, g_ptr_array_unref);
        poly_clear(&queue->sides[busy].asked);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Queue, queue_clear)

static bool is_about_length(const Queue *queue, const Poly *p) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_ptr_array_add(variables, (void *)queue->length);
    poly_collect(p, ATOM_VARIABLE, variables);
    return variables->len == 1 && !poly_has_function(p);
}

/* Whether the length after the path is whole and not negative, and differs by plain draws. */
static bool keeps_shape(const Queue *queue, const Path *path) {
    const Tracer *tracer = queue->walk->tracer;
    g_auto(Poly) own = poly_atom(queue->length), next = path_value(tracer, path, &own);
    g_auto(Poly) change =
        !poly_mentions(&next, queue->length) ? poly_copy(&next) : poly_difference(&next, &own);
    return !path->conditions->len && path_is_steady(tracer, path) &&
           !poly_has_kind(&change, ATOM_VARIABLE) && tracer_is_plain(tracer, &change) &&
           proves_whole(tracer, path->facts, &next) &&
           proves(tracer, path->facts, &next, GOAL_NOT_NEGATIVE);
}

static bool trace_side(Queue *queue, bool busy) {
    Tracer *tracer = queue->walk->tracer;
    const Code *main = tracer->program.tree->main;
    Side *side = &queue->sides[busy];
    Runner runner = {tracer, LIMIT_STRIDE, NULL, NULL, NULL};
    g_auto(Poly) own = poly_atom(queue->length);
    side->known = constraints_new();
    constraints_add(side->known, &own, busy ? SIGN_POSITIVE : SIGN_ZERO);
    constraints_add_whole(side->known, queue->length);
    side->steps = paths_unmoved(tracer, side->known);
    if (!busy)
        poly_clear(
            poly_at(((Path *)side->steps->pdata[0])->values, tracer_index(tracer, queue->length)));
    g_autoptr(GPtrArray) readings = paths_copy(side->steps), stopping = path_array_new();
    if (!run_condition(&runner, side->steps, main->node, stopping) || stopping->len ||
        !run_block(&runner, side->steps, main->body) ||
        !run_expression(&runner, readings, queue->walk->asked) || readings->len != 1)
        return false;
    const GArray *values = ((Path *)readings->pdata[0])->values;
    side->asked = poly_copy(poly_at(values, values->len - 1));
    FOR_EACH (const Path, step, side->steps)
        if (!keeps_shape(queue, step))
            return false;
    return is_about_length(queue, &side->asked);
}

/* The mean of p after one iteration. */
static bool mean_after(Poly *r, const Queue *queue, bool busy, const Poly *p) {
    g_auto(Poly) mean = POLY_ZERO;
    FOR_EACH (const Path, step, queue->sides[busy].steps) {
        g_auto(Poly) next = path_value(queue->walk->tracer, step, p);
        if (!path_mean(&mean, queue->walk->tracer, step, &next, NULL))
            return false;
        poly_addmul(r, &mean, &SCALAR(1));
    }
    return true;
}

/* A queue that is not stable is for other methods. Where the constants decide, it is taken to be.
 */
static bool is_stable(const Queue *queue) {
    const Provisos *provisos = queue->walk->provisos;
    g_auto(Poly) own = poly_atom(queue->length), busy = POLY_ZERO, drift = poly_negated(&own),
                 leaves = POLY_ZERO;
    poly_function(&busy, queue->length->ring, ATOM_POSITIVE, &own);
    if (!mean_after(&drift, queue, true, &own) || !poly_is_constant(&drift) ||
        !mean_after(&leaves, queue, false, &busy))
        return false;
    g_auto(Poly) stays = poly_complement(&leaves);
    return provisos_require(provisos, poly_constant_term(&drift), SIGN_NEGATIVE) &&
           provisos_require(provisos, poly_constant_term(&stays), SIGN_POSITIVE);
}

/* The unknowns are L, and then the coefficients of length, length^2, ... */
static GArray *balance(const Queue *queue) {
    int degree = poly_degree_in(&queue->sides[1].asked, queue->length) + 1;
    g_auto(Equations) equations = equations_open(degree + 1);
    for (int busy = 0; busy < 2; busy++) {
        g_autoptr(GArray) polys = poly_array_new(0);
        poly_array_add(polys, poly_constant(&SCALAR(-1)));
        for (int k = 1; k <= degree; k++) {
            g_auto(Poly) power = poly_monomial(monomial_power(queue->length, k));
            poly_array_add(polys, busy ? poly_negated(&power) : POLY_ZERO);
            if (!mean_after(poly_at(polys, k), queue, busy, &power))
                return NULL;
        }
        poly_array_add(polys, poly_copy(&queue->sides[busy].asked));
        equations_add_identity(&equations, polys);
    }
    return equations_solve(&equations);
}

bool mean_of_queue(Scalar *r, RandomWalk *walk, GPtrArray *working) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(walk->asked, ATOM_VARIABLE, variables);
    g_auto(Queue) queue = {.walk = walk,
                           .length = variables->len == 1 ? variables->pdata[0] : NULL};
    bool fits = !walk->ends && queue.length;
    FOR_EACH (const Path, entry, walk->entries)
        fits = fits && keeps_shape(&queue, entry);
    g_autoptr(GArray) solution =
        fits && trace_side(&queue, false) && trace_side(&queue, true) && is_stable(&queue)
            ? balance(&queue)
            : NULL;
    if (!solution)
        return walk_unsuited(walk);
    g_auto(Poly) potential = POLY_ZERO;
    for (guint k = 1; k < solution->len; k++)
        poly_push(&potential, monomial_power(queue.length, (int)k), scalar_at(solution, k));
    poly_settle(&potential);
    scalar_set(r, scalar_at(solution, 0));
    phrases_add(working,
                "The queue keeps returning to 0, so in the long run %T does not change on average. "
                "In each iteration it changes by %S, less what was asked.",
                poly_tree(&potential), r);
    return true;
}
