#include "stopping/convergence.h"

#include "base/each.h"
#include "stopping/prover.h"

static bool fail_unproven(const RandomWalk *walk) {
    return walk_refuse(walk, CAUSE_UNSOLVABLE,
                       "the mean is not proven to exist: this may grow faster along the walk than "
                       "its chance to go on falls, so optional stopping does not apply");
}

static bool feeds(const RandomWalk *walk, const Layer *from, const Layer *to, const Site *site,
                  const Edge *edge) {
    g_auto(Poly) coefficient =
        coefficient_of(walk, layer_poly(from->raw, site, edge), to->monomial);
    return from != to && coefficient.length;
}

/* Far out, a walk without drift or with one away may spend for ever; so it must earn nothing there,
 * or ever less. */
static bool earns_too_much(const Expansion *expansion, const Layer *layer) {
    FOR_EACH (const Site, site, expansion->lattice->sites) {
        Trend trend = layer->fate->trends[site_index];
        if (trend != TREND_LEVEL && trend != TREND_ESCAPES)
            continue;
        FOR_EDGES(edge, site)
        FOR_EACH (const Layer, other, expansion->layers)
            if (feeds(expansion->lattice->walk, other, layer, site, edge) &&
                (trend == TREND_LEVEL || other->fate->trends[edge->within->index] != trend))
                return true;
    }
    return false;
}

/* The sign of the leading coefficient of each reward in the variable, if they agree. */
static int reward_sign(const Expansion *expansion, const Atom *variable) {
    const RandomWalk *walk = expansion->lattice->walk;
    Signs signs = 0;
    FOR_EACH (const Site, site, expansion->lattice->sites) {
        const Poly *reward = poly_at(expansion->rewards, site_index);
        int degree = poly_degree_in(reward, variable);
        g_auto(Poly) leading = poly_coefficient(reward, variable, degree);
        if (!expansion->active[site_index] || site->readings->len)
            signs |= degree && poly_is_constant(&leading)
                         ? walk_signs(walk, poly_constant_term(&leading))
                         : SIGN_ANY;
    }
    return (signs == SIGN_POSITIVE) - (signs == SIGN_NEGATIVE);
}

/* Whether the variable never falls, and rises somewhere among any sites without drift. */
static bool counts_time(const Expansion *expansion, const Fate *fate, const Atom *variable) {
    const Lattice *lattice = expansion->lattice;
    Tracer *tracer = lattice->walk->tracer;
    g_auto(Poly) own = poly_atom(variable), mean = POLY_ZERO;
    g_autofree bool *rises = g_new0(bool, lattice->sites->len);
    FOR_EACH (const Site, site, lattice->sites)
        FOR_EDGES(edge, site) {
            const Path *path = edge->move->path;
            g_auto(Poly) raw = path_change(tracer, path, &own),
                         change = site_poly(lattice, site, &raw);
            if (poly_has_kind(&change, ATOM_VARIABLE) || fate->leaks[site_index] ||
                !proves(tracer, path->facts, &change, GOAL_NOT_NEGATIVE))
                return false;
            rises[site_index] |=
                path_mean(&mean, tracer, path, &change, NULL) && poly_is_constant(&mean) &&
                walk_signs(lattice->walk, poly_constant_term(&mean)) == SIGN_POSITIVE;
        }
    FOR_EACH (const Zone, zone, lattice->zones) {
        g_autofree int *component = g_new0(int, zone->sites->len + 1);
        g_autofree bool *any = g_new0(bool, zone_components(zone, component) + 1);
        FOR_EACH (const Site, site, zone->sites)
            any[component[site_index]] |= rises[site->index];
        FOR_EACH (const Site, site, zone->sites)
            if (fate->trends[site->index] == TREND_LEVEL && !any[component[site_index]])
                return false;
    }
    return true;
}

/* The sign of the mean, if a time without drift makes it infinite. */
static int infinite_sign_of(const Expansion *expansion) {
    const Lattice *lattice = expansion->lattice;
    const Monomial *top = ((const Layer *)expansion->layers->pdata[0])->monomial;
    const Atom *variable = top ? top->powers->atom : NULL;
    FOR_EACH (const Layer, layer, expansion->layers)
        if (!variable || atom_is_function(variable) || monomial_without(layer->monomial, variable))
            return 0;
    const Fate *fate = ((const Layer *)expansion->layers->pdata[expansion->layers->len - 1])->fate;
    const Landing *start = fate_witness(fate, TREND_LEVEL);
    int sign = reward_sign(expansion, variable);
    return sign && start && !fate_find(fate, TREND_ESCAPES) &&
                   counts_time(expansion, fate, variable) && lattice_require_start(lattice, start)
               ? sign
               : 0;
}

