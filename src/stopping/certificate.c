/* A step is *regular* if it is a polynomial in draws whose law is fixed. The steps from all states
 * then lie in one space of finite dimension, where all norms agree. So a regular step falls below
 * its mean, by a fraction of its deviation, with a probability that no state can make small. */
#include "stopping/certificate.h"

#include "base/each.h"
#include "stopping/chance.h"

Evidence evidence_open(const Study *study) {
    return (Evidence){study, orders_new(study, false), orders_new(study, true)};
}

void evidence_close(Evidence *evidence) {
    orders_free(evidence->likely);
    orders_free(evidence->sure);
}

bool study_bounds_below(const Study *study, const Poly *p) {
    FOR_EACH (const Region, region, study->regions)
        if (!proves(study->tracer, region->known, p, GOAL_BOUNDED_BELOW))
            return false;
    return true;
}

static bool is_bounded_above(const Study *study, const Poly *p) {
    g_auto(Poly) opposite = poly_negated(p);
    return study_bounds_below(study, &opposite);
}

static bool is_likely(const Study *study, const Path *path, const Region *region, Goal goal) {
    return !path_is_entangled(study->tracer, path, &POLY_ZERO) &&
           path_is_likely(study->tracer, path, region->known, goal);
}

static bool is_regular_path(const Study *study, const Path *path, const Poly *rank) {
    const Tracer *tracer = study->tracer;
    g_auto(Poly) change = path_change(tracer, path, rank);
    FOR_CONSTRAINTS(condition, path->conditions)
    if (tracer_has_unknown(tracer, &condition->value))
        return false;
    return path_is_steady(tracer, path) && tracer_is_plain(tracer, &change) &&
           !tracer_has_unknown(tracer, &change);
}

static bool are_regular(const Study *study, const GPtrArray *paths, const Poly *rank) {
    FOR_EACH (const Path, path, paths)
        if (!is_regular_path(study, path, rank))
            return false;
    return true;
}

/* Whether sign * (the mean of the change to the power) meets the goal. */
static bool moment_meets(const Study *study, const Region *region, const Poly *rank, int power,
                         int sign, Goal goal) {
    g_auto(Poly) moment = POLY_ZERO;
    return study_moment(&moment, study, region, rank, power) &&
           (sign > 0 ? proves : proves_opposite)(study->tracer, region->known, &moment, goal);
}

static bool drift_meets(const Study *study, const Poly *rank, int sign, Goal goal) {
    FOR_EACH (const Region, region, study->regions)
        if (!moment_meets(study, region, rank, 1, sign, goal))
            return false;
    return true;
}

static bool falls_regularly(const Study *study, const Region *region, const Poly *rank) {
    return are_regular(study, region->paths, rank) &&
           (moment_meets(study, region, rank, 1, -1, GOAL_AWAY_FROM_ZERO) ||
            (moment_meets(study, region, rank, 1, -1, GOAL_NOT_NEGATIVE) &&
             moment_meets(study, region, rank, 2, 1, GOAL_AWAY_FROM_ZERO)));
}

/* Whether the rank falls by an amount away from 0, with a probability away from 0. */
static bool may_fall(const Study *study, const Region *region, const Poly *rank) {
    FOR_EACH (Path, path, region->paths) {
        g_autoptr(GPtrArray) alone = g_ptr_array_new();
        g_autoptr(Constraints) known = path_knowledge(path, region->known);
        g_auto(Poly) change = path_change(study->tracer, path, rank);
        g_ptr_array_add(alone, path);
        if ((proves_opposite(study->tracer, known, &change, GOAL_AWAY_FROM_ZERO) &&
             is_likely(study, path, region, GOAL_AWAY_FROM_ZERO)) ||
            (poly_has_kind(&change, ATOM_DRAW) &&
             falls_regularly(study, &(Region){region->known, alone}, rank)))
            return true;
    }
    return falls_regularly(study, region, rank);
}

static bool may_leave(const Study *study, const Region *region) {
    FOR_EACH (const Path, path, study->leaving)
        if (path_is_open(study->tracer, path, region->known) &&
            is_likely(study, path, region, GOAL_AWAY_FROM_ZERO))
            return true;
    return false;
}

static bool check_chance(const Study *study) {
    FOR_EACH (const Region, region, study->regions)
        if (!may_leave(study, region))
            return false;
    return true;
}

static bool check_variant(const Study *study, const Poly *rank) {
    FOR_EACH (const Region, region, study->regions)
        if (!may_fall(study, region, rank))
            return false;
    return true;
}

