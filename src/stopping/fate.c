#include "stopping/fate.h"

#include "base/each.h"
#include "base/graph.h"
#include "stopping/equations.h"

enum { LONGEST_SEARCH = 5000 /* states */ };

Fate *fate_new(const Lattice *lattice) {
    guint count = lattice->sites->len;
    Fate fate = {lattice, g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
                 g_new0(bool, count), g_new0(Trend, count)};
    FOR_EACH (const Site, site, lattice->sites)
        g_ptr_array_add(fate.weights, scalar_array_new(site->edges->len));
    return g_memdup2(&fate, sizeof fate);
}

Fate *fate_of_chances(const Lattice *lattice) {
    Fate *fate = fate_new(lattice);
    FOR_EACH (const Site, site, lattice->sites)
        FOR_EDGES(edge, site)
    scalar_set(fate_weight(fate, site, edge), &edge->move->chance);
    return fate;
}

void fate_free(Fate *fate) {
    if (!fate)
        return;
    g_ptr_array_unref(fate->weights);
    g_free(fate->leaks);
    g_free(fate->trends);
    g_free(fate);
}

static int place_in_zone(const Site *site) {
    guint index = 0;
    g_ptr_array_find(site->zone->sites, site, &index);
    return (int)index;
}

int zone_components(const Zone *zone, int *component) {
    g_autoptr(GArray) targets = g_array_new(false, false, sizeof(int));
    g_autofree int *first = g_new0(int, zone->sites->len + 1);
    FOR_EACH (const Site, site, zone->sites) {
        FOR_EDGES(edge, site)
        if (edge->within)
            g_array_append_vals(targets, (int[]){place_in_zone(edge->within)}, 1);
        first[site_index + 1] = (int)targets->len;
    }
    return graph_components((Graph){(int)zone->sites->len, first, (void *)targets->data},
                            component);
}

static bool counts(const Fate *fate, const Site *site, const Edge *edge) {
    return walk_signs(fate->lattice->walk, fate_weight(fate, site, edge)) == SIGN_POSITIVE;
}

/* Solves height(i) + drift = the mean of shift + height(j). The last unknown is the drift. */
static GArray *find_heights(const Fate *fate, const GPtrArray *members) {
    const Zone *zone = ((const Site *)members->pdata[0])->zone;
    int count = (int)zone->sites->len;
    g_auto(Equations) equations = equations_open(count + 1);
    FOR_EACH (const Site, site, members) {
        g_autoptr(GArray) row = equations_row(&equations);
        scalar_set_si(scalar_at(row, place_in_zone(site)), -1, 1);
        scalar_set_si(scalar_at(row, count), -1, 1);
        FOR_EDGES(edge, site) {
            const Scalar *weight = fate_weight(fate, site, edge);
            Scalar *entry = scalar_at(row, place_in_zone(edge->within));
            scalar_add(entry, entry, weight);
            scalar_addmul(scalar_at(row, count + 1), weight, &SCALAR(edge->shift));
        }
        equations_add(&equations, row);
    }
    return equations_solve(&equations);
}

static bool is_stuck(const GPtrArray *members, const GArray *heights) {
    g_auto(Scalar) rise = SCALAR(0);
    FOR_EACH (const Site, site, members)
        FOR_EDGES(edge, site) {
            scalar_sub(&rise, scalar_at(heights, place_in_zone(site)),
                       scalar_at(heights, place_in_zone(edge->within)));
            if (!scalar_equal(&rise, &SCALAR(edge->shift)))
                return false;
        }
    return true;
}

/* For sites that lead only to each other. */
static bool find_trend(Trend *trend, const Fate *fate, const GPtrArray *members) {
    const RandomWalk *walk = fate->lattice->walk;
    int opening = zone_opening(((const Site *)members->pdata[0])->zone);
    g_autoptr(GArray) heights = find_heights(fate, members);
    if (!heights)
        return false;
    *trend = is_stuck(members, heights) ? TREND_STUCK : TREND_RETURNS;
    if (*trend == TREND_STUCK || !opening)
        return true;
    Scalar *drift = scalar_at(heights, heights->len - 1);
    scalar_scale(drift, drift, opening, 1);
    Signs signs = walk_signs(walk, drift);
    if (signs == SIGN_ZERO)
        *trend = TREND_LEVEL;
    else if (!(signs & SIGN_NEGATIVE))
        *trend = TREND_ESCAPES;
    return signs == SIGN_ZERO ||
           provisos_require(walk->provisos, drift,
                            *trend == TREND_ESCAPES ? SIGN_POSITIVE : SIGN_NEGATIVE);
}

