/* Plain steps come first, since they lose nothing. The others suit some integrals and spoil others,
 * so they wait until a patch is ripe: until no parameter in its functions can still become a draw.
 */
#include "integration/integrate.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "integration/elimination.h"
#include "integration/forms.h"
#include "integration/majorant.h"
#include "integration/moves.h"

typedef struct {
    Poly *p;
    GArray *patches; /* of p */
    Effort effort;
    Integrator *integrator;
    bool diverges;
    bool *absolute; /* it is known that the order of integration does not matter */
} Task;

static void integrate_all(Poly *p, Effort effort, Integrator *integrator, bool absolute);

static bool is_ripe(const Patch *patch, const Task *task) {
    if (task->effort == EFFORT_FINAL)
        return true;
    g_auto(Poly) whole = patch_poly(patch);
    FOR_TERMS (term, &whole)
        FOR_POWERS (power, term->monomial) {
            if (!integrator_mentions_dummy(task->integrator, &power->atom->argument))
                continue;
            g_autoptr(GPtrArray) unknowns = poly_unknowns(&power->atom->argument);
            FOR_EACH (const Atom, unknown, unknowns)
                if (!integrator_differential(task->integrator, unknown))
                    return false;
        }
    return true;
}

static bool is_differential(const Atom *atom, const void *integrator) {
    return g_ptr_array_find(((const Integrator *)integrator)->differentials, atom, NULL);
}

/* The terms of one patch share their region and their differentials. */
static GArray *find_patches(const Poly *p, const Integrator *integrator) {
    g_autoptr(GArray) by_region = poly_patches(p);
    GArray *patches = poly_patches(&POLY_ZERO);
    for (guint i = 0; i < by_region->len; i++) {
        guint first = patches->len;
        FOR_TERMS (term, &patch_at(by_region, i)->integrand) {
            const Monomial *rest,
                *own = monomial_split(&rest, term->monomial, is_differential, integrator);
            guint k = first;
            while (k < patches->len &&
                   own != monomial_split(&rest, patch_at(patches, k)->integrand.terms->monomial,
                                         is_differential, integrator))
                k++;
            if (k == patches->len)
                g_array_append_vals(patches, &(Patch){patch_at(by_region, i)->region, POLY_ZERO},
                                    1);
            poly_push(&patch_at(patches, k)->integrand, term->monomial, &term->coefficient);
        }
    }
    return patches;
}

static bool is_open(const Patch *patch, const Task *task) {
    return integrator_dimension(task->integrator, &patch->integrand);
}

static bool apply_move(Task *task, Move move, bool when_ripe) {
    g_auto(Poly) sum = POLY_ZERO;
    bool moved = false;
    for (guint i = 0; i < task->patches->len; i++) {
        const Patch *patch = patch_at(task->patches, i);
        g_auto(Poly) result = POLY_ZERO;
        bool applies = is_open(patch, task) && (!when_ripe || is_ripe(patch, task)) &&
                       move(&result, patch, task->integrator);
        poly_push_multiple(&sum, applies ? &result : &patch->integrand,
                           applies ? NULL : patch->region, &SCALAR(1));
        moved |= applies;
    }
    poly_settle(&sum);
    if (moved)
        poly_replace(task->p, poly_take(&sum));
    return moved;
}

static int cost_in(const Patch *patch, const Atom *u, Reach reach, const Task *task) {
    if (!monomial_exponent(patch->integrand.terms->monomial,
                           integrator_differential(task->integrator, u)) ||
        (reach != REACH_PLAIN && !is_ripe(patch, task)))
        return -1;
    return elimination_cost(patch, u, reach);
}

/* A tail that is left proves divergence if no other could cancel it, and its region has volume. */
static bool is_divergent(const Tail *tail, const GArray *tails, Integrator *integrator) {
    for (guint i = 0; tail->side && i < tails->len; i++)
        if (tail_at(tails, i) != tail && tail_at(tails, i)->side == tail->side &&
            tail_at(tails, i)->terms.length)
            return false;
    g_autoptr(GArray) patches = find_patches(&tail->terms, integrator);
    FOR_POWERS (power, patch_at(patches, 0)->region) {
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&power->atom->argument);
        FOR_EACH (const Atom, unknown, unknowns)
            if (!integrator_differential(integrator, unknown) ||
                !poly_is_linear(&power->atom->argument))
                return false;
    }
    return patches->len == 1;
}

