/* The roots of a zone are those of its characteristic polynomial, and those of the forcing. */
#include "base/each.h"
#include "stopping/difference.h"
#include "stopping/equations.h"
#include "stopping/roots.h"

enum { LARGEST_COMPONENT = 24 };

typedef struct {
    Univariate factor, kept;
    int opening;
} Sorted;

static void sorted_free(void *data) {
    Sorted *sorted = data;
    univariate_clear(&sorted->factor);
    univariate_clear(&sorted->kept);
    g_free(sorted);
}

GPtrArray *sorted_factors_new(void) {
    return g_ptr_array_new_with_free_func(sorted_free);
}

static void multiply_in(Annihilator *product, const Univariate *factor, int multiplicity) {
    if (factor->length < 2)
        return;
    guint index = annihilator_find(product, factor);
    eigenfactor_at(product, index)->multiplicity += multiplicity;
}

static void include_polynomials(Annihilator *factors, int degree) {
    g_auto(Univariate) unit = univariate_with_root(&SCALAR(1));
    annihilator_include(factors, &unit, degree + 1);
}

static void include_feeding(Annihilator *forcing, const Solution *solution, guint layer,
                            const Site *site, const Edge *edge) {
    const Expansion *expansion = solution->expansion;
    const RandomWalk *walk = expansion->lattice->walk;
    const Monomial *own = ((const Layer *)expansion->layers->pdata[layer])->monomial;
    for (guint other = 0; other <= layer; other++) {
        const Layer *source = expansion->layers->pdata[other];
        g_auto(Poly) factor = coefficient_of(walk, layer_poly(source->images, site, edge), own);
        int degree = poly_degree_in(&factor, walk->position);
        if (factor.length && !edge->within)
            include_polynomials(forcing, degree);
        if (!factor.length || !edge->within || other == layer)
            continue;
        g_autoptr(Sequence) fed = solution_sequence(solution, other, edge->within);
        for (guint i = 0; i < fed->components->len; i++)
            annihilator_include(forcing, &component_at(fed, i)->factor,
                                (int)component_at(fed, i)->weights->len + degree);
    }
}

static Annihilator *forcing_of(const Solution *solution, guint layer, const Zone *zone) {
    const Expansion *expansion = solution->expansion;
    const RandomWalk *walk = expansion->lattice->walk;
    const Monomial *own = ((const Layer *)expansion->layers->pdata[layer])->monomial;
    Annihilator *forcing = annihilator_new();
    FOR_EACH (const Site, site, zone->sites) {
        g_auto(Poly) reward = coefficient_of(walk, poly_at(expansion->rewards, site->index), own);
        if (reward.length || solution->averaged)
            include_polynomials(forcing, poly_degree_in(&reward, walk->position));
        FOR_EDGES(edge, site)
        include_feeding(forcing, solution, layer, site, edge);
    }
    return forcing;
}

/* The determinant of 1 - (the sum of weight * z^shift) for these sites, without the factor z. */
static Univariate characteristic(const Lattice *lattice, const Layer *layer,
                                 const GPtrArray *members) {
    const Symbol *symbol = field_bound(lattice->walk->provisos->field, "w");
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_auto(Scalar) z = SCALAR(0), value = SCALAR(0);
    scalar_set_symbol(&z, symbol);
    FOR_EACH (const Site, site, members) {
        GArray *row = scalar_array_new(members->len);
        g_ptr_array_add(rows, row);
        scalar_set_si(scalar_at(row, site_index), 1, 1);
        FOR_EDGES(edge, site) {
            guint column;
            if (!g_ptr_array_find((GPtrArray *)members, edge->within, &column))
                continue;
            g_auto(Poly) weight = coefficient_of(
                lattice->walk, layer_poly(layer->images, site, edge), layer->monomial);
            scalar_pow(&value, &z, edge->shift * zone_direction(site->zone));
            scalar_submul(scalar_at(row, column), &value, poly_constant_term(&weight));
        }
    }
    Univariate polynomial = UNIVARIATE_ZERO;
    g_auto(Univariate) root = univariate_with_root(&SCALAR(0));
    matrix_determinant(&value, rows);
    scalar_collect(&polynomial, &value, symbol);
    while (polynomial.length && scalar_is_zero(polynomial.coefficients))
        univariate_divide(&polynomial, NULL, &polynomial, &root);
    return polynomial;
}

static bool steps_outward(const Expansion *expansion, const GPtrArray *members) {
    FOR_EACH (const Site, site, members)
        FOR_EDGES(edge, site)
    if (expansion->active[site->index] && edge->shift * zone_opening(site->zone) > 0)
        return true;
    return false;
}

