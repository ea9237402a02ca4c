/* The invariant is the largest set of guessed inequalities that hold on entry and that every step
 * keeps, as in Houdini. */
#include "stopping/study.h"

#include "base/each.h"
#include "stopping/hull.h"
#include "stopping/prover.h"

enum { MOST_BOUNDS = 160 };

static void find_read(Study *study) {
    const Tracer *tracer = study->tracer;
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    FOR_EACH (const Path, step, study->steps) {
        poly_collect(&step->weight, ATOM_VARIABLE, atoms);
        poly_collect(&step->weight, ATOM_DRAW, atoms);
        g_autoptr(Constraints) known = path_knowledge(step, NULL);
        FOR_CONSTRAINTS(constraint, known)
        poly_collect(&constraint->value, ATOM_VARIABLE, atoms);
    }
    node_add_variables(atoms, &tracer->program, study->code->node);
    FOR_EACH (const Atom, atom, atoms) {
        int index = tracer_index(tracer, atom);
        const Draw *draw = atom->kind == ATOM_DRAW ? tracer_draw(tracer, atom) : NULL;
        for (guint i = 0; draw && i < draw->arguments->len; i++) {
            poly_collect(poly_at(draw->arguments, i), ATOM_VARIABLE, atoms);
            poly_collect(poly_at(draw->arguments, i), ATOM_DRAW, atoms);
        }
        if (index < 0)
            continue;
        g_ptr_array_add(study->read, (void *)atom);
        FOR_EACH (const Path, step, study->steps) {
            poly_collect(poly_at(step->values, index), ATOM_VARIABLE, atoms);
            poly_collect(poly_at(step->values, index), ATOM_DRAW, atoms);
        }
    }
}

/* Adds p + offset and its opposite. */
static void add_bound(Study *study, const Poly *p, slong offset) {
    if (poly_is_constant(p) || poly_has_kind(p, ATOM_DRAW) || study->bounds->len >= MOST_BOUNDS ||
        tracer_has_unknown(study->tracer, p))
        return;
    g_auto(Poly) bound = poly_copy(p);
    poly_add_constant(&bound, &SCALAR(offset));
    for (guint i = 0; i < study->bounds->len; i++)
        if (poly_equal(poly_at(study->bounds, i), &bound))
            return;
    poly_array_add(study->bounds, poly_copy(&bound));
    poly_array_add(study->bounds, poly_negated(&bound));
}

static void add_thresholds(Study *study, const Constraints *constraints, slong offset) {
    FOR_CONSTRAINTS(constraint, constraints)
    if (constraint->signs != SIGN_ANY)
        add_bound(study, &constraint->value, offset);
}

/* Where p starts, and how far beyond 0 one step can take it. */
static void add_extremes(Study *study, const Poly *p) {
    for (int stepping = 0; stepping < 2; stepping++) {
        const GPtrArray *paths = stepping ? study->steps : study->entries;
        FOR_EACH (const Path, path, paths) {
            g_auto(Poly) value = (stepping ? path_change : path_value)(study->tracer, path, p);
            g_auto(Poly) bound = poly_difference(p, &value);
            if (path_index < 4 && poly_is_constant(&value))
                add_bound(study, &bound, 0);
        }
    }
}

static void guess_bounds(Study *study) {
    FOR_EACH (const Path, step, study->steps)
        add_thresholds(study, step->conditions, 0);
    FOR_EACH (const Atom, variable, study->read) {
        g_auto(Poly) own = poly_atom(variable);
        add_bound(study, &own, 0);
    }
    for (guint i = 0, count = study->bounds->len; i < count; i += 2) {
        g_auto(Poly) bound = poly_copy(poly_at(study->bounds, i));
        add_extremes(study, &bound);
    }
    FOR_EACH (const Path, entry, study->entries)
        add_thresholds(study, entry->facts, 0);
    FOR_EACH (const Path, step, study->steps) {
        add_thresholds(study, step->conditions, 1);
        add_thresholds(study, step->conditions, -1);
    }
}

static bool holds_after(const Study *study, const GPtrArray *paths, const Constraints *before,
                        const Constraint *claim) {
    FOR_EACH (const Path, path, paths) {
        g_autoptr(Constraints) known = path_knowledge(path, before);
        g_auto(Poly) value = path_value(study->tracer, path, &claim->value);
        if (!(claim->whole ? proves_whole(study->tracer, known, &value)
                           : proves_signs(study->tracer, known, &value, claim->signs)))
            return false;
    }
    return true;
}

/* Unlike Constraints, guesses about one value stay apart. */
static GArray *guesses_after(const Study *study, const GPtrArray *paths, const Constraints *before,
                             const GPtrArray *variables) {
    GArray *guesses = constraints_new();
    FOR_EACH (const Atom, variable, variables) {
        Constraint guess = {poly_atom(variable), SIGN_ANY, true};
        if (holds_after(study, paths, before, &guess))
            g_array_append_val(guesses, guess);
        else
            poly_clear(&guess.value);
    }
    for (guint i = 0; i < study->bounds->len; i++)
        for (int strict = 0; strict < 2; strict++) {
            Constraint guess = {*poly_at(study->bounds, i),
                                strict ? SIGN_POSITIVE : SIGN_NOT_NEGATIVE, false};
            if (!holds_after(study, paths, before, &guess))
                break;
            guess.value = poly_copy(&guess.value);
            g_array_append_val(guesses, guess);
        }
    return guesses;
}