static bool eliminate_dummy(Task *task, const Atom *u, Reach reach) {
    Integrator *integrator = task->integrator;
    g_auto(Poly) sum = POLY_ZERO;
    g_autoptr(GArray) tails = tail_array_new();
    bool some = false, all = true;
    for (guint i = 0; i < task->patches->len; i++) {
        const Patch *patch = patch_at(task->patches, i);
        if (cost_in(patch, u, reach, task) >= 0 &&
            eliminate(&sum, tails, patch, u, reach, integrator)) {
            some = true;
            continue;
        }
        all = all && !poly_mentions(&patch->integrand, integrator_differential(integrator, u));
        poly_push_multiple(&sum, &patch->integrand, patch->region, &SCALAR(1));
    }
    for (guint i = 0; i < tails->len; i++) {
        Tail *tail = tail_at(tails, i);
        pieces_simplify(&tail->terms, integrator);
        if (pieces_vanish(&tail->terms, NULL, integrator))
            continue;
        task->diverges |= all && tail->terms.length && is_divergent(tail, tails, integrator);
        some = false;
    }
    poly_settle(&sum);
    if (some)
        poly_replace(task->p, poly_take(&sum));
    return some;
}

/* Tries the dummies from the cheapest on. */
static bool eliminate_some(Task *task, Reach reach) {
    const GPtrArray *dummies = task->integrator->dummies;
    g_autofree double *costs = g_new(double, dummies->len);
    FOR_EACH (const Atom, u, dummies) {
        double total = 0, count = 0;
        for (guint i = 0; i < task->patches->len; i++) {
            int cost = cost_in(patch_at(task->patches, i), u, reach, task);
            total += MAX(cost, 0);
            count += cost >= 0;
        }
        costs[u_index] = count ? total / count : -1;
    }
    for (;;) {
        int best = -1;
        for (int i = 0; i < (int)dummies->len; i++)
            best = costs[i] >= 0 && (best < 0 || costs[i] < costs[best]) ? i : best;
        if (best < 0 || task->integrator->trouble)
            return false;
        if (eliminate_dummy(task, dummies->pdata[best], reach))
            return true;
        costs[best] = -1;
    }
}

/* Cuts where 1/x, sqrt(x) or log(x) is singular, and makes the patches of such an x disjoint. Then
 * each has one sign of x, and terms that are undefined or infinite cancel if they are meant to. */
static bool separate_singularities(Task *task) {
    g_autoptr(GPtrArray) cuts = poly_singular_functions(task->p), indicators = g_ptr_array_new();
    poly_collect(task->p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators) {
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&indicator->argument);
        FOR_EACH (const Atom, cut, cuts)
            if (unknowns->len == 1 && cut->kind != ATOM_POSITIVE &&
                atom_mentions(cut, unknowns->pdata[0]))
                array_include(cuts, indicator);
    }
    g_auto(Poly) whole = poly_copy(task->p);
    FOR_EACH (const Atom, cut, cuts) {
        if (!poly_is_linear(&cut->argument) ||
            !integrator_is_atomless(task->integrator, &cut->argument))
            continue;
        g_auto(Poly) sides = poly_applied(cut->ring, ATOM_POSITIVE, &cut->argument, 1),
                     below = poly_applied(cut->ring, ATOM_POSITIVE, &cut->argument, -1),
                     before = poly_take(&whole);
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&cut->argument);
        poly_addmul(&sides, &below, &SCALAR(1));
        FOR_TERMS (term, &before) {
            bool within = true;
            FOR_EACH (const Atom, unknown, unknowns) {
                const Atom *differential = integrator_differential(task->integrator, unknown);
                within =
                    within && (!differential || monomial_exponent(term->monomial, differential));
            }
            if (within)
                poly_push_multiple(&whole, &sides, term->monomial, &term->coefficient);
            else
                poly_push(&whole, term->monomial, &term->coefficient);
        }
        poly_settle(&whole);
        pieces_simplify(&whole, task->integrator);
    }
    if (poly_equal(&whole, task->p))
        return false;
    poly_replace(task->p, poly_take(&whole));
    return true;
}

/* Whether the integrand has a pole at an end of its one dummy, with nothing to cancel it. */
static bool has_pole(const Patch *patch, const Atom *reciprocal, Integrator *integrator) {
    g_autoptr(GPtrArray) unknowns = poly_unknowns(&reciprocal->argument);
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) root = POLY_ZERO, residue = POLY_ZERO, region = poly_monomial(patch->region);
    g_autoptr(GPtrArray) bounded = poly_unknowns(&region);
    if (unknowns->len != 1 || bounded->len != 1 ||
        integrator_dimension(integrator, &patch->integrand) != 1 ||
        bounded->pdata[0] != unknowns->pdata[0])
        return false;
    bool touches = false;
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) side =
            poly_applied(reciprocal->ring, ATOM_POSITIVE, &reciprocal->argument, sign);
        touches |= monomial_exponent(patch->region, side.terms->monomial->powers->atom) > 0;
    }
    int order = 0;
    FOR_TERMS (term, &patch->integrand)
        order = MAX(order, monomial_exponent(term->monomial, reciprocal));
    FOR_TERMS (term, &patch->integrand)
        if (monomial_exponent(term->monomial, reciprocal) == order)
            poly_push(&residue, monomial_without(term->monomial, reciprocal), &term->coefficient);
    poly_settle(&residue);
    g_autoptr(GPtrArray) others = poly_singular_functions(&residue);
    if (!touches || !order || others->len || patch->region->length > 2 ||
        !poly_split_linear(&slope, &root, &reciprocal->argument, unknowns->pdata[0]))
        return false;
    FOR_POWERS (power, patch->region)
        if (!poly_is_linear(&power->atom->argument))
            return false;
    scalar_div(&slope, &SCALAR(-1), &slope);
    poly_scale(&root, &slope);
    poly_substitute(&residue, &residue, unknowns->pdata[0], &root);
    return residue.length == 1 && scalar_vanishes(&residue.terms->coefficient) == TRUTH_NO;
}

