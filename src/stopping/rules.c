#include "stopping/rules.h"

#include "base/each.h"
#include "notation/trees.h"
#include "stopping/prover.h"

enum { MOST_PAIRED = 5, HEAVY = 100 /* so that one rank outweighs the resets of another */ };

static bool differ_by_constant(const Poly *a, const Poly *b) {
    g_auto(Poly) difference = poly_difference(a, b);
    return poly_is_constant(&difference);
}

/* One of each family of bounds that stays above some constant. */
static GArray *simple_ranks(const Study *study) {
    GArray *ranks = poly_array_new(0);
    for (guint i = 0; i < study->bounds->len; i++) {
        const Poly *bound = poly_at(study->bounds, i);
        bool fresh = true;
        for (guint j = 0; fresh && j < i; j++)
            fresh = !differ_by_constant(bound, poly_at(study->bounds, j));
        if (fresh && study_bounds_below(study, bound))
            poly_array_add(ranks, poly_copy(bound));
    }
    return ranks;
}

static GArray *combined_ranks(const GArray *simple) {
    GArray *ranks = poly_array_new(0);
    const slong weights[] = {1, 2, HEAVY};
    guint count = MIN(simple->len, MOST_PAIRED);
    g_auto(Poly) total = POLY_ZERO;
    for (size_t k = 0; k < G_N_ELEMENTS(weights); k++)
        for (guint i = 0; i < count; i++)
            for (guint j = k ? 0 : i; j < count; j++) {
                g_auto(Poly) sum = poly_copy(poly_at(simple, j));
                poly_addmul(&sum, poly_at(simple, i), &SCALAR(weights[k]));
                if (i != j && !differ_by_constant(&sum, &POLY_ZERO))
                    poly_array_add(ranks, poly_take(&sum));
            }
    for (guint i = 0; i < simple->len; i++)
        poly_addmul(&total, poly_at(simple, i), &SCALAR(1));
    if (simple->len > 2)
        poly_array_add(ranks, poly_take(&total));
    return ranks;
}

static void try_ranks(Certificate *found, Duration *best, const Evidence *evidence,
                      const GArray *ranks, Argument last) {
    for (Argument argument = BY_VARIANT; argument <= last; argument++)
        for (guint i = 0; i < ranks->len && *best < DURATION_LIGHT; i++) {
            const Poly *rank = poly_at(ranks, i);
            Duration duration = certificate_duration(evidence, &(Certificate){argument, *rank});
            if (duration <= *best)
                continue;
            *best = duration;
            found->argument = argument;
            poly_replace(&found->rank, poly_copy(rank));
        }
}

Duration find_duration(Certificate *found, const Evidence *evidence) {
    poly_clear(&found->rank);
    found->argument = BY_CHANCE;
    Duration best = certificate_duration(evidence, found);
    if (best)
        return best;
    g_autoptr(GArray) simple = simple_ranks(evidence->study);
    try_ranks(found, &best, evidence, simple, BY_RECURRENCE);
    if (best < DURATION_INTEGRABLE) {
        g_autoptr(GArray) combined = combined_ranks(simple);
        try_ranks(found, &best, evidence, combined, BY_RANKING);
    }
    return best;
}

bool find_refutation(Certificate *found, const Evidence *evidence, bool lingering) {
    const GArray *bounds = evidence->study->bounds;
    poly_clear(&found->rank);
    found->argument = BY_TRAP;
    if (!lingering && certificate_refutes(evidence, found))
        return true;
    found->argument = lingering ? BY_LINGERING : BY_ESCAPE;
    for (guint i = 0; i < bounds->len; i++) {
        poly_replace(&found->rank, poly_copy(poly_at(bounds, i)));
        if (certificate_refutes(evidence, found))
            return true;
    }
    return false;
}

/* The mean change, if it is the same in every region. */
static bool common_drift(Poly *drift, const Study *study, const Poly *rank) {
    g_auto(Poly) own = POLY_ZERO;
    FOR_EACH (const Region, region, study->regions) {
        if (!study_moment(&own, study, region, rank, 1) ||
            (region_index && !poly_equal(&own, drift)))
            return false;
        poly_replace(drift, poly_take(&own));
    }
    return !tracer_has_unknown(study->tracer, drift);
}

static Phrase *name_of(const Poly *rank) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(rank, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        if (name_is_hidden(variable->name))
            return phrase_new("its distance from the end");
    return phrase_new("%T", poly_tree(rank));
}

static Phrase *drift_phrase(const Study *study, const Poly *rank, bool falling) {
    g_auto(Poly) drift = POLY_ZERO;
    const char *verb = falling ? "falls" : "rises";
    if (!common_drift(&drift, study, rank))
        return phrase_new("%s on average in each iteration", verb);
    if (!drift.length)
        return phrase_new("does not change on average");
    poly_scale(&drift, &SCALAR(falling ? -1 : 1));
    return phrase_new("%s by %T on average in each iteration", verb, poly_tree(&drift));
}

