#include "stopping/lattice.h"

#include "base/each.h"

enum { SHORTEST_ZONE = 6 /* a shorter one is taken point by point */ };

static void zone_free(void *zone) {
    g_ptr_array_unref(((Zone *)zone)->sites);
    g_free(zone);
}

static void edge_clear(void *edge) {
    g_array_unref(((Edge *)edge)->landings);
}

static void site_free(void *data) {
    Site *site = data;
    g_array_unref(site->edges);
    g_ptr_array_unref(site->readings);
    g_free(site);
}

void lattice_free(Lattice *lattice) {
    g_ptr_array_unref(lattice->zones);
    g_ptr_array_unref(lattice->sites);
    g_array_unref(lattice->starts);
    g_free(lattice);
}

bool lattice_require_order(const Lattice *lattice, Mark low, Mark high) {
    if (low.cluster == high.cluster || !mark_is_finite(low) || !mark_is_finite(high))
        return true;
    g_auto(Scalar) gap = mark_position(lattice->clusters, high);
    g_auto(Scalar) start = mark_position(lattice->clusters, low);
    scalar_sub(&gap, &gap, &start);
    return provisos_require(lattice->walk->provisos, &gap, SIGN_NOT_NEGATIVE) ||
           walk_unsuited(lattice->walk);
}

bool lattice_require_start(const Lattice *lattice, const Landing *start) {
    return lattice_require_order(lattice, start->site->zone->low, start->mark) &&
           lattice_require_order(lattice, start->mark, start->site->zone->high);
}

static int compare_marks(const void *a, const void *b) {
    return mark_compare(*(const Mark *)a, *(const Mark *)b);
}

/* A cut is the first mark of a zone. */
static void add_cuts(GArray *cuts, Mark first, int below, int above) {
    for (int shift = -below; shift <= above; shift++)
        g_array_append_vals(cuts, (Mark[]){mark_moved(first, shift)}, 1);
}

static GArray *find_cuts(const Lattice *lattice, int margin) {
    GArray *cuts = g_array_new(false, false, sizeof(Mark));
    FOR_EACH (const Phase, phase, lattice->walk->phases)
        FOR_EACH (const Move, move, phase->moves) {
            for (guint i = 0; i < move->fences->len; i++) {
                const Fence *fence = &g_array_index(move->fences, Fence, i);
                add_cuts(cuts, mark_moved(mark_of(lattice->clusters, &fence->at), fence->upper),
                         margin, margin);
            }
            if (move->kind == MOVE_JUMP)
                add_cuts(cuts, mark_of(lattice->clusters, &move->amount), margin, margin + 1);
        }
    if (!cuts->len)
        add_cuts(cuts,
                 mark_of(lattice->clusters, &((Move *)lattice->walk->starts->pdata[0])->amount), 0,
                 1);
    g_array_sort(cuts, compare_marks);
    g_array_append_vals(cuts, &MARK_TOP, 1);
    return cuts;
}

static void add_zone(Lattice *lattice, Mark low, Mark high) {
    g_ptr_array_add(lattice->zones, g_memdup2(&(Zone){low, high, g_ptr_array_new()}, sizeof(Zone)));
}

static bool find_zones(Lattice *lattice, int margin) {
    g_autoptr(GArray) cuts = find_cuts(lattice, margin);
    slong shortest = SHORTEST_ZONE + 2 * lattice->walk->stride;
    Mark low = MARK_BOTTOM;
    for (guint i = 0; i < cuts->len; i++) {
        Mark next = g_array_index(cuts, Mark, i);
        if (!lattice_require_order(lattice, low, next))
            return false;
        if (low.cluster != next.cluster || next.offset - low.offset >= shortest)
            add_zone(lattice, low, mark_moved(next, -1));
        else
            for (; low.offset < next.offset; low.offset++)
                add_zone(lattice, low, low);
        low = next;
    }
    return true;
}

static Zone *zone_at(const Lattice *lattice, Mark mark) {
    guint index = 0;
    while (mark_compare(mark, ((Zone *)lattice->zones->pdata[index])->high) > 0)
        index++;
    return lattice->zones->pdata[index];
}

static Site *site_in(const Zone *zone, int phase) {
    FOR_EACH (Site, site, zone->sites)
        if (site->phase == phase)
            return site;
    return NULL;
}

Site *lattice_site(const Lattice *lattice, Mark mark, int phase) {
    return site_in(zone_at(lattice, mark), phase);
}

