/* When the program ends, the reward is what was asked, and is earned once.
 *
 * In the long run a walk comes to rest, which is much the same; or goes far out, where what was
 * asked must be a constant; or keeps returning. Then the limit is the one constant that balances
 * the rewards of all visits: that is Poisson's equation. */
#include "stopping/barriers.h"

#include "base/each.h"
#include "stopping/convergence.h"
#include "stopping/working.h"

enum { WIDEST_MARGIN = 32, WIDE_ZONE = 200 };

typedef struct {
    const Lattice *lattice;
    int margin;
    bool *active;
    GArray *rewards;
    GPtrArray *working;
    Sequence **by_size;
} Problem;

static bool read_rewards(const Problem *problem) {
    const Lattice *lattice = problem->lattice;
    const RandomWalk *walk = lattice->walk;
    g_auto(Poly) mean = POLY_ZERO;
    FOR_EACH (const Site, site, lattice->sites)
        FOR_EACH (const Move, move, site->readings) {
            const Poly *value = poly_at(move->path->values, move->path->values->len - 1);
            if (!tracer_is_plain(walk->tracer, value) ||
                !path_mean(&mean, walk->tracer, move->path, value, NULL))
                return walk_unsuited(walk);
            g_auto(Poly) own = site_poly(lattice, site, &mean);
            poly_addmul(poly_at(problem->rewards, site_index), &own, &SCALAR(1));
        }
    return true;
}

static bool agree_at(const Solution *solution, const Site *site, Mark mark, int side) {
    const Site *other = lattice_site(solution->expansion->lattice, mark, site->phase);
    Mark end = !other ? mark : side > 0 ? other->zone->high : other->zone->low;
    g_auto(Scalar) own = SCALAR(0), true_value = SCALAR(0);
    if (!other || (mark_is_finite(end) && end.cluster != mark.cluster))
        return false;
    for (guint layer = 0; layer < solution->constants->len; layer++)
        if (!solution_value(&own, solution, layer, site, mark) ||
            !solution_value(&true_value, solution, layer, other, mark) ||
            !scalar_equal(&own, &true_value))
            return false;
    return true;
}

/* A symbolic start lies in its zone, or as far outside as the zone's formula is still right. */
static bool require_start(const Problem *problem, const Solution *solution, const Landing *start) {
    const Lattice *lattice = problem->lattice;
    for (int side = -1; side <= 1; side += 2) {
        Mark end = side < 0 ? start->site->zone->low : start->site->zone->high;
        if (!mark_is_finite(end) || end.cluster == start->mark.cluster)
            continue;
        for (int k = 0; k < MIN(lattice->walk->stride, 1) + problem->margin &&
                        agree_at(solution, start->site, mark_moved(end, side), side);
             k++)
            end = mark_moved(end, side);
        if (!lattice_require_order(lattice, side < 0 ? end : start->mark,
                                   side < 0 ? start->mark : end))
            return false;
    }
    return true;
}

static void note_size(const Scalar *value, void *data) {
    const Symbol **size = data;
    if (*size && scalar_mentions(value, *size))
        *size = NULL;
}

/* Where the start is n and some steps from its zone's anchor, the solution is a sequence in n.
 * That can keep roots of a high degree. Returns whether it has added factor times the solution. */
