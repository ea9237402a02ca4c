/* The program is run on a symbolic state. At each loop the paths so far are its entries, and beyond
 * it the variables that it assigns are unknowns.
 *
 * A finite mean time for one loop may grow with the state at its entry, so the sum over all loops
 * is finite only if that state is *tame*: if it has all its moments. */
#include "stopping/judge.h"

#include "base/each.h"
#include "notation/trees.h"
#include "stopping/prover.h"

enum { WIDEST_DRAW = 12, DEEPEST_NESTING = 5, LATE_START = 2 /* iterations */ };

/* What has been found of the loops so far. */
typedef struct {
    Tracer *tracer;
    const Wishes *wishes;
    bool all_stop, all_finite, never, infinite;
    bool rejects, several;
    GHashTable *wild;                       /* the unknowns that may not be tame */
    GPtrArray *proofs, *refutations, *gaps; /* of Phrase */
} Findings;

/* A place in the program. */
typedef struct {
    Findings *findings;
    bool proving;  /* the paths cover every run */
    bool refuting; /* they are those of real runs */
    bool light;    /* each loop around has a tame entry, and a time with all its moments */
    Orders *around;
    int depth;
} Place;

Termination termination_open(void) {
    return (Termination){TRUTH_UNKNOWN, TRUTH_UNKNOWN, phrase_array_new()};
}

void termination_close(Termination *termination) {
    g_clear_pointer(&termination->reasons, g_ptr_array_unref);
}

static bool cross(const Runner *runner, GPtrArray *paths, const Code *loop);

static Runner runner_at(Place *place, Error **error) {
    return (Runner){place->findings->tracer, WIDEST_DRAW, cross, place, error};
}

/* Takes over the phrase. */
static void record(const Findings *findings, GPtrArray *phrases, const Code *loop, Phrase *phrase) {
    g_autoptr(Phrase) own = phrase;
    if (!findings->several)
        phrases_add(phrases, "%P", phrase);
    else if (loop->number)
        phrases_add(phrases, "line %d: %P", loop->number, phrase);
    else
        phrases_add(phrases, "the main loop: %P", phrase);
}

static bool is_tame(const Place *place, const Constraints *known, const Poly *p) {
    const Tracer *tracer = place->findings->tracer;
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            const Atom *atom = power->atom;
            g_auto(Poly) own = poly_atom(atom);
            bool tame = atom->kind == ATOM_DRAW ? tracer_is_plain(tracer, &own)
                        : atom_is_function(atom)
                            ? (atom->kind == ATOM_FLOOR || atom->kind == ATOM_SQRT) &&
                                  is_tame(place, known, &atom->argument)
                        : tracer_index(tracer, atom) < 0
                            ? !g_hash_table_contains(place->findings->wild, atom)
                            : order_is_polynomial(extent_of(place->around, known, &own).most);
            if (!tame && !proves_bounded(tracer, known, &own))
                return false;
        }
    return true;
}

static bool has_tame_entries(const Place *place, const GPtrArray *entries, const Code *loop) {
    const Tracer *tracer = place->findings->tracer;
    g_autoptr(GPtrArray) codes = g_ptr_array_new(), variables = g_ptr_array_new();
    g_ptr_array_add(codes, (void *)loop);
    codes_flatten(loop->body, codes);
    FOR_EACH (const Code, code, codes)
        if (tracer_follows(tracer, code))
            node_add_variables(variables, &tracer->program, code->node);
    FOR_EACH (const Path, entry, entries) {
        g_autoptr(Constraints) known = path_knowledge(entry, NULL);
        FOR_EACH (const Atom, variable, variables)
            if (!is_tame(place, known, poly_at(entry->values, tracer_index(tracer, variable))))
                return false;
    }
    return place->light;
}

static bool has_inner_loop(const Code *loop) {
    g_autoptr(GPtrArray) codes = g_ptr_array_new();
    codes_flatten(loop->body, codes);
    FOR_EACH (const Code, code, codes)
        if (code->kind == CODE_LOOP)
            return true;
    return false;
}

