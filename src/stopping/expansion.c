#include "stopping/expansion.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "stopping/prover.h"

static void layer_free(void *data) {
    Layer *layer = data;
    g_ptr_array_unref(layer->raw);
    g_ptr_array_unref(layer->images);
    fate_free(layer->fate);
    g_free(layer);
}

void expansion_free(Expansion *expansion) {
    g_ptr_array_unref(expansion->layers);
    scalar_clear(&expansion->tilt);
    g_free(expansion);
}

const Poly *layer_poly(const GPtrArray *polys, const Site *site, const Edge *edge) {
    return poly_at((GArray *)polys->pdata[site->index],
                   edge - (const Edge *)(const void *)site->edges->data);
}

Poly site_poly(const Lattice *lattice, const Site *site, const Poly *p) {
    Poly own = walk_in_phase(lattice->walk, site->phase, p);
    if (zone_is_point(site->zone) && poly_mentions(&own, lattice->walk->position)) {
        g_auto(Scalar) position = mark_position(lattice->clusters, site->zone->low);
        g_auto(Poly) value = poly_constant(&position);
        poly_substitute(&own, &own, lattice->walk->position, &value);
    }
    return own;
}

static bool accumulates(const Atom *atom, const void *walk) {
    return atom != ((const RandomWalk *)walk)->position && atom->kind != ATOM_DRAW &&
           !poly_has_kind(&atom->argument, ATOM_DRAW);
}

Poly coefficient_of(const RandomWalk *walk, const Poly *p, const Monomial *m) {
    Poly coefficient = POLY_ZERO;
    FOR_TERMS (term, p) {
        const Monomial *rest;
        if (monomial_split(&rest, term->monomial, accumulates, walk) == m)
            poly_push(&coefficient, rest, &term->coefficient);
    }
    poly_settle(&coefficient);
    return coefficient;
}

/* Of functions, only the exponential of accumulators is multiplied by a step. */
static bool is_polynomial(const RandomWalk *walk, const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (atom_is_function(power->atom) &&
                (power->atom->kind != ATOM_EXP || atom_mentions(power->atom, walk->position)))
                return false;
    return tracer_is_plain(walk->tracer, p);
}

/* The mean of the absolute value of the factor, where that keeps one sign. */
static bool find_weight(Scalar *weight, const RandomWalk *walk, const Layer *layer,
                        const Site *site, const Edge *edge) {
    g_auto(Poly) factor = coefficient_of(walk, layer_poly(layer->raw, site, edge), layer->monomial);
    g_auto(Poly) mean =
        coefficient_of(walk, layer_poly(layer->images, site, edge), layer->monomial);
    const Constraints *known = edge->move->path->facts;
    scalar_set(weight, poly_constant_term(&mean));
    if (poly_mentions(&factor, walk->position) ||
        (!poly_is_constant(&factor) && !proves(walk->tracer, known, &factor, GOAL_NOT_NEGATIVE) &&
         !proves_opposite(walk->tracer, known, &factor, GOAL_NOT_NEGATIVE)))
        return walk_unsuited(walk);
    if (!(walk_signs(walk, weight) & SIGN_POSITIVE))
        scalar_neg(weight, weight);
    return provisos_require(walk->provisos, weight, SIGN_NOT_NEGATIVE);
}

static bool fill_site(Layer *layer, const Expansion *expansion, const Site *site) {
    const Lattice *lattice = expansion->lattice;
    const RandomWalk *walk = lattice->walk;
    GArray *raw = poly_array_new(site->edges->len), *images = poly_array_new(site->edges->len);
    g_ptr_array_add(layer->raw, raw);
    g_ptr_array_add(layer->images, images);
    g_auto(Poly) own = poly_monomial(layer->monomial), mean = POLY_ZERO;
    for (guint i = 0; expansion->active[site->index] && i < site->edges->len; i++) {
        const Edge *edge = &g_array_index(site->edges, Edge, i);
        g_auto(Poly) next = path_value(walk->tracer, edge->move->path, &own);
        *poly_at(raw, i) = site_poly(lattice, site, &next);
        if (!is_polynomial(walk, poly_at(raw, i)) ||
            !path_mean(&mean, walk->tracer, edge->move->path, &next, NULL))
            return walk_unsuited(walk);
        *poly_at(images, i) = site_poly(lattice, site, &mean);
        if (!find_weight(fate_weight(layer->fate, site, edge), walk, layer, site, edge))
            return false;
    }
    return true;
}

typedef enum { UNSEEN, OPEN, DONE } Progress;

static bool visit_terms(Expansion *expansion, GHashTable *progress, const Poly *p,
                        const Layer *from);

/* Depth first, so that a layer comes before all that it feeds. */
static bool visit(Expansion *expansion, GHashTable *progress, const Monomial *m) {
    const Lattice *lattice = expansion->lattice;
    Progress seen = GPOINTER_TO_INT(g_hash_table_lookup(progress, m));
    if (seen != UNSEEN)
        return seen == DONE ||
               walk_refuse(
                   lattice->walk, CAUSE_OTHER,
                   "the variables that accumulate along this walk depend on each other in a cycle");
    if (g_hash_table_size(progress) >= LIMIT_WALK_MOMENTS ||
        monomial_degree(m) > LIMIT_WALK_MOMENTS)
        return walk_refuse(
            lattice->walk, CAUSE_OTHER,
            "this needs more than the limit of %d moments of what the walk accumulates",
            LIMIT_WALK_MOMENTS);
    g_hash_table_insert(progress, (void *)m, GINT_TO_POINTER(OPEN));
    GDestroyNotify release = (GDestroyNotify)g_array_unref;
    Layer *layer = g_memdup2(&(Layer){m, g_ptr_array_new_with_free_func(release),
                                      g_ptr_array_new_with_free_func(release), fate_new(lattice)},
                             sizeof(Layer));
    bool ok = true;
    FOR_EACH (const Site, site, lattice->sites) {
        ok = ok && fill_site(layer, expansion, site);
        FOR_EDGES(edge, site)
        ok = ok && visit_terms(expansion, progress, layer_poly(layer->raw, site, edge), layer);
    }
    g_ptr_array_insert(expansion->layers, 0, layer);
    g_hash_table_insert(progress, (void *)m, GINT_TO_POINTER(DONE));
    return ok;
}

static bool visit_terms(Expansion *expansion, GHashTable *progress, const Poly *p,
                        const Layer *from) {
    const RandomWalk *walk = expansion->lattice->walk;
    FOR_TERMS (term, p) {
        const Monomial *rest, *m = monomial_split(&rest, term->monomial, accumulates, walk);
        if (from && m == from->monomial)
            continue;
        /* An accumulator that feeds on a higher power of itself has no closed system. */
        if (from && monomial_degree(m) > 4 * monomial_degree(from->monomial))
            return walk_unsuited(walk);
        if (!visit(expansion, progress, m))
            return false;
    }
    return true;
}

Expansion *expansion_new(const Lattice *lattice, const bool *active, const GArray *rewards) {
    g_autoptr(Expansion) expansion = g_new(Expansion, 1);
    g_autoptr(GHashTable) progress = g_hash_table_new(NULL, NULL);
    *expansion = (Expansion){lattice, active, rewards, g_ptr_array_new_with_free_func(layer_free),
                             SCALAR(1)};
    for (guint i = 0; i < rewards->len; i++)
        if (!(is_polynomial(lattice->walk, poly_at(rewards, i)) || walk_unsuited(lattice->walk)) ||
            !visit_terms(expansion, progress, poly_at(rewards, i), NULL))
            return NULL;
    return g_steal_pointer(&expansion);
}