static Site *reach(Lattice *lattice, Zone *zone, int phase) {
    Site *site = site_in(zone, phase);
    if (site)
        return site;
    site = g_new(Site, 1);
    *site = (Site){(int)lattice->sites->len, phase, zone, g_array_new(false, false, sizeof(Edge)),
                   g_ptr_array_new()};
    g_array_set_clear_func(site->edges, edge_clear);
    g_ptr_array_add(lattice->sites, site);
    g_ptr_array_add(zone->sites, site);
    return site;
}

static bool land(Lattice *lattice, GArray *landings, Mark mark, int phase) {
    Zone *zone = zone_at(lattice, mark);
    g_array_append_vals(landings, &(Landing){mark, reach(lattice, zone, phase)}, 1);
    return lattice_require_order(lattice, zone->low, mark) &&
           lattice_require_order(lattice, mark, zone->high);
}

static bool add_edge(Lattice *lattice, Site *site, const Move *move) {
    Edge edge = {move, 0, NULL, g_array_new(false, false, sizeof(Landing))};
    Zone *zone = site->zone;
    if (move->kind == MOVE_SHIFT)
        scalar_get_si(&edge.shift, &move->amount, -LIMIT_STRIDE, LIMIT_STRIDE);
    if (move->kind == MOVE_SHIFT && !zone_is_point(zone))
        edge.within = reach(lattice, zone, move->to);
    g_array_append_val(site->edges, edge);
    if (move->kind == MOVE_JUMP)
        return land(lattice, edge.landings, mark_of(lattice->clusters, &move->amount), move->to);
    if (!edge.within)
        return land(lattice, edge.landings, mark_moved(zone->low, edge.shift), move->to);
    Mark end = edge.shift > 0 ? zone->high : zone->low;
    for (slong k = 1; mark_is_finite(end) && k <= labs(edge.shift); k++)
        if (!land(lattice, edge.landings, mark_moved(end, edge.shift > 0 ? k : -k), move->to))
            return false;
    return true;
}

static bool explore(Lattice *lattice) {
    const RandomWalk *walk = lattice->walk;
    FOR_EACH (const Move, start, walk->starts) {
        Mark mark = mark_of(lattice->clusters, &start->amount);
        g_array_append_vals(lattice->starts,
                            &(Landing){mark, reach(lattice, zone_at(lattice, mark), start->to)}, 1);
    }
    FOR_EACH (Site, site, lattice->sites) {
        const Phase *phase = walk->phases->pdata[site->phase];
        if (site_index >= LIMIT_SITES)
            return walk_refuse(walk, CAUSE_OTHER,
                               "this walk exceeds the limit of %d kinds of state", LIMIT_SITES);
        FOR_EACH (Move, move, phase->moves) {
            if (!move_applies(move, lattice->clusters, site->zone->low))
                continue;
            if (move->kind == MOVE_VALUE)
                g_ptr_array_add(site->readings, move);
            else if (!add_edge(lattice, site, move))
                return false;
        }
    }
    return true;
}

Lattice *lattice_new(const RandomWalk *walk, GArray *clusters, int margin) {
    g_autoptr(Lattice) lattice = g_new(Lattice, 1);
    *lattice = (Lattice){walk, clusters, g_ptr_array_new_with_free_func(zone_free),
                         g_ptr_array_new_with_free_func(site_free),
                         g_array_new(false, false, sizeof(Landing))};
    return find_zones(lattice, margin) && explore(lattice) ? g_steal_pointer(&lattice) : NULL;
}

bool lattice_require_starts(const Lattice *lattice) {
    for (guint i = 0; i < lattice->starts->len; i++)
        if (!lattice_require_start(lattice, &g_array_index(lattice->starts, Landing, i)))
            return false;
    return true;
}

bool lattice_require_chances(const Lattice *lattice) {
    const Provisos *provisos = lattice->walk->provisos;
    FOR_EACH (const Move, start, lattice->walk->starts)
        if (!provisos_require(provisos, &start->chance, SIGN_POSITIVE))
            return false;
    FOR_EACH (const Site, site, lattice->sites)
        FOR_EDGES(edge, site)
    if (!provisos_require(provisos, &edge->move->chance, SIGN_POSITIVE))
        return false;
    return true;
}

static bool has_edge_to(const Site *site, const bool *targets) {
    FOR_EDGES(edge, site) {
        if (edge->within && targets[edge->within->index])
            return true;
        FOR_LANDINGS(landing, edge)
        if (targets[landing->site->index])
            return true;
    }
    return false;
}

bool *lattice_leads_to(const Lattice *lattice, const bool *targets) {
    bool *leads = g_memdup2(targets, lattice->sites->len * sizeof(bool));
    for (bool grown = true; grown;) {
        grown = false;
        FOR_EACH (const Site, site, lattice->sites)
            if (!leads[site_index] && has_edge_to(site, leads))
                leads[site_index] = grown = true;
    }
    return leads;
}