/* Some invariants hold only after the first iterations. */
static Duration find_late_duration(Phrase **why, const Place *quiet, const Study *study) {
    Runner runner = runner_at((Place *)quiet, NULL);
    g_autoptr(GPtrArray) entries = paths_copy(study->entries);
    for (int i = 0; i < LATE_START; i++)
        if (!run_block(&runner, entries, study->code->body) ||
            !run_condition(&runner, entries, study->code->node, NULL))
            return DURATION_UNKNOWN;
    if (!entries->len) {
        *why = phrase_new("the loop makes at most %d iterations", LATE_START);
        return DURATION_UNIFORM;
    }
    g_autoptr(Study) late = study_new(&runner, study->code, entries);
    if (!late || !study_divide(late, NULL))
        return DURATION_UNKNOWN;
    g_auto(Evidence) evidence = evidence_open(late);
    g_auto(Certificate) certificate = {0};
    Duration duration = find_duration(&certificate, &evidence);
    if (!duration)
        return duration;
    g_autoptr(Phrase) phrase = certificate_phrase(&certificate, &evidence);
    *why = phrase_new("after %d iterations, %P", LATE_START, phrase);
    /* The first iterations may have made the state wild. */
    bool tame = true;
    FOR_EACH (const Path, entry, entries)
        for (guint i = 0; i < entry->values->len; i++)
            tame = tame && !poly_has_function(poly_at(entry->values, i)) &&
                   tracer_is_plain(study->tracer, poly_at(entry->values, i));
    return duration == DURATION_UNIFORM || tame ? duration : DURATION_FINITE;
}

static bool refute(const Place *place, const Evidence *evidence, bool lingering) {
    Findings *findings = place->findings;
    g_auto(Certificate) certificate = {0};
    if (!place->refuting || findings->rejects || findings->never ||
        (lingering && findings->infinite) || !find_refutation(&certificate, evidence, lingering))
        return false;
    if (!lingering)
        g_ptr_array_set_size(findings->refutations, 0);
    record(findings, findings->refutations, evidence->study->code,
           certificate_phrase(&certificate, evidence));
    findings->never = !lingering;
    findings->infinite = true;
    return true;
}

static Duration judge_loop(const Place *place, const Place *quiet, const Evidence *evidence) {
    Findings *findings = place->findings;
    const Study *study = evidence->study;
    g_auto(Certificate) certificate = {0};
    Duration duration = find_duration(&certificate, evidence);
    Phrase *why = duration ? certificate_phrase(&certificate, evidence) : NULL;
    if (!duration)
        refute(place, evidence, false);
    if (!duration && !findings->never && !has_inner_loop(study->code))
        duration = find_late_duration(&why, quiet, study);
    if (duration <= DURATION_FINITE)
        refute(place, evidence, true);
    if (duration <= DURATION_FINITE && findings->wishes)
        wishes_add(findings->wishes, study);
    if (place->proving)
        record(findings, duration ? findings->proofs : findings->gaps, study->code,
               duration ? why : shortfall_phrase(evidence));
    else if (why)
        g_array_unref(why);
    return duration;
}

/* Once from any state that the invariant allows, and then along the first iteration. */
static bool judge_inner_loops(const Place *place, const Study *study, Orders *orders, bool light,
                              Error **error) {
    Findings *findings = place->findings;
    Place any = {findings, true, false, light, orders, place->depth + 1};
    Place first = {findings, false, true, false, orders, place->depth + 1};
    Runner runner = runner_at(&any, error), real = runner_at(&first, NULL);
    g_autoptr(GPtrArray) paths = paths_unmoved(study->tracer, study->invariant);
    g_autoptr(GPtrArray) entries = paths_copy(study->entries);
    if (place->proving && !(run_condition(&runner, paths, study->code->node, NULL) &&
                            run_block(&runner, paths, study->code->body)))
        return false;
    if (place->refuting && !findings->all_finite)
        run_block(&real, entries, study->code->body);
    return true;
}

/* Marks the unknowns that stand for the variables after the loop. */
static void mark_wild(const Place *place, const Study *study, Orders *orders,
                      const GPtrArray *exits) {
    g_autoptr(GPtrArray) assigned = tracer_assigned(study->tracer, study->code->body);
    FOR_EACH (const Atom, variable, assigned) {
        int index = tracer_index(study->tracer, variable);
        bool tame = orders;
        FOR_EACH (const Path, step, study->steps) {
            g_autoptr(Constraints) known = path_knowledge(step, study->invariant);
            tame = tame &&
                   order_is_polynomial(extent_of(orders, known, poly_at(step->values, index)).most);
        }
        FOR_EACH (const Path, exit, exits)
            if (!tame)
                g_hash_table_add(
                    place->findings->wild,
                    (void *)poly_at(exit->values, index)->terms->monomial->powers->atom);
    }
}