static const Univariate *small_part(Solution *solution, const Univariate *factor, int opening) {
    FOR_EACH (const Sorted, sorted, solution->sorted)
        if (sorted->opening == opening && univariate_equal(&sorted->factor, factor))
            return &sorted->kept;
    g_auto(Univariate) kept = UNIVARIATE_ZERO;
    g_auto(Scalar) radius = SCALAR(0);
    scalar_pow(&radius, &solution->expansion->tilt, opening);
    if (!sort_roots(&kept, factor, &radius, solution->expansion->lattice->walk))
        return NULL;
    Sorted *sorted = g_memdup2(&(Sorted){univariate_copy(factor), univariate_copy(&kept), opening},
                               sizeof(Sorted));
    g_ptr_array_add(solution->sorted, sorted);
    return &sorted->kept;
}

static bool add_own_roots(Annihilator *factors, Solution *solution, guint layer,
                          const GPtrArray *members) {
    const Expansion *expansion = solution->expansion;
    if (members->len > LARGEST_COMPONENT)
        return walk_refuse(
            expansion->lattice->walk, CAUSE_OTHER,
            "the phases that lead to each other along this walk exceed the limit of %d",
            LARGEST_COMPONENT);
    g_auto(Univariate) polynomial =
        characteristic(expansion->lattice, expansion->layers->pdata[layer], members);
    if (!polynomial.length)
        return walk_unsuited(expansion->lattice->walk);
    g_autoptr(Annihilator) own = annihilator_of(&polynomial);
    for (guint i = 0; i < own->len; i++) {
        const Univariate *factor = &eigenfactor_at(own, i)->factor;
        if (steps_outward(expansion, members))
            factor =
                small_part(solution, factor, zone_opening(((const Site *)members->pdata[0])->zone));
        if (!factor)
            return false;
        multiply_in(factors, factor, eigenfactor_at(own, i)->multiplicity);
    }
    return true;
}

static Annihilator *roots_of(Solution *solution, guint layer, const Zone *zone) {
    g_autoptr(Annihilator) factors = forcing_of(solution, layer, zone);
    g_autofree int *component = g_new0(int, zone->sites->len + 1);
    for (int own = zone_components(zone, component); own--;) {
        g_autoptr(GPtrArray) members = g_ptr_array_new();
        FOR_EACH (Site, site, zone->sites)
            if (component[site_index] == own)
                g_ptr_array_add(members, site);
        if (!add_own_roots(factors, solution, layer, members))
            return NULL;
    }
    return g_steal_pointer(&factors);
}

/* A coefficient stays bounded where the walk has no drift, and tends to 0 where it drifts away. */
static Annihilator *allowed_at(const Solution *solution, guint index, const Site *site,
                               const Annihilator *roots) {
    const Expansion *expansion = solution->expansion;
    const RandomWalk *walk = expansion->lattice->walk;
    const Layer *layer = expansion->layers->pdata[index];
    Annihilator *allowed = annihilator_new();
    g_auto(Poly) reward =
        coefficient_of(walk, poly_at(expansion->rewards, site->index), layer->monomial);
    if (!expansion->active[site->index] || !roots) {
        if (expansion->active[site->index] || reward.length)
            include_polynomials(allowed, poly_degree_in(&reward, walk->position));
        return allowed;
    }
    Trend trend = layer->fate->trends[site->index];
    for (guint i = 0; i < roots->len; i++) {
        const Eigenfactor *own = eigenfactor_at(roots, i);
        bool limited =
            (trend == TREND_LEVEL || trend == TREND_ESCAPES) && is_on_unit_circle(&own->factor);
        if (!limited || trend == TREND_LEVEL)
            multiply_in(allowed, &own->factor, limited ? 1 : own->multiplicity);
    }
    return allowed;
}

int find_shapes(GArray *shapes, int *points, Solution *solution, guint layer) {
    const Lattice *lattice = solution->expansion->lattice;
    int unknowns = 0;
    FOR_EACH (const Zone, zone, lattice->zones) {
        bool is_long = !zone_is_point(zone) && zone->sites->len;
        g_autoptr(Annihilator) roots = is_long ? roots_of(solution, layer, zone) : NULL;
        if (is_long && !roots)
            return -1;
        points[zone_index] = is_long ? (int)annihilator_degree(roots) : 1;
        FOR_EACH (const Site, site, zone->sites) {
            Shape *shape = &g_array_index(shapes, Shape, site->index);
            *shape = (Shape){allowed_at(solution, layer, site, roots), unknowns};
            unknowns += (int)annihilator_degree(shape->factors);
        }
    }
    if (unknowns <= LIMIT_WALK_UNKNOWNS)
        return unknowns;
    walk_refuse(lattice->walk, CAUSE_OTHER,
                "the equations of this walk exceed the limit of %d unknowns", LIMIT_WALK_UNKNOWNS);
    return -1;
}
