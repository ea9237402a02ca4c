#include "stopping/difference.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "stopping/equations.h"

static void shape_clear(void *shape) {
    g_clear_pointer(&((Shape *)shape)->factors, g_array_unref);
}

void solution_free(Solution *solution) {
    bases_free(solution->bases);
    g_ptr_array_unref(solution->shapes);
    g_ptr_array_unref(solution->constants);
    g_ptr_array_unref(solution->sorted);
    scalar_clear(&solution->gain);
    g_free(solution);
}

const Shape *solution_shape(const Solution *solution, guint layer, const Site *site) {
    return &g_array_index((GArray *)solution->shapes->pdata[layer], Shape, site->index);
}

Sequence *solution_sequence(const Solution *solution, guint layer, const Site *site) {
    const Shape *shape = solution_shape(solution, layer, site);
    return basis_combination(shape->factors,
                             scalar_at((GArray *)solution->constants->pdata[layer], shape->first));
}

bool solution_value(Scalar *r, const Solution *solution, guint layer, const Site *site, Mark mark) {
    const Shape *shape = solution_shape(solution, layer, site);
    const GArray *constants = solution->constants->pdata[layer];
    g_autoptr(GArray) values = bases_values(solution->bases, shape->factors, site->zone, mark);
    scalar_set_si(r, 0, 1);
    for (guint i = 0; values && i < values->len; i++)
        scalar_addmul(r, scalar_at(values, i), scalar_at(constants, shape->first + i));
    return values;
}

/* Adds factor times a coefficient to the row: as unknowns, or as a known value. */
static bool add_term(GArray *row, const Solution *solution, guint layer, const Site *site,
                     Mark mark, const Scalar *factor) {
    if (scalar_is_zero(factor))
        return true;
    if (layer < solution->constants->len) {
        g_auto(Scalar) value = SCALAR(0);
        bool ok = solution_value(&value, solution, layer, site, mark);
        scalar_addmul(scalar_at(row, row->len - 1), &value, factor);
        return ok;
    }
    const Shape *shape = solution_shape(solution, layer, site);
    g_autoptr(GArray) values = bases_values(solution->bases, shape->factors, site->zone, mark);
    for (guint i = 0; values && i < values->len; i++)
        scalar_addmul(scalar_at(row, shape->first + i), scalar_at(values, i), factor);
    return values;
}

/* The coefficient of the layer's monomial in p, at the mark. */
static Scalar coefficient_at(const Expansion *expansion, guint layer, const Poly *p, Mark mark) {
    const RandomWalk *walk = expansion->lattice->walk;
    g_auto(Poly) own =
        coefficient_of(walk, p, ((const Layer *)expansion->layers->pdata[layer])->monomial);
    if (!poly_is_constant(&own)) {
        g_auto(Scalar) position = mark_position(expansion->lattice->clusters, mark);
        g_auto(Poly) value = poly_constant(&position);
        poly_substitute(&own, &own, walk->position, &value);
    }
    g_assert(poly_is_constant(&own));
    return scalar_copy(poly_constant_term(&own));
}

/* coefficient = reward + the sum over the edges, and over the layers that feed it. */
static bool add_equation(Equations *equations, const Solution *solution, guint layer,
                         const Site *site, Mark mark) {
    const Expansion *expansion = solution->expansion;
    g_autoptr(GArray) row = equations_row(equations);
    *scalar_at(row, row->len - 1) =
        coefficient_at(expansion, layer, poly_at(expansion->rewards, site->index), mark);
    scalar_set_si(scalar_at(row, row->len - 2), -solution->averaged, 1);
    bool ok = add_term(row, solution, layer, site, mark, &SCALAR(-1));
    FOR_EDGES(edge, site)
    for (guint other = 0; ok && other <= layer; other++) {
        const Layer *source = expansion->layers->pdata[other];
        g_auto(Scalar) factor =
            coefficient_at(expansion, layer, layer_poly(source->images, site, edge), mark);
        Landing next = edge->within ? (Landing){mark_moved(mark, edge->shift), edge->within}
                                    : g_array_index(edge->landings, Landing, 0);
        ok = add_term(row, solution, other, next.site, next.mark, &factor);
    }
    equations_add(equations, row);
    return ok;
}

static bool add_matches(Equations *equations, const Solution *solution, guint layer,
                        const Site *site, GHashTable *matched) {
    FOR_EDGES(edge, site)
    FOR_LANDINGS(landing, edge) {
        if (!edge->within || !solution->expansion->active[site->index] ||
            !g_hash_table_add(matched,
                              g_strdup_printf("%d %d %ld", edge->within->index,
                                              landing->mark.cluster, landing->mark.offset)))
            continue;
        g_autoptr(GArray) row = equations_row(equations);
        if (!add_term(row, solution, layer, edge->within, landing->mark, &SCALAR(1)) ||
            !add_term(row, solution, layer, landing->site, landing->mark, &SCALAR(-1)))
            return false;
        equations_add(equations, row);
    }
    return true;
}

/* The equations within zones are numeric where the chances are, so they come last and are
 * eliminated first. The last unknown is the gain. */
static bool add_equations(Equations *equations, const Solution *solution, guint layer,
                          const int *points) {
    const Lattice *lattice = solution->expansion->lattice;
    g_autoptr(GHashTable) matched = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    FOR_EACH (const Site, site, lattice->sites)
        if (!add_matches(equations, solution, layer, site, matched))
            return false;
    FOR_EACH (const Zone, zone, lattice->zones)
        FOR_EACH (const Site, site, zone->sites)
            for (int k = 0; k < points[zone_index]; k++) {
                Mark mark = zone_direction(zone) > 0 ? mark_moved(zone->low, k)
                                                     : mark_moved(zone->high, -k);
                if (!add_equation(equations, solution, layer, site, mark))
                    return false;
            }
    return true;
}

static bool solve_layer(Solution *solution, guint layer) {
    const Lattice *lattice = solution->expansion->lattice;
    GArray *shapes = g_array_new(false, true, sizeof(Shape));
    g_array_set_clear_func(shapes, shape_clear);
    g_array_set_size(shapes, lattice->sites->len);
    g_ptr_array_add(solution->shapes, shapes);
    g_autofree int *points = g_new0(int, lattice->zones->len);
    int unknowns = find_shapes(shapes, points, solution, layer);
    if (unknowns < 0)
        return false;
    g_auto(Equations) equations = equations_open(unknowns + 1);
    GArray *constants =
        add_equations(&equations, solution, layer, points) ? equations_solve(&equations) : NULL;
    if (!constants)
        return false;
    g_ptr_array_add(solution->constants, constants);
    scalar_set(&solution->gain, scalar_at(constants, unknowns));
    return true;
}

Solution *solution_new(const Expansion *expansion, int margin, bool averaged) {
    GDestroyNotify release = (GDestroyNotify)g_array_unref;
    g_autoptr(Solution) solution = g_new(Solution, 1);
    *solution = (Solution){expansion,
                           bases_new(expansion->lattice, margin),
                           averaged,
                           g_ptr_array_new_with_free_func(release),
                           g_ptr_array_new_with_free_func(release),
                           sorted_factors_new(),
                           SCALAR(0)};
    for (guint layer = 0; layer < expansion->layers->len; layer++)
        if (!solve_layer(solution, layer))
            return NULL;
    FOR_EACH (const GArray, constants, solution->constants)
        for (guint i = 0; i < constants->len; i++)
            provisos_require_defined(expansion->lattice->walk->provisos, scalar_at(constants, i));
    return g_steal_pointer(&solution);
}