static bool judge_and_skip(const Place *place, const Place *quiet, Study *study, GPtrArray *paths,
                           Error **error) {
    Findings *findings = place->findings;
    const Code *loop = study->code;
    g_autoptr(Error) problem = NULL;
    if (!study_divide(study, &problem)) {
        if (findings->wishes)
            wishes_add(findings->wishes, study);
        if (!loop->count && !loop->most)
            return error_pass(error, &problem);
        /* Nothing but its count is then used. */
        g_ptr_array_set_size(study->regions, 0);
    }
    g_auto(Evidence) evidence = evidence_open(study);
    Duration duration = problem ? DURATION_LIGHT : judge_loop(place, quiet, &evidence);
    bool tame = place->proving && has_tame_entries(place, study->entries, loop);
    bool light = tame && duration >= DURATION_LIGHT && !problem;
    if (place->proving) {
        findings->all_stop &= duration >= DURATION_FINITE;
        findings->all_finite &=
            duration == DURATION_UNIFORM || (tame && duration >= DURATION_INTEGRABLE);
    }
    if (place->proving && problem)
        record(findings, findings->proofs, loop, phrase_new("the loop is counted"));
    if (has_inner_loop(loop) && !judge_inner_loops(place, study, evidence.likely, light, error))
        return false;
    study_skip(study, paths);
    mark_wild(place, study, light ? evidence.likely : NULL, paths);
    return true;
}

static bool cross(const Runner *runner, GPtrArray *paths, const Code *loop) {
    const Place *place = runner->data;
    Place quiet = {place->findings, .depth = place->depth + 1};
    Runner inner = runner_at(&quiet, runner->error);
    if (place->depth >= DEEPEST_NESTING)
        return fail(runner->error, loop->span, "the nesting of loops exceeds the limit of %d",
                    DEEPEST_NESTING);
    g_autoptr(GPtrArray) skipping = path_array_new();
    if (!run_condition(runner, paths, loop->node, skipping))
        return false;
    g_autoptr(GPtrArray) entries = paths_copy(paths);
    g_autoptr(Study) study = entries->len ? study_new(&inner, loop, entries) : NULL;
    if (entries->len && !study)
        return false;
    if (!study && place->proving)
        record(place->findings, place->findings->proofs, loop,
               phrase_new("the loop is never entered"));
    if (study && !place->proving && !place->refuting)
        study_skip(study, paths);
    else if (study && !judge_and_skip(place, &quiet, study, paths, runner->error))
        return false;
    g_ptr_array_extend_and_steal(paths, g_steal_pointer(&skipping));
    return true;
}

static bool run_program(Findings *findings, Error **error) {
    const Tree *tree = findings->tracer->program.tree;
    g_autoptr(GPtrArray) codes = tree_flatten(tree), outermost = g_ptr_array_new();
    int loops = 0;
    FOR_EACH (const Code, code, codes) {
        findings->rejects |= code->kind == CODE_OBSERVE;
        loops += code->kind == CODE_LOOP;
    }
    findings->several = loops > 1;
    g_ptr_array_extend(outermost, tree->before, NULL, NULL);
    if (tree->main)
        g_ptr_array_add(outermost, tree->main);
    g_ptr_array_extend(outermost, tree->after, NULL, NULL);
    Place place = {findings, true, true, true, NULL, 0};
    Runner runner = runner_at(&place, error);
    g_autoptr(GPtrArray) paths = loops ? paths_at_start(findings->tracer, error) : NULL;
    return !loops || (paths && run_block(&runner, paths, outermost));
}

static void append_phrases(GPtrArray *phrases, const GPtrArray *more) {
    FOR_EACH (Phrase, phrase, more)
        g_ptr_array_add(phrases, g_array_ref(phrase));
}

static Termination conclude(const Findings *findings) {
    Termination verdict = termination_open();
    g_assert(!(findings->all_stop && findings->never));
    g_assert(!(findings->all_finite && findings->infinite));
    verdict.stops = findings->all_stop ? TRUTH_YES : findings->never ? TRUTH_NO : TRUTH_UNKNOWN;
    verdict.finite = findings->all_finite ? TRUTH_YES
                     : findings->infinite ? TRUTH_NO
                                          : TRUTH_UNKNOWN;
    if (!findings->never) {
        append_phrases(verdict.reasons, findings->proofs);
        append_phrases(verdict.reasons, findings->gaps);
    }
    append_phrases(verdict.reasons, findings->refutations);
    if (!verdict.reasons->len)
        phrases_add(verdict.reasons, "%s",
                    findings->several ? "each loop is counted" : "no loop needs more than a count");
    return verdict;
}

Termination judge_program(const Program *program, Conditions *supposed, const Wishes *wishes) {
    g_autoptr(Tracer) tracer = tracer_new(program, NULL, supposed);
    g_autoptr(GHashTable) wild = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) proofs = phrase_array_new(), refutations = phrase_array_new(),
                         gaps = phrase_array_new();
    Findings findings = {tracer, wishes, true, true, .wild = wild, proofs, refutations, gaps};
    g_autoptr(Error) error = NULL;
    if (!run_program(&findings, &error)) {
        findings.all_stop = findings.all_finite = false;
        phrases_add(gaps, "%s", error->message);
    }
    conditions_extend(supposed, tracer->where);
    return conclude(&findings);
}
