#include "stopping/course.h"

#include "base/each.h"
#include "stopping/prover.h"

enum { WIDEST_DRAW = 12 };

bool walk_suppose(RandomWalk *walk, const Scalar *value, Signs signs) {
    Tracer *tracer = walk->tracer;
    bool possible = conditions_require(tracer->where, tracer->program.facts, value, signs);
    conditions_extend(tracer->program.facts, tracer->where);
    return possible;
}

static void suppose_whole(Tracer *tracer, const Poly *p) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    g_auto(Scalar) value = SCALAR(0);
    if (scalar_is_polynomial(poly_constant_term(p)))
        scalar_add_constants(constants, poly_constant_term(p));
    FOR_EACH (const Symbol, constant, constants) {
        scalar_set_symbol(&value, constant);
        conditions_require_integer(tracer->where, tracer->program.facts, &value);
    }
    conditions_extend(tracer->program.facts, tracer->where);
}

/* A factor of a whole weight that is a probability is taken not to be 0. */
static void suppose_possible(RandomWalk *walk, const Poly *weight) {
    g_auto(Scalar) content = SCALAR(0);
    FOR_TERMS (term, weight)
        scalar_gcd(&content, &content, &term->coefficient);
    scalar_numerator(&content, &content);
    Signs signs = scalar_signs(&content, walk->tracer->program.facts);
    if (signs == SIGN_NOT_NEGATIVE || signs == SIGN_NOT_POSITIVE)
        walk_suppose(walk, &content, signs & SIGN_NOT_ZERO);
}

static GPtrArray *enter(RandomWalk *walk, const Runner *runner, bool whole) {
    Tracer *tracer = walk->tracer;
    g_autoptr(GPtrArray) entries = paths_copy(walk->entries), compared = g_ptr_array_new();
    g_autoptr(GPtrArray) guarded = paths_unmoved(tracer, NULL);
    if (entries->len != 1 ||
        !run_condition(runner, guarded, tracer->program.tree->main->node, NULL) ||
        !run_condition(runner, entries, tracer->program.tree->main->node, NULL) || !entries->len)
        return NULL;
    g_ptr_array_set_size(entries, 1);
    Path *entry = entries->pdata[0];
    FOR_CONSTRAINTS(condition, entry->conditions)
    if (!poly_is_constant(&condition->value) ||
        !walk_suppose(walk, poly_constant_term(&condition->value), condition->signs))
        return NULL;
    g_array_set_size(entry->conditions, 0);
    FOR_EACH (const Path, path, guarded)
        FOR_CONSTRAINTS(condition, path->conditions) {
            poly_collect(&condition->value, ATOM_VARIABLE, compared);
            if (whole)
                suppose_whole(tracer, &condition->value);
        }
    FOR_EACH (const Atom, variable, compared)
        if (whole)
            suppose_whole(tracer, poly_at(entry->values, tracer_index(tracer, variable)));
    return poly_is_constant(&entry->weight) && scalar_is_one(poly_constant_term(&entry->weight))
               ? g_steal_pointer(&entries)
               : NULL;
}

Study *walk_study(RandomWalk *walk, bool whole) {
    const Program *program = &walk->tracer->program;
    Runner runner = {walk->tracer, WIDEST_DRAW, NULL, NULL, NULL};
    g_autoptr(GPtrArray) entries =
        walk->ends && !program->evidence ? enter(walk, &runner, whole) : NULL;
    if (!entries)
        return NULL;
    FOR_EACH (const Path, step, walk->steps)
        suppose_possible(walk, &step->weight);
    g_autoptr(Study) study = study_new(&runner, program->tree->main, entries);
    return study && study->leaving->len && study_divide(study, NULL) ? g_steal_pointer(&study)
                                                                     : NULL;
}

bool walk_sole_reading(Poly *asked, const RandomWalk *walk) {
    FOR_EACH (const Path, reading, walk->readings) {
        const Poly *value = poly_at(reading->values, reading->values->len - 1);
        if (poly_has_kind(value, ATOM_DRAW) || (reading_index && !poly_equal(asked, value)))
            return false;
        poly_replace(asked, poly_copy(value));
    }
    return true;
}

static Truth is_read(const Tracer *tracer, const Constraints *known, const Path *leaving,
                     const Path *reading) {
    Truth truth = TRUTH_YES;
    FOR_CONSTRAINTS(condition, reading->conditions) {
        g_auto(Poly) value = path_value(tracer, leaving, &condition->value);
        if (proves_signs(tracer, known, &value, condition->signs))
            continue;
        if (proves_signs(tracer, known, &value, SIGN_ANY & ~condition->signs))
            return TRUTH_NO;
        truth = TRUTH_UNKNOWN;
    }
    return truth;
}

bool reading_after(Poly *r, const RandomWalk *walk, const Study *study, const Path *leaving) {
    Tracer *tracer = walk->tracer;
    g_autoptr(Constraints) known = path_knowledge(leaving, study->invariant);
    g_auto(Poly) mean = POLY_ZERO, sum = POLY_ZERO, common = POLY_ZERO;
    bool decided = true, alike = true, first = true;
    FOR_EACH (const Path, reading, walk->readings) {
        const Poly *value = poly_at(reading->values, reading->values->len - 1);
        Truth truth = is_read(tracer, known, leaving, reading);
        if (truth == TRUTH_NO)
            continue;
        if (!tracer_is_plain(tracer, value) || !path_mean(&mean, tracer, reading, value, NULL))
            return false;
        /* It does not matter which of several ways out of the guard is taken, if all read alike. */
        alike = alike && poly_is_constant(&reading->weight) &&
                scalar_is_one(poly_constant_term(&reading->weight)) &&
                (first || poly_equal(&common, &mean));
        decided = decided && truth == TRUTH_YES;
        poly_addmul(&sum, &mean, &SCALAR(1));
        poly_replace(&common, poly_take(&mean));
        first = false;
    }
    poly_replace(r, path_value(tracer, leaving, decided ? &sum : &common));
    return decided || alike;
}

const Poly *barrier_hit(const Study *study, const Path *leaving) {
    g_autoptr(Constraints) known = path_knowledge(leaving, study->invariant);
    for (guint i = 0; i < study->bounds->len; i += 2) {
        const Poly *bound = poly_at(study->bounds, i);
        bool linear = !poly_has_function(bound);
        FOR_TERMS (term, bound)
            linear = linear && (!term->monomial || (monomial_degree(term->monomial) == 1 &&
                                                    scalar_is_rational(&term->coefficient)));
        g_auto(Poly) next = path_value(study->tracer, leaving, bound);
        if (linear && next.length && proves_signs(study->tracer, known, &next, SIGN_ZERO))
            return bound;
    }
    return NULL;
}

bool mean_at_entry(Scalar *r, const Study *study, const Poly *p) {
    const Path *entry = study->entries->pdata[0];
    g_auto(Poly) first = path_value(study->tracer, entry, p);
    bool known = tracer_is_plain(study->tracer, &first) && tracer_mean(&first, study->tracer, NULL);
    scalar_set(r, poly_constant_term(&first));
    return known && poly_is_constant(&first);
}