/* Whatever the constants make the sign of the mean, the rank can move that way from every state. */
static bool check_confinement(const Study *study, const Poly *rank) {
    g_auto(Poly) common = POLY_ZERO, drift = POLY_ZERO;
    FOR_EACH (const Region, region, study->regions) {
        if (!study_moment(&drift, study, region, rank, 1) || !poly_is_constant(&drift) ||
            (region_index && !poly_equal(&drift, &common)) ||
            !moment_meets(study, region, rank, 2, 1, GOAL_AWAY_FROM_ZERO))
            return false;
        poly_replace(&common, poly_take(&drift));
    }
    return are_regular(study, study->steps, rank);
}

/* Whether the change is bounded below, but for plain draws that the state does not scale. */
static bool drops_moderately(const Tracer *tracer, const Constraints *known, const Poly *change) {
    g_auto(Poly) rest = POLY_ZERO;
    FOR_TERMS (term, change) {
        g_auto(Poly) own = poly_monomial(term->monomial);
        if (poly_has_kind(&own, ATOM_VARIABLE) || !tracer_is_plain(tracer, &own))
            poly_push(&rest, term->monomial, &term->coefficient);
    }
    poly_settle(&rest);
    return proves(tracer, known, &rest, GOAL_BOUNDED_BELOW);
}

/* Without this, rare leaps far past the barrier could make up the whole drift. */
static bool overshoots_moderately(const Study *study, const Poly *rank) {
    FOR_EACH (const Path, step, study->steps) {
        g_autoptr(Constraints) known = path_knowledge(step, study->invariant);
        g_auto(Poly) next = path_value(study->tracer, step, rank);
        g_auto(Poly) change = poly_difference(&next, rank);
        if (!drops_moderately(study->tracer, known, &change) &&
            !drops_moderately(study->tracer, known, &next))
            return false;
    }
    return true;
}

static bool has_bounded_steps(const Evidence *evidence, const Poly *rank) {
    return !order_compare(order_of_changes(evidence->sure, rank), ORDER_ONE);
}

static bool check_trend(const Evidence *evidence, const Poly *rank) {
    Extent extent = extent_of(evidence->likely, evidence->study->invariant, rank);
    if (extent.sign >= 0 || order_compare(extent.least, ORDER_ONE) <= 0)
        extent = extent_of_sum(evidence->likely, rank);
    return extent.sign < 0 && order_compare(extent.least, ORDER_ONE) > 0;
}

static bool may_leap(const Evidence *evidence, const Region *region, const Poly *rank, Order size) {
    g_auto(Poly) mean = POLY_ZERO;
    FOR_EACH (const Path, path, region->paths) {
        if (!is_regular_path(evidence->study, path, rank) ||
            !study_path_moment(&mean, evidence->study, path, rank, 1))
            continue;
        Extent extent = extent_of(evidence->likely, region->known, &mean);
        if (extent.sign < 0 && order_compare(extent.least, size) >= 0)
            return true;
    }
    return false;
}

static bool check_leaps(const Evidence *evidence, const Poly *rank) {
    Order size = extent_of_sum(evidence->likely, rank).most;
    if (!size.top || order_is_polynomial(size))
        return false;
    FOR_EACH (const Region, region, evidence->study->regions)
        if (!may_leap(evidence, region, rank, size))
            return false;
    return true;
}

/* A martingale that is bounded below converges, and so do the sums of its variances, if its steps
 * are regular (Gundy) or bounded. */
static bool check_recurrence(const Evidence *evidence, const Poly *rank) {
    const Study *study = evidence->study;
    return (drift_meets(study, rank, -1, GOAL_NOT_NEGATIVE) ||
            extent_of_moment(evidence->likely, rank, 1).sign < 0) &&
           (are_regular(study, study->steps, rank) || has_bounded_steps(evidence, rank)) &&
           extent_of_moment(evidence->likely, rank, 2).sign > 0;
}

static Duration check_ranking(const Evidence *evidence, const Poly *rank) {
    if (!drift_meets(evidence->study, rank, -1, GOAL_AWAY_FROM_ZERO) ||
        !overshoots_moderately(evidence->study, rank))
        return DURATION_UNKNOWN;
    return has_bounded_steps(evidence, rank) ? DURATION_LIGHT : DURATION_INTEGRABLE;
}