static bool add_in_size(const Problem *problem, const Solution *solution, guint layer,
                        const Landing *start, const Scalar *factor) {
    const Lattice *lattice = problem->lattice;
    const Zone *zone = start->site->zone;
    if (!lattice->walk->tracer->program.tree->sized || !zone_opening(zone))
        return false;
    const Symbol *size = field_constant(lattice->walk->provisos->field, "n");
    g_autoptr(Sequence) own = solution_sequence(solution, layer, start->site);
    g_auto(Scalar) distance = mark_position(lattice->clusters, start->mark), n = SCALAR(0);
    g_auto(Scalar) anchor = mark_position(lattice->clusters, bases_anchor(solution->bases, zone));
    scalar_set_symbol(&n, size);
    scalar_sub(&distance, &distance, &anchor);
    scalar_scale(&distance, &distance, zone_direction(zone), 1);
    scalar_sub(&distance, &distance, &n);
    note_size(factor, &size);
    sequence_visit(own, note_size, &size);
    slong offset;
    g_autoptr(Sequence) shifted = size && scalar_get_si(&offset, &distance, -WIDE_ZONE, WIDE_ZONE)
                                      ? sequence_shift(own, (int)offset, NULL)
                                      : NULL;
    if (shifted && !*problem->by_size)
        *problem->by_size = sequence_zero();
    if (shifted)
        sequence_addmul(*problem->by_size, shifted, factor);
    return shifted;
}

static bool value_at_start(Scalar *r, const Problem *problem, const Solution *solution) {
    const RandomWalk *walk = problem->lattice->walk;
    g_auto(Scalar) coefficient = SCALAR(0);
    g_auto(Poly) mean = POLY_ZERO;
    FOR_EACH (const Move, move, walk->starts) {
        const Landing *start = &g_array_index(problem->lattice->starts, Landing, move_index);
        FOR_EACH (const Layer, layer, solution->expansion->layers) {
            g_auto(Poly) own = poly_monomial(layer->monomial),
                         first = path_value(walk->tracer, move->path, &own);
            if (!tracer_is_plain(walk->tracer, &first) ||
                !path_mean(&mean, walk->tracer, move->path, &first, NULL) ||
                !poly_is_constant(&mean))
                return walk_unsuited(walk);
            if (!mean.length ||
                add_in_size(problem, solution, layer_index, start, poly_constant_term(&mean)))
                continue;
            if (!solution_value(&coefficient, solution, layer_index, start->site, start->mark))
                return false;
            scalar_addmul(r, &coefficient, poly_constant_term(&mean));
        }
        if (!require_start(problem, solution, start))
            return false;
    }
    return true;
}

static bool only_adds(const Expansion *expansion) {
    FOR_EACH (const Layer, layer, expansion->layers)
        FOR_EACH (const Site, site, expansion->lattice->sites)
            FOR_EDGES(edge, site) {
                const Scalar *weight = fate_weight(layer->fate, site, edge);
                if (!scalar_is_zero(weight) && !scalar_equal(weight, &edge->move->chance))
                    return false;
            }
    return true;
}

/* Adds the expected total reward. */
static bool add_total(Scalar *r, const Problem *problem) {
    const RandomWalk *walk = problem->lattice->walk;
    g_autoptr(Expansion) expansion =
        expansion_new(problem->lattice, problem->active, problem->rewards);
    if (expansion && !walk->ends && !only_adds(expansion))
        return walk_unsuited(walk);
    g_autoptr(Solution) solution = expansion && expansion_converges(expansion)
                                       ? solution_new(expansion, problem->margin, false)
                                       : NULL;
    if (!solution || !value_at_start(r, problem, solution))
        return false;
    show_solution(problem->working, solution);
    return true;
}

static bool mean_at_stop(Scalar *r, const Problem *problem) {
    const Lattice *lattice = problem->lattice;
    FOR_EACH (const Site, site, lattice->sites)
        problem->active[site_index] = site->readings->len;
    g_autofree bool *may_end = lattice_leads_to(lattice, problem->active);
    FOR_EACH (const Site, site, lattice->sites)
        problem->active[site_index] = may_end[site_index] && site->edges->len;
    return add_total(r, problem);
}

static bool stays(const Site *site, const Edge *edge) {
    return edge->move->to == site->phase && !edge->shift &&
           (edge->within || g_array_index(edge->landings, Landing, 0).site == site);
}

static bool has_accumulators(const Problem *problem) {
    for (guint i = 0; i < problem->rewards->len; i++) {
        const Poly *reward = poly_at(problem->rewards, i);
        g_auto(Poly) plain = coefficient_of(problem->lattice->walk, reward, NULL);
        if (!poly_equal(&plain, reward))
            return true;
    }
    return false;
}

