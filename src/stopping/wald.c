#include "stopping/wald.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "notation/trees.h"
#include "stopping/prover.h"

/* The mean change, if it is one constant in all regions and every step is plain. */
static bool steady_drift(Scalar *r, const Study *study, const Poly *p) {
    g_auto(Poly) drift = POLY_ZERO;
    FOR_EACH (const Region, region, study->regions) {
        if (!study_moment(&drift, study, region, p, 1) || !poly_is_constant(&drift) ||
            (region_index && !scalar_equal(r, poly_constant_term(&drift))))
            return false;
        scalar_set(r, poly_constant_term(&drift));
    }
    FOR_EACH (const Path, step, study->steps) {
        g_auto(Poly) change = path_change(study->tracer, step, p);
        if (poly_has_kind(&change, ATOM_VARIABLE) || !tracer_is_plain(study->tracer, &change))
            return false;
    }
    return true;
}

static bool ends_beyond(const Study *study, const Poly *rank, const Scalar *level, Signs signs) {
    g_auto(Poly) point = poly_constant(level), distance = poly_difference(rank, &point);
    FOR_EACH (const Path, path, study->leaving) {
        g_autoptr(Constraints) known = path_knowledge(path, study->invariant);
        g_auto(Poly) next = path_value(study->tracer, path, &distance);
        if (!proves_signs(study->tracer, known, &next, signs))
            return false;
    }
    return true;
}

/* The change along a path, with each draw at the end of its range that lowers it. */
static Poly deepest_drop(const Study *study, const Path *path, const Poly *rank) {
    g_auto(Poly) change = path_change(study->tracer, path, rank);
    Poly drop = poly_constant(poly_constant_term(&change));
    FOR_TERMS (term, &change) {
        if (monomial_degree(term->monomial) != 1 || term->monomial->powers->atom->kind != ATOM_DRAW)
            continue;
        const Draw *draw = tracer_draw(study->tracer, term->monomial->powers->atom);
        bool rising =
            !(scalar_signs(&term->coefficient, study->tracer->program.facts) & SIGN_NEGATIVE);
        poly_addmul(&drop, rising ? &draw->low : &draw->high, &term->coefficient);
    }
    return drop;
}

static bool find_overshoot(Scalar *r, const Study *study, const Poly *rank) {
    for (int slack = 1; slack >= 0; slack--)
        FOR_EACH (const Path, step, study->steps) {
            g_auto(Poly) drop = deepest_drop(study, step, rank);
            scalar_add(r, poly_constant_term(&drop), &SCALAR(slack));
            if (ends_beyond(study, rank, r, SIGN_NOT_NEGATIVE))
                return true;
        }
    return false;
}

void state_bounds(Error **error, const RandomWalk *walk, const Study *study) {
    g_auto(Poly) asked = POLY_ZERO;
    g_auto(Scalar) rate = SCALAR(0), drift = SCALAR(0), overshoot = SCALAR(0), start = SCALAR(0),
                   near = SCALAR(0), far = SCALAR(0);
    if (!walk_sole_reading(&asked, walk) || !steady_drift(&rate, study, &asked) ||
        walk_signs(walk, &rate) != SIGN_POSITIVE)
        return;
    for (guint i = 0; i < study->bounds->len; i++) {
        const Poly *rank = poly_at(study->bounds, i);
        if (!steady_drift(&drift, study, rank) || walk_signs(walk, &drift) != SIGN_NEGATIVE ||
            !ends_beyond(study, rank, &SCALAR(0), SIGN_NOT_POSITIVE) ||
            !find_overshoot(&overshoot, study, rank) || !mean_at_entry(&start, study, rank) ||
            !mean_at_entry(&near, study, &asked))
            continue;
        scalar_div(&rate, &rate, &drift);
        scalar_submul(&near, &rate, &start);
        scalar_set(&far, &near);
        scalar_addmul(&far, &rate, &overshoot);
        g_autoptr(Phrase) phrase =
            phrase_new("it depends on how far the last step overshoots; by Wald's identity the "
                       "mean of %T lies between %S and %S",
                       poly_tree(&asked), &near, &far);
        const Conditions *where = walk->tracer->where;
        for (guint k = 0; k < where->len; k++)
            phrase_append(phrase, "%s %T", k ? "," : " where",
                          condition_tree(condition_at(where, k)));
        g_autofree char *text = phrase_text(phrase);
        fail(error, NO_SPAN, "%s", text);
        error_mark(error, CAUSE_LIMIT);
        return;
    }
}