static Constraints *linear_equations(const Study *study) {
    const Tracer *tracer = study->tracer;
    g_autoptr(GArray) values = hull_of(tracer, tracer->variables, study->entries, study->steps);
    Constraints *equations = constraints_new();
    FOR_EACH (const Atom, variable, tracer->variables) {
        g_auto(Poly) own = poly_atom(variable);
        poly_addmul(&own, poly_at(values, variable_index), &SCALAR(-1));
        if (own.length)
            constraints_add(equations, &own, SIGN_ZERO);
    }
    return equations;
}

static void find_invariant(Study *study) {
    g_autoptr(Constraints) equations = linear_equations(study);
    g_autoptr(GArray) guesses = guesses_after(study, study->entries, NULL, study->read);
    for (bool settled = false; !settled;) {
        g_clear_pointer(&study->invariant, g_array_unref);
        study->invariant = constraints_join(equations, guesses);
        settled = true;
        for (guint i = guesses->len; i--;)
            if (!holds_after(study, study->onward, study->invariant,
                             &g_array_index(guesses, Constraint, i))) {
                g_array_remove_index(guesses, i);
                settled = false;
            }
    }
}

static void drop_impossible(const Study *study, GPtrArray *paths) {
    for (guint i = paths->len; i--;) {
        g_autoptr(Constraints) known = path_knowledge(paths->pdata[i], study->invariant);
        if (proves(study->tracer, known, &POLY_ZERO, GOAL_POSITIVE))
            g_ptr_array_remove_index(paths, i);
    }
}

Study *study_new(const Runner *runner, const Code *loop, GPtrArray *entries) {
    g_autoptr(Study) study = g_new(Study, 1);
    *study = (Study){runner->tracer,
                     loop,
                     g_ptr_array_ref(entries),
                     paths_unmoved(runner->tracer, NULL),
                     .leaving = path_array_new(),
                     .read = g_ptr_array_new(),
                     .bounds = poly_array_new(0)};
    if (!run_condition(runner, study->steps, loop->node, NULL) ||
        !run_block(runner, study->steps, loop->body))
        return NULL;
    study->onward = paths_copy(study->steps);
    if (!run_condition(runner, study->onward, loop->node, study->leaving))
        return NULL;
    find_read(study);
    guess_bounds(study);
    find_invariant(study);
    drop_impossible(study, study->steps);
    drop_impossible(study, study->leaving);
    return g_steal_pointer(&study);
}

void study_free(Study *study) {
    GPtrArray *arrays[] = {study->entries, study->steps, study->onward,
                           study->leaving, study->read,  study->regions};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_clear_pointer(&arrays[i], g_ptr_array_unref);
    g_clear_pointer(&study->invariant, g_array_unref);
    g_array_unref(study->bounds);
    g_free(study);
}

static void region_free(void *data) {
    Region *region = data;
    g_array_unref(region->known);
    g_ptr_array_unref(region->paths);
    g_free(region);
}

static bool has_random_fact(const Path *path) {
    FOR_CONSTRAINTS(fact, path->facts)
    if (poly_has_kind(&fact->value, ATOM_DRAW))
        return true;
    return false;
}

static void add_region(Study *study, const Constraints *known, GPtrArray *paths) {
    Region region = {constraints_join(known, NULL), g_ptr_array_ref(paths)};
    /* After a comparison of draws, facts may hold only if it comes out one way. */
    FOR_EACH (const Path, path, paths)
        if (!has_random_fact(path))
            constraints_extend(region.known, path->facts);
    g_ptr_array_add(study->regions, g_memdup2(&region, sizeof region));
}

/* Whether the path is ruled out. If that is open, `*open` becomes a condition that decides. */
static bool is_excluded(const Study *study, const Constraints *known, const Path *path,
                        const Constraint **open) {
    const Constraint *own = NULL;
    FOR_CONSTRAINTS(condition, path->conditions) {
        if (proves_signs(study->tracer, known, &condition->value, condition->signs))
            continue;
        if (proves_signs(study->tracer, known, &condition->value, SIGN_ANY & ~condition->signs))
            return true;
        own = own ? own : condition;
    }
    *open = *open ? *open : own;
    return false;
}