Duration certificate_duration(const Evidence *evidence, const Certificate *certificate) {
    const Study *study = evidence->study;
    const Poly *rank = &certificate->rank;
    if (!study_bounds_below(study, rank))
        return DURATION_UNKNOWN;
    switch (certificate->argument) {
    case BY_CHANCE:
        return check_chance(study) ? DURATION_UNIFORM : DURATION_UNKNOWN;
    case BY_VARIANT:
        return is_bounded_above(study, rank) && check_variant(study, rank) ? DURATION_UNIFORM
                                                                           : DURATION_UNKNOWN;
    case BY_CONFINEMENT:
        return is_bounded_above(study, rank) && check_confinement(study, rank) ? DURATION_UNIFORM
                                                                               : DURATION_UNKNOWN;
    case BY_RANKING:
        return check_ranking(evidence, rank);
    case BY_TREND:
        return check_trend(evidence, rank) ? DURATION_LIGHT : DURATION_UNKNOWN;
    case BY_LEAPS:
        return check_leaps(evidence, rank) ? DURATION_LIGHT : DURATION_UNKNOWN;
    default:
        g_assert(certificate->argument == BY_RECURRENCE);
        return check_recurrence(evidence, rank) ? DURATION_FINITE : DURATION_UNKNOWN;
    }
}

static bool leaves_only_below(const Study *study, const Poly *rank, Signs signs) {
    FOR_EACH (const Path, path, study->leaving) {
        g_autoptr(Constraints) known = path_knowledge(path, study->invariant);
        g_auto(Poly) next = path_value(study->tracer, path, rank);
        if (!proves_signs(study->tracer, known, &next, signs))
            return false;
    }
    return true;
}

static bool may_start_above(const Study *study, const Poly *rank, Signs signs) {
    FOR_EACH (const Path, entry, study->entries) {
        g_autoptr(Constraints) given = constraints_new();
        FOR_CONSTRAINTS(fact, entry->facts)
        if (!poly_has_kind(&fact->value, ATOM_DRAW))
            constraints_include(given, fact);
        g_auto(Poly) start = path_value(study->tracer, entry, rank);
        if (path_is_open(study->tracer, entry, given) &&
            proves_signs(study->tracer, entry->facts, &start, signs) &&
            !tracer_has_unknown(study->tracer, &entry->weight) &&
            path_is_likely(study->tracer, entry, NULL, GOAL_POSITIVE))
            return true;
    }
    return false;
}

/* So a run can survive any number of iterations, until the drift takes over. */
static bool may_hold(const Study *study, const Region *region, const Poly *rank) {
    g_auto(Poly) mean = POLY_ZERO;
    FOR_EACH (const Path, path, region->paths)
        if (study_path_moment(&mean, study, path, rank, 1) &&
            proves(study->tracer, region->known, &mean, GOAL_NOT_NEGATIVE) &&
            is_likely(study, path, region, GOAL_POSITIVE))
            return true;
    return moment_meets(study, region, rank, 1, 1, GOAL_NOT_NEGATIVE);
}

/* That survival is unlikely, so only bounds that hold surely are of use after it. */
static bool check_escape(const Evidence *evidence, const Poly *rank) {
    Extent drift = extent_of_moment(evidence->sure, rank, 1);
    Order steps = order_of_changes(evidence->sure, rank);
    if (drift.sign <= 0 || !order_is_polynomial(steps) || order_compare(steps, drift.least) > 0)
        return false;
    FOR_EACH (const Region, region, evidence->study->regions)
        if (!may_hold(evidence->study, region, rank))
            return false;
    return true;
}

bool certificate_refutes(const Evidence *evidence, const Certificate *certificate) {
    const Study *study = evidence->study;
    const Poly *rank = &certificate->rank;
    if (certificate->argument == BY_TRAP)
        return !study->leaving->len && may_start_above(study, &POLY_ZERO, SIGN_ZERO);
    if (!(leaves_only_below(study, rank, SIGN_NOT_POSITIVE) &&
          (may_start_above(study, rank, SIGN_POSITIVE) ||
           (leaves_only_below(study, rank, SIGN_NEGATIVE) &&
            may_start_above(study, rank, SIGN_NOT_NEGATIVE)))))
        return false;
    if (certificate->argument == BY_ESCAPE)
        return check_escape(evidence, rank);
    /* With a finite mean, optional stopping would keep the mean of the rank above 0. */
    g_assert(certificate->argument == BY_LINGERING);
    return drift_meets(study, rank, 1, GOAL_NOT_NEGATIVE) && has_bounded_steps(evidence, rank);
}