static bool settle_zone(Fate *fate, const Zone *zone) {
    g_autofree int *component = g_new0(int, zone->sites->len + 1);
    for (int own = zone_components(zone, component); own--;) {
        g_autoptr(GPtrArray) members = g_ptr_array_new();
        bool closed = true;
        FOR_EACH (Site, site, zone->sites) {
            if (component[site_index] != own)
                continue;
            g_ptr_array_add(members, site);
            closed = closed && !fate->leaks[site->index];
            FOR_EDGES(edge, site)
            closed = closed && edge->within && component[place_in_zone(edge->within)] == own;
        }
        Trend trend = TREND_PASSING;
        if (closed && !find_trend(&trend, fate, members))
            return false;
        FOR_EACH (const Site, site, members)
            fate->trends[site->index] = trend;
    }
    return true;
}

bool fate_settle(Fate *fate) {
    const Lattice *lattice = fate->lattice;
    FOR_EACH (const Site, site, lattice->sites) {
        g_auto(Scalar) rest = SCALAR(1);
        FOR_EDGES(edge, site)
        scalar_sub(&rest, &rest, fate_weight(fate, site, edge));
        fate->leaks[site_index] = walk_signs(lattice->walk, &rest) != SIGN_ZERO;
        if (fate->leaks[site_index] &&
            !provisos_require(lattice->walk->provisos, &rest, SIGN_POSITIVE))
            return false;
        /* Then every edge of a site that keeps its weight can be taken. */
        FOR_EDGES(edge, site)
        if (!fate->leaks[site_index] &&
            !provisos_require(lattice->walk->provisos, fate_weight(fate, site, edge),
                              SIGN_POSITIVE))
            return false;
    }
    FOR_EACH (const Zone, zone, lattice->zones)
        if (!zone_is_point(zone) && zone->sites->len && !settle_zone(fate, zone))
            return false;
    return true;
}

const Site *fate_find(const Fate *fate, Trend trend) {
    FOR_EACH (const Site, site, fate->lattice->sites)
        if (fate->trends[site_index] == trend)
            return site;
    return NULL;
}

static bool lands_in(const Edge *edge, const bool *good) {
    FOR_LANDINGS(landing, edge)
    if (!good[landing->site->index])
        return false;
    return true;
}

/* Whether an edge that does not lead back reaches a site that is good, or that gets on. */
static bool gets_on(const Fate *fate, const Site *site, int direction, const bool *good,
                    const bool *hopeful, const bool *moving) {
    FOR_EDGES(edge, site) {
        slong progress = direction * edge->shift;
        if (edge->within && progress >= 0 && counts(fate, site, edge) && lands_in(edge, good) &&
            (good[edge->within->index] || (progress ? hopeful : moving)[edge->within->index]))
            return true;
    }
    return false;
}

/* Narrows `hopeful` to the sites that can go on in the direction without ever turning back. */
static void keep_climbers(const Fate *fate, const Zone *zone, int direction, const bool *good,
                          bool *hopeful) {
    g_autofree bool *moving = g_new0(bool, fate->lattice->sites->len);
    for (bool shrunk = true; shrunk;) {
        FOR_EACH (const Site, site, zone->sites)
            moving[site->index] = false;
        for (guint round = 0; round < zone->sites->len; round++)
            FOR_EACH (const Site, site, zone->sites)
                moving[site->index] =
                    hopeful[site->index] && gets_on(fate, site, direction, good, hopeful, moving);
        shrunk = false;
        FOR_EACH (const Site, site, zone->sites) {
            shrunk = shrunk || (hopeful[site->index] && !moving[site->index]);
            hopeful[site->index] = moving[site->index];
        }
    }
}

static bool add_climbers(const Fate *fate, const Zone *zone, Trend far, bool *good) {
    bool grown = false;
    for (int direction = -1; direction <= 1; direction += 2) {
        g_autofree bool *hopeful = g_new0(bool, fate->lattice->sites->len);
        FOR_EACH (const Site, site, zone->sites)
            hopeful[site->index] =
                direction != zone_opening(zone) || (far && fate->trends[site->index] == far);
        keep_climbers(fate, zone, direction, good, hopeful);
        FOR_EACH (const Site, site, zone->sites)
            if (hopeful[site->index] && !good[site->index])
                good[site->index] = grown = true;
    }
    return grown;
}