static bool divide(Study *study, const Constraints *known, const GPtrArray *candidates) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    const Constraint *open = NULL;
    FOR_EACH (Path, path, candidates)
        if (!is_excluded(study, known, path, &open))
            g_ptr_array_add(paths, path);
    if (!open && paths->len)
        add_region(study, known, paths);
    if (!open)
        return study->regions->len <= LIMIT_REGIONS;
    Signs rest = SIGN_ANY & ~open->signs;
    Signs parts[] = {open->signs, rest == SIGN_NOT_ZERO ? SIGN_NEGATIVE : rest,
                     rest == SIGN_NOT_ZERO ? SIGN_POSITIVE : 0};
    for (size_t i = 0; i < G_N_ELEMENTS(parts) && parts[i]; i++) {
        g_autoptr(Constraints) narrower = constraints_join(known, NULL);
        constraints_add(narrower, &open->value, parts[i]);
        if (constraints_look_up(narrower, &open->value) &&
            !proves(study->tracer, narrower, &POLY_ZERO, GOAL_POSITIVE) &&
            !divide(study, narrower, paths))
            return false;
    }
    return true;
}

/* The compiler has seen to those that are constant. */
static bool has_sound_weights(const Study *study, const Region *region) {
    FOR_EACH (const Path, path, region->paths) {
        g_auto(Poly) weight = path_plain_weight(path);
        g_autoptr(Constraints) known = path_knowledge(path, region->known);
        if (!poly_is_constant(&weight) && !proves(study->tracer, known, &weight, GOAL_NOT_NEGATIVE))
            return false;
    }
    return true;
}

bool study_divide(Study *study, Error **error) {
    study->regions = g_ptr_array_new_with_free_func(region_free);
    if (!divide(study, study->invariant, study->steps))
        return fail(error, study->code->span,
                    "the comparisons of one iteration exceed the limit of %d joint outcomes",
                    LIMIT_REGIONS);
    FOR_EACH (const Region, region, study->regions)
        if (!has_sound_weights(study, region))
            return fail(error, study->code->span,
                        "a probability depends on the state, and is not proven to lie in [0, 1]");
    return true;
}

bool path_is_entangled(const Tracer *tracer, const Path *path, const Poly *p) {
    bool unknown = tracer_has_unknown(tracer, p) || tracer_has_unknown(tracer, &path->weight);
    FOR_CONSTRAINTS(condition, path->conditions)
    unknown = unknown || tracer_has_unknown(tracer, &condition->value);
    return unknown && (poly_has_kind(p, ATOM_DRAW) || poly_has_kind(&path->weight, ATOM_DRAW));
}

bool study_path_moment(Poly *r, const Study *study, const Path *path, const Poly *p, int power) {
    g_auto(Poly) change = path_change(study->tracer, path, p);
    if (!poly_pow_fits(&change, power))
        return false;
    poly_pow(&change, &change, power);
    return !path_is_entangled(study->tracer, path, &change) &&
           path_mean(r, study->tracer, path, &change, NULL);
}

bool study_moment(Poly *r, const Study *study, const Region *region, const Poly *p, int power) {
    g_auto(Poly) part = POLY_ZERO;
    poly_clear(r);
    FOR_EACH (const Path, path, region->paths) {
        if (!study_path_moment(&part, study, path, p, power))
            return false;
        poly_addmul(r, &part, &SCALAR(1));
    }
    return true;
}

/* The signs that a step can give to the change of the variable. */
static Signs direction_of(const Study *study, const Atom *variable) {
    Signs signs = SIGN_ZERO;
    g_auto(Poly) own = poly_atom(variable);
    FOR_EACH (const Path, step, study->steps) {
        g_autoptr(Constraints) known = path_knowledge(step, study->invariant);
        g_auto(Poly) change = path_change(study->tracer, step, &own);
        signs |= proves(study->tracer, known, &change, GOAL_NOT_NEGATIVE) ? 0 : SIGN_NEGATIVE;
        signs |=
            proves_opposite(study->tracer, known, &change, GOAL_NOT_NEGATIVE) ? 0 : SIGN_POSITIVE;
    }
    return signs;
}

void study_skip(const Study *study, GPtrArray *entries) {
    Tracer *tracer = study->tracer;
    g_autoptr(GPtrArray) assigned = tracer_assigned(tracer, study->code->body);
    g_autoptr(GArray) finally = guesses_after(study, study->leaving, study->invariant, assigned);
    if (!study->leaving->len)
        g_ptr_array_set_size(entries, 0);
    FOR_EACH (const Atom, variable, assigned) {
        Signs direction = direction_of(study, variable);
        FOR_EACH (Path, path, entries) {
            Poly *value = poly_at(path->values, tracer_index(tracer, variable));
            Poly unknown = poly_atom(tracer_unknown(tracer));
            g_auto(Poly) change = poly_difference(&unknown, value);
            if (direction != SIGN_ANY)
                constraints_add(path->facts, &change, direction);
            poly_replace(value, unknown);
        }
    }
    FOR_EACH (Path, path, entries)
        FOR_CONSTRAINTS(fact, finally) {
            g_auto(Poly) value = path_value(tracer, path, &fact->value);
            if (fact->whole)
                constraints_add_whole(path->facts, value.terms->monomial->powers->atom);
            else if (tracer_has_unknown(tracer, &value))
                constraints_add(path->facts, &value, fact->signs);
        }
}