static bool has_lone_pole(const Task *task) {
    g_autoptr(GPtrArray) reciprocals = g_ptr_array_new();
    poly_collect(task->p, ATOM_RECIPROCAL, reciprocals);
    FOR_EACH (const Atom, reciprocal, reciprocals) {
        bool found = false, alone = true;
        for (guint i = 0; i < task->patches->len; i++) {
            const Patch *patch = patch_at(task->patches, i);
            found = found || has_pole(patch, reciprocal, task->integrator);
            alone = alone && integrator_dimension(task->integrator, &patch->integrand) <= 1;
        }
        if (found && alone)
            return true;
    }
    return false;
}

static bool has_ripe_patch(const Task *task) {
    for (guint i = 0; i < task->patches->len; i++)
        if (is_open(patch_at(task->patches, i), task) && is_ripe(patch_at(task->patches, i), task))
            return true;
    return false;
}

/* Around a pole at a corner, infinities of both signs may cancel in one order of integration. */
static bool converges_absolutely(Task *task) {
    g_auto(Poly) ripe = POLY_ZERO;
    for (guint i = 0; !*task->absolute && i < task->patches->len; i++) {
        const Patch *patch = patch_at(task->patches, i);
        if (is_ripe(patch, task))
            poly_push_multiple(&ripe, &patch->integrand, patch->region, &SCALAR(1));
    }
    poly_settle(&ripe);
    g_autoptr(GArray) bounds = corner_majorants(&ripe, task->integrator);
    *task->absolute = true;
    if (task->integrator->trouble)
        return false;
    for (guint i = 0; i < bounds->len; i++)
        integrate_all(poly_at(bounds, i), task->effort, task->integrator, true);
    if (!task->integrator->trouble)
        return true;
    g_clear_pointer(&task->integrator->trouble, error_free);
    integrate_all(task->p, task->effort, task->integrator, true);
    if (task->integrator->trouble)
        return false;
    Error **error = integrator_error(task->integrator);
    fail(error, NO_SPAN, "its integral is not proven to converge absolutely where a divisor is 0");
    return error_mark(error, CAUSE_LIMIT);
}

static bool advance(Task *task) {
    if (apply_move(task, list_floors, false) || eliminate_some(task, REACH_PLAIN) ||
        apply_move(task, shear_to_plane, false))
        return true;
    if (!has_ripe_patch(task) || !converges_absolutely(task))
        return false;
    if (separate_singularities(task) || apply_move(task, go_polar, true) ||
        apply_move(task, take_logarithms, true) || apply_move(task, cut_at_roots, true) ||
        apply_move(task, shear_out_of_curves, true) || apply_move(task, take_slope, true) ||
        eliminate_some(task, REACH_EXACT) || apply_move(task, shear_gaussians, true))
        return true;
    task->diverges = task->diverges || has_lone_pole(task);
    if (!task->diverges &&
        (eliminate_some(task, REACH_DEFINITE) || apply_move(task, integrate_over_polygon, true)))
        return true;
    Error **error = integrator_error(task->integrator);
    fail(error, NO_SPAN, "%s%s",
         task->diverges ? "a moment that this needs does not exist: its integral diverges"
                        : "its integral is beyond the limits of exact and of certified integration",
         task->diverges && task->integrator->where->len ? " for some values of the constants" : "");
    return error_mark(error, task->diverges ? CAUSE_DIVERGENT : CAUSE_LIMIT);
}

static void integrate_all(Poly *p, Effort effort, Integrator *integrator, bool absolute) {
    for (bool moved = true; moved && !integrator->trouble;) {
        pieces_simplify(p, integrator);
        if (!integrator_dimension(integrator, p))
            return;
        g_autoptr(GArray) patches = find_patches(p, integrator);
        moved = advance(&(Task){p, patches, effort, integrator, false, &absolute});
    }
    if (integrator_dimension(integrator, p) <= LIMIT_DIMENSIONS)
        return;
    Error **error = integrator_error(integrator);
    fail(error, NO_SPAN, "its integral exceeds the limit of %d draws at once", LIMIT_DIMENSIONS);
    error_mark(error, CAUSE_LIMIT);
}

void integrate_dummies(Poly *p, Effort effort, Integrator *integrator) {
    integrate_all(p, effort, integrator, false);
}