/* Sites with a trend leave their zone somewhere, or go far out. */
static bool add_leavers(const Fate *fate, const Zone *zone, Trend far, bool *good) {
    FOR_EACH (const Site, site, zone->sites) {
        Trend trend = fate->trends[site->index];
        if (trend == TREND_STUCK || (trend == TREND_ESCAPES && trend != far))
            return false;
        FOR_EDGES(edge, site)
        if (trend != TREND_PASSING && !lands_in(edge, good))
            return false;
    }
    bool grown = false;
    FOR_EACH (const Site, site, zone->sites)
        if (fate->trends[site->index] != TREND_PASSING && !good[site->index])
            good[site->index] = grown = true;
    return grown;
}

static bool has_good_edge(const Fate *fate, const Site *site, const bool *good) {
    FOR_EDGES(edge, site)
    if (counts(fate, site, edge) && lands_in(edge, good) &&
        (!edge->within || good[edge->within->index]))
        return true;
    return false;
}

bool fate_is_sure(const Fate *fate, const bool *targets, Trend far) {
    const Lattice *lattice = fate->lattice;
    g_autofree bool *good = g_memdup2(targets, lattice->sites->len * sizeof(bool));
    for (bool grown = true; grown;) {
        grown = false;
        FOR_EACH (const Site, site, lattice->sites)
            if (!good[site_index] && has_good_edge(fate, site, good))
                good[site_index] = grown = true;
        FOR_EACH (const Zone, zone, lattice->zones)
            if (!grown && !zone_is_point(zone))
                grown = add_climbers(fate, zone, far, good) || add_leavers(fate, zone, far, good);
    }
    return !memchr(good, false, lattice->sites->len);
}

/* Such an edge leads to one site from each state. */
static const Site *certain_target(const Edge *edge) {
    if (!edge->within)
        return g_array_index(edge->landings, Landing, 0).site;
    return edge->landings->len ? NULL : edge->within;
}

/* Follows the states themselves for a while, as long as no constant takes part. */
static bool wanders_to(const Lattice *lattice, const Landing *start, const bool *far) {
    g_autoptr(GArray) queue = g_array_new(false, false, sizeof(Landing));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_array_append_vals(queue, start, lattice->clusters->len == 1);
    for (guint i = 0; i < queue->len && i < LONGEST_SEARCH; i++) {
        Landing here = g_array_index(queue, Landing, i);
        if (far[here.site->index])
            return true;
        FOR_EDGES(edge, here.site) {
            Mark mark = edge->within ? mark_moved(here.mark, edge->shift)
                                     : g_array_index(edge->landings, Landing, 0).mark;
            if (g_hash_table_add(seen, g_strdup_printf("%d %ld", edge->move->to, mark.offset)))
                g_array_append_vals(
                    queue, &(Landing){mark, lattice_site(lattice, mark, edge->move->to)}, 1);
        }
    }
    return false;
}

const Landing *fate_witness(const Fate *fate, Trend trend) {
    const Lattice *lattice = fate->lattice;
    g_autofree bool *far = g_new0(bool, lattice->sites->len),
                    *none = g_new0(bool, lattice->sites->len);
    for (guint i = 0; i < lattice->sites->len; i++)
        far[i] = fate->trends[i] == trend;
    FOR_EACH (const Zone, zone, lattice->zones)
        if (zone_opening(zone))
            keep_climbers(fate, zone, zone_opening(zone), none, far);
    for (bool grown = true; grown;) {
        grown = false;
        FOR_EACH (const Site, site, lattice->sites)
            FOR_EDGES(edge, site)
        if (!far[site_index] && certain_target(edge) && far[certain_target(edge)->index])
            far[site_index] = grown = true;
    }
    for (guint i = 0; i < lattice->starts->len; i++)
        if (far[g_array_index(lattice->starts, Landing, i).site->index] ||
            wanders_to(lattice, &g_array_index(lattice->starts, Landing, i), far))
            return &g_array_index(lattice->starts, Landing, i);
    return NULL;
}