static bool settled_converges(const Expansion *expansion) {
    const RandomWalk *walk = expansion->lattice->walk;
    FOR_EACH (const Layer, layer, expansion->layers)
        if (!fate_is_sure(layer->fate, layer->fate->leaks, TREND_ESCAPES))
            return walk_refuse(walk, CAUSE_OTHER,
                               "this walk may be caught among states from which it cannot stop");
    FOR_EACH (const Layer, layer, expansion->layers) {
        if (!earns_too_much(expansion, layer))
            continue;
        int sign = infinite_sign_of(expansion);
        if (*walk->provisos->error)
            return false;
        if (!sign)
            return fail_unproven(walk);
        fail(walk->provisos->error, NO_SPAN,
             "the mean is infinite: the walk has no drift, so its time to return has no finite "
             "mean");
        return error_mark_infinite(walk->provisos->error, sign);
    }
    return true;
}

/* Where a walk never turns back, and ends before infinity, only its waiting can diverge. */
static bool one_way_converges(const Expansion *expansion, int direction) {
    const Lattice *lattice = expansion->lattice;
    g_autoptr(GArray) rests = scalar_array_new(0);
    FOR_EACH (const Layer, layer, expansion->layers)
        FOR_EACH (const Site, site, lattice->sites) {
            g_auto(Scalar) rest = SCALAR(1);
            if (!expansion->active[site_index])
                continue;
            FOR_EDGES(edge, site) {
                if (edge->move->kind == MOVE_JUMP || edge->shift * direction < 0 ||
                    zone_opening(site->zone) == direction)
                    return false;
                if (!edge->shift)
                    scalar_sub(&rest, &rest, fate_weight(layer->fate, site, edge));
            }
            if (!(walk_signs(lattice->walk, &rest) & SIGN_POSITIVE))
                return false;
            scalar_array_add(rests, &rest);
        }
    for (guint i = 0; i < rests->len; i++)
        if (!provisos_require(lattice->walk->provisos, scalar_at(rests, i), SIGN_POSITIVE))
            return false;
    return true;
}

/* The largest sum of a site's weights, each times tilt^shift. False unless they are numbers. */
static bool heaviest_site(Scalar *heaviest, const Expansion *expansion, const Scalar *tilt) {
    g_auto(Scalar) sum = SCALAR(0), power = SCALAR(0);
    scalar_set_si(heaviest, 0, 1);
    FOR_EACH (const Layer, layer, expansion->layers)
        FOR_EACH (const Site, site, expansion->lattice->sites) {
            scalar_set_si(&sum, 0, 1);
            FOR_EDGES(edge, site) {
                scalar_pow(&power, tilt, edge->shift);
                scalar_addmul(&sum, &power, fate_weight(layer->fate, site, edge));
                if (edge->move->kind == MOVE_JUMP || !scalar_is_numeric(&sum))
                    return false;
            }
            scalar_sub(&power, &sum, heaviest);
            if (scalar_numeric_signs(&power) != SIGN_NEGATIVE)
                scalar_swap(heaviest, &sum);
        }
    return true;
}

/* Rewards of the size of a polynomial must not be earned far out, where the tilt asks for less. */
static bool tilt_allows_rewards(const Expansion *expansion) {
    int rising = fmpq_cmp_ui(&expansion->tilt.rational, 1) > 0 ? 1 : -1;
    FOR_EACH (const Site, site, expansion->lattice->sites)
        FOR_EDGES(edge, site)
    if (edge->within && zone_opening(site->zone) == -rising &&
        poly_at(expansion->rewards, edge->within->index)->length)
        return false;
    return true;
}

/* If tilt^position shrinks on average, it bounds the sum. The sums are convex in the logarithm of
 * the tilt, so a search downhill finds one if there is one. */
static bool find_tilt(Expansion *expansion) {
    g_auto(Scalar) best = SCALAR(0), other = SCALAR(0), tilt = SCALAR(0), step = SCALAR(0);
    if (!heaviest_site(&best, expansion, &expansion->tilt))
        return false;
    for (slong fineness = 1, tries = 0; fineness < 1 << 12 && tries < 60; tries++) {
        bool improved = false;
        for (int up = 0; up < 2 && !improved; up++) {
            scalar_set_si(&step, fineness + up, (ulong)(fineness + !up));
            scalar_mul(&tilt, &expansion->tilt, &step);
            heaviest_site(&other, expansion, &tilt);
            scalar_sub(&step, &other, &best);
            improved = scalar_numeric_signs(&step) == SIGN_NEGATIVE;
        }
        if (!improved) {
            fineness *= 2;
            continue;
        }
        scalar_swap(&best, &other);
        scalar_swap(&expansion->tilt, &tilt);
        scalar_sub(&step, &best, &SCALAR(1));
        if (scalar_numeric_signs(&step) == SIGN_NEGATIVE)
            return tilt_allows_rewards(expansion);
    }
    return false;
}