static Phrase *stopping_phrase(const Certificate *certificate, const Study *study,
                               const Phrase *rank) {
    g_autoptr(Phrase) drift = drift_phrase(study, &certificate->rank, true);
    bool plain = true;
    FOR_EACH (const Region, region, study->regions)
        plain =
            plain && proves(study->tracer, region->known, &certificate->rank, GOAL_NOT_NEGATIVE);
    const char *floor = plain ? "at least 0" : "bounded below";
    switch (certificate->argument) {
    case BY_VARIANT:
        return phrase_new("%P is bounded until the loop stops, and from every state it falls by "
                          "some fixed amount with some fixed chance",
                          rank);
    case BY_CONFINEMENT:
        return phrase_new("%P is bounded until the loop stops, and its steps do not die out", rank);
    case BY_RANKING:
        return phrase_new("%P %P, and is %s until the loop stops", rank, drift, floor);
    case BY_TREND:
        return phrase_new("%P is %s until the loop stops, but would tend to -inf: it %P, and in "
                          "the end that outweighs chance",
                          rank, floor, drift);
    case BY_LEAPS:
        return phrase_new("%P is %s until the loop stops, and its steps grow exponentially, so a "
                          "few downward ones in a row outweigh all before them",
                          rank, floor);
    default:
        return phrase_new("%P is %s until the loop stops and does not rise on average, so it "
                          "would settle; but its steps do not die out",
                          rank, floor);
    }
}

Phrase *certificate_phrase(const Certificate *certificate, const Evidence *evidence) {
    const Study *study = evidence->study;
    if (certificate->argument == BY_TRAP)
        return phrase_new("once the loop is entered, nothing ends it");
    if (study->code->count || study->code->most)
        return phrase_new("the loop is counted");
    if (certificate->argument == BY_CHANCE)
        return phrase_new("from every state, the next iteration is the last with at least some "
                          "fixed chance");
    g_autoptr(Phrase) rank = name_of(&certificate->rank);
    if (certificate->argument < BY_TRAP)
        return stopping_phrase(certificate, study, rank);
    g_autoptr(Phrase) drift = drift_phrase(study, &certificate->rank, false);
    if (certificate->argument == BY_ESCAPE)
        return phrase_new("the loop stops only if %P comes down to 0, but it %P, in proportion to "
                          "the size of its steps, and so may never return",
                          rank, drift);
    return phrase_new(
        "%P has steps of bounded mean size and does not fall on average, so within a time of "
        "finite mean it cannot be sure to reach its barrier",
        rank);
}

Phrase *shortfall_phrase(const Evidence *evidence) {
    const Study *study = evidence->study;
    g_autoptr(GArray) ranks = simple_ranks(study);
    g_auto(Poly) drift = POLY_ZERO;
    if (!ranks->len)
        return phrase_new("no quantity that the loop compares is proven to be bounded on one side "
                          "while it runs, so none can serve as a rank");
    g_autoptr(Phrase) rank = name_of(poly_at(ranks, 0));
    if (!common_drift(&drift, study, poly_at(ranks, 0)))
        return phrase_new("%P came closest to a rank: it is bounded below, but its mean change is "
                          "not proven to keep one sign",
                          rank);
    bool falls = proves_opposite(study->tracer, study->invariant, &drift, GOAL_NOT_NEGATIVE);
    return phrase_new("%P came closest to a rank: it is bounded below and changes by %T on "
                      "average, but %s",
                      rank, poly_tree(&drift),
                      falls ? "its steps may be too small or too irregular"
                            : "that is not proven to be negative, nor to carry it away");
}

static void wish(Conditions *wishes, const Poly *p, Signs signs) {
    if (poly_is_constant(p) && !scalar_is_numeric(poly_constant_term(p)))
        conditions_add(wishes, poly_constant_term(p), signs);
}

static void wish_whole(Conditions *wishes, const Poly *p) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    g_auto(Scalar) value = SCALAR(0);
    scalar_add_constants(constants, poly_constant_term(p));
    FOR_EACH (const Symbol, constant, constants) {
        scalar_set_symbol(&value, constant);
        conditions_require_integer(wishes, NULL, &value);
    }
}

void wishes_add(const Wishes *wishes, const Study *study) {
    g_autoptr(GArray) ranks = simple_ranks(study);
    g_auto(Poly) drift = POLY_ZERO;
    for (guint i = 0; i < ranks->len; i++)
        FOR_EACH (const Region, region, study->regions)
            if (study_moment(&drift, study, region, poly_at(ranks, i), 1) && drift.length == 1 &&
                !scalar_is_numeric(&drift.terms->coefficient))
                conditions_add(wishes->drifts, &drift.terms->coefficient, SIGN_NEGATIVE);
    FOR_EACH (const Path, step, study->steps) {
        g_auto(Poly) chance = poly_copy(&step->weight);
        if (tracer_mean(&chance, study->tracer, NULL))
            wish(wishes->others, &chance, SIGN_POSITIVE);
        FOR_CONSTRAINTS(condition, step->conditions)
        wish_whole(wishes->others, &condition->value);
    }
    const Path *entry = study->entries->pdata[0];
    FOR_CONSTRAINTS(condition, entry->conditions)
    wish(wishes->others, &condition->value, condition->signs);
    FOR_EACH (const Atom, variable, study->read)
        wish_whole(wishes->others, poly_at(entry->values, tracer_index(study->tracer, variable)));
}