/* Every state leads to one that can follow itself, so no period keeps the law from settling. */
static bool stationary_mean(Scalar *r, const Problem *problem, const Fate *fate) {
    const Lattice *lattice = problem->lattice;
    g_autofree bool *waits = g_new0(bool, lattice->sites->len);
    FOR_EACH (const Site, site, lattice->sites)
        FOR_EDGES(edge, site)
    waits[site_index] |= stays(site, edge);
    if (!fate_is_sure(fate, waits, TREND_PASSING))
        return walk_refuse(lattice->walk, CAUSE_OTHER,
                           "this walk may be periodic, and then has no limit");
    g_autoptr(Expansion) expansion = expansion_new(lattice, problem->active, problem->rewards);
    g_autoptr(Solution) solution =
        expansion ? solution_new(expansion, problem->margin, true) : NULL;
    if (!solution || !lattice_require_starts(problem->lattice))
        return false;
    scalar_set(r, &solution->gain);
    show_solution(problem->working, solution);
    return true;
}

/* The one reward of all sites with this trend, or NULL. */
static const Poly *reward_far_out(const Problem *problem, const Fate *fate, Trend trend) {
    const Poly *common = poly_at(problem->rewards, fate_find(fate, trend)->index);
    for (guint i = 0; i < problem->rewards->len; i++)
        if (fate->trends[i] == trend && !poly_equal(common, poly_at(problem->rewards, i)))
            return NULL;
    return common;
}

/* For a walk that never rests, and spends ever more of its time far out. */
static bool mean_far_out(Scalar *r, const Problem *problem, const Fate *fate, Trend trend) {
    const RandomWalk *walk = problem->lattice->walk;
    const Poly *reward = reward_far_out(problem, fate, trend);
    if (!reward || !fate_is_sure(fate, fate->leaks, trend) || poly_has_function(reward))
        return walk_unsuited(walk);
    if (!lattice_require_starts(problem->lattice))
        return false;
    phrases_add(problem->working, "The walk %s, so in the long run it is ever farther out.",
                trend == TREND_LEVEL ? "has no drift" : "drifts away");
    scalar_set(r, poly_constant_term(reward));
    if (poly_is_constant(reward))
        return true;
    int degree = poly_degree_in(reward, walk->position),
        opening = zone_opening(fate_find(fate, trend)->zone);
    g_auto(Poly) leading = poly_coefficient(reward, walk->position, degree);
    Signs signs = walk_signs(walk, poly_constant_term(&leading));
    FOR_EACH (const Site, site, problem->lattice->sites)
        if (fate->trends[site_index] == trend && zone_opening(site->zone) != opening && degree % 2)
            signs = SIGN_ANY;
    if (signs != SIGN_POSITIVE && signs != SIGN_NEGATIVE)
        return walk_unsuited(walk);
    fail(walk->provisos->error, NO_SPAN, "the mean grows without bound, as the walk does");
    return error_mark_infinite(walk->provisos->error,
                               (signs == SIGN_POSITIVE ? 1 : -1) * (degree % 2 ? opening : 1));
}

/* What is asked must be bounded where the walk lingers, and one constant where it escapes. */
static bool mean_at_rest(Scalar *r, const Problem *problem, const Fate *fate) {
    const RandomWalk *walk = problem->lattice->walk;
    const Poly *far =
        fate_find(fate, TREND_ESCAPES) ? reward_far_out(problem, fate, TREND_ESCAPES) : &POLY_ZERO;
    if (!far || !poly_is_constant(far) || !fate_is_sure(fate, fate->leaks, TREND_ESCAPES))
        return walk_unsuited(walk);
    g_auto(Poly) offset = poly_copy(far);
    scalar_set(r, poly_constant_term(&offset));
    for (guint i = 0; i < problem->rewards->len; i++) {
        Poly *reward = poly_at(problem->rewards, i);
        if ((fate->trends[i] == TREND_LEVEL && !poly_is_constant(reward)) ||
            poly_has_function(reward))
            return walk_unsuited(walk);
        poly_replace(reward, problem->active[i] ? POLY_ZERO : poly_difference(reward, &offset));
    }
    return add_total(r, problem);
}