/* Whether the sum of weight * z^shift exceeds 1 for every z > 0, given that it does at 1. */
static bool is_always_heavy(const Fate *fate, const Site *site) {
    fmpq_poly_t excess;
    fmpz_poly_t numerator;
    fmpq_poly_init(excess);
    fmpz_poly_init(numerator);
    g_auto(Rational) sum = RATIONAL(0);
    /* z is the square of the variable, so that every real root counts. */
    fmpq_poly_set_coeff_si(excess, 2 * (slong)LIMIT_STRIDE, -1);
    FOR_EDGES(edge, site) {
        fmpq_poly_get_coeff_fmpq(&sum, excess, 2 * (LIMIT_STRIDE + edge->shift));
        fmpq_add(&sum, &sum, &fate_weight(fate, site, edge)->rational);
        fmpq_poly_set_coeff_fmpq(excess, 2 * (LIMIT_STRIDE + edge->shift), &sum);
    }
    fmpq_poly_get_numerator(numerator, excess);
    while (numerator->length && fmpz_is_zero(numerator->coeffs))
        fmpz_poly_shift_right(numerator, numerator, 1);
    bool heavy = numerator->length && fmpz_sgn(numerator->coeffs) > 0 &&
                 fmpz_poly_is_squarefree(numerator) && !fmpz_poly_num_real_roots(numerator);
    fmpq_poly_clear(excess);
    fmpz_poly_clear(numerator);
    return heavy;
}

/* For a positive product along a plain walk on a half line: if no tilt makes it shrink, the runs
 * that return after many steps contribute ever more. Returns its sign then, and else 0. */
static int overwhelming_sign(const Expansion *expansion) {
    const Lattice *lattice = expansion->lattice;
    const RandomWalk *walk = lattice->walk;
    const Layer *layer = expansion->layers->pdata[0];
    const Landing *start = &g_array_index(lattice->starts, Landing, 0);
    const Site *site = start->site;
    if (!walk->ends || expansion->layers->len > 1 || lattice->starts->len > 1 ||
        !zone_opening(site->zone) || !expansion->active[site->index])
        return 0;
    g_auto(Poly) own = poly_monomial(layer->monomial);
    g_auto(Poly) first =
        path_value(walk->tracer, ((const Move *)walk->starts->pdata[0])->path, &own);
    Signs signs = 0;
    FOR_EDGES(edge, site) {
        g_auto(Poly) factor =
            coefficient_of(walk, layer_poly(layer->images, site, edge), layer->monomial);
        if (edge->within != site || !scalar_is_rational(poly_constant_term(&factor)) ||
            scalar_numeric_signs(poly_constant_term(&factor)) != SIGN_POSITIVE)
            return 0;
        FOR_LANDINGS(landing, edge) {
            g_auto(Poly) reward = coefficient_of(
                walk, poly_at(expansion->rewards, landing->site->index), layer->monomial);
            signs |= poly_is_constant(&reward) && !landing->site->edges->len
                         ? walk_signs(walk, poly_constant_term(&reward))
                         : SIGN_ANY;
        }
    }
    signs = signs_product(
        signs, poly_is_constant(&first) ? walk_signs(walk, poly_constant_term(&first)) : SIGN_ANY);
    return is_always_heavy(layer->fate, site) && lattice_require_start(lattice, start)
               ? (signs == SIGN_POSITIVE) - (signs == SIGN_NEGATIVE)
               : 0;
}

bool expansion_converges(Expansion *expansion) {
    if (one_way_converges(expansion, 1) || one_way_converges(expansion, -1))
        return true;
    bool settled = true;
    FOR_EACH (const Layer, layer, expansion->layers)
        settled = settled && fate_settle(layer->fate);
    if (settled)
        return settled_converges(expansion);
    FOR_EACH (const Layer, layer, expansion->layers)
        memset(layer->fate->trends, 0, expansion->lattice->sites->len * sizeof(Trend));
    if (find_tilt(expansion))
        return true;
    const RandomWalk *walk = expansion->lattice->walk;
    int sign = overwhelming_sign(expansion);
    if (!sign)
        return !*walk->provisos->error && fail_unproven(walk);
    fail(walk->provisos->error, NO_SPAN,
         "the mean is infinite: this grows faster than the chance of a long walk falls");
    return error_mark_infinite(walk->provisos->error, sign);
}