static bool mean_in_limit(Scalar *r, const Problem *problem) {
    const Lattice *lattice = problem->lattice;
    g_autoptr(Fate) fate = fate_new(lattice);
    bool rests = false, accumulates = has_accumulators(problem);
    FOR_EACH (const Site, site, lattice->sites) {
        FOR_EDGES(edge, site)
        problem->active[site_index] |= accumulates || !stays(site, edge);
        FOR_EDGES(edge, site)
        if (problem->active[site_index])
            scalar_set(fate_weight(fate, site, edge), &edge->move->chance);
        rests = rests || !problem->active[site_index];
    }
    if (!fate_settle(fate))
        return walk_unsuited(lattice->walk);
    bool level = fate_find(fate, TREND_LEVEL), escapes = fate_find(fate, TREND_ESCAPES);
    if (accumulates && (!rests || level || escapes))
        return walk_unsuited(lattice->walk);
    if (rests)
        return mean_at_rest(r, problem, fate);
    if (!level && !escapes)
        return stationary_mean(r, problem, fate);
    return level && escapes ? walk_unsuited(lattice->walk)
                            : mean_far_out(r, problem, fate, level ? TREND_LEVEL : TREND_ESCAPES);
}

/* A small chain of plain numbers is solved with fewer conditions by the method for chains. */
static bool is_plain_chain(const Lattice *lattice) {
    bool wide = false, numeric = true;
    FOR_EACH (const Site, site, lattice->sites) {
        const Zone *zone = site->zone;
        if (site->edges->len && zone->low.cluster != zone->high.cluster)
            return false;
        wide = wide || (site->edges->len && zone->high.offset - zone->low.offset > WIDE_ZONE);
        FOR_EDGES(edge, site)
        numeric = numeric && scalar_is_numeric(&edge->move->chance);
    }
    return lattice->walk->is_bare && lattice->clusters->len == 1 &&
           scalar_is_zero(scalar_at(lattice->clusters, 0)) && !(wide && numeric);
}

static bool solve_with_margin(Scalar *r, RandomWalk *walk, GArray *clusters, int margin,
                              GPtrArray *working) {
    g_autoptr(Lattice) lattice = lattice_new(walk, clusters, margin);
    if (!lattice)
        return false;
    walk->is_chain = is_plain_chain(lattice);
    if (walk->is_chain || !lattice_require_chances(lattice))
        return walk_unsuited(walk);
    g_autofree bool *active = g_new0(bool, lattice->sites->len);
    g_autoptr(GArray) rewards = poly_array_new(lattice->sites->len);
    Problem problem = {lattice, margin, active, rewards, working, &walk->by_size};
    scalar_set_si(r, 0, 1);
    return read_rewards(&problem) && (walk->ends ? mean_at_stop : mean_in_limit)(r, &problem);
}

bool walk_mean(Scalar *r, RandomWalk *walk, GPtrArray *working) {
    g_autoptr(GArray) clusters = clusters_of(walk);
    /* Phases that are left for good feel a barrier only from as far as they can walk. */
    int widest = MIN(WIDEST_MARGIN, 2 * (int)walk->phases->len * MAX(walk->stride, 1));
    for (int margin = 0; clusters && margin <= widest; margin = MAX(1, 2 * margin)) {
        if (solve_with_margin(r, walk, clusters, margin, working))
            return true;
        if (*walk->provisos->error)
            return false;
    }
    return clusters && walk_refuse(walk, CAUSE_OTHER,
                                   "the barriers of this walk admit no solution of its difference "
                                   "equation in the form that was tried");
}
