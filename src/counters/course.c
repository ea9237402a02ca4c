#include "counters/course.h"

#include "base/each.h"
#include "counters/induction.h"
#include "counters/stretch.h"
#include "model/polarity.h"
#include "model/values.h"
#include "moments/functions.h"
#include "moments/runaway.h"
#include "summation/eventual.h"
#include "syntax/definition.h"

Course *course_new(const Counters *counters, Cache *cache, const Poly *asked,
                   const Provisos *provisos) {
    Course *course = g_new(Course, 1);
    *course = (Course){
        counters,
        cache,
        provisos,
        asked,
        .stop = -1,
        .functions = g_hash_table_new(NULL, NULL),
        .head = reducer_new(range_table_copy(counters->program->head)),
        .states = g_ptr_array_new(),
        .places = g_hash_table_new(NULL, NULL),
        .rows = poly_array_new(0),
        .store = image_store_new(),
        .iterations = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)stretch_free),
        .means = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref)};
    return course;
}

void course_free(Course *course) {
    g_ptr_array_unref(course->states);
    g_hash_table_unref(course->places);
    g_array_unref(course->rows);
    poly_clear(&course->goal);
    poly_clear(&course->guard);
    reducer_free(course->head);
    g_hash_table_unref(course->functions);
    g_hash_table_unref(course->iterations);
    g_hash_table_unref(course->store);
    g_hash_table_unref(course->means);
    g_free(course);
}

static void start_later(Course *course, slong from) {
    course->from = MAX(course->from, from);
}

/* A loop that stands for a counted one makes no iteration beyond its count. */
static Conditions *known_in_body(const Course *course) {
    const Counters *counters = course->counters;
    Conditions *known = provisos_known(course->provisos);
    g_auto(Walk) walk = counters_walk(counters, ANY_STEP, NULL);
    g_auto(Poly) left = walk_value(&walk, &counters->program->left);
    g_auto(Scalar) first = SCALAR(0);
    poly_add_constant(&left, &SCALAR(-1));
    const Scalar *room = poly_constant_term(&left);
    if (poly_is_constant(&left) && scalar_mentions(room, counters->n) &&
        is_rational_in(room, counters->n) && rational_at(&first, room, counters->n, 0)) {
        conditions_add(known, room, SIGN_NOT_NEGATIVE);
        conditions_add(known, &first, SIGN_NOT_NEGATIVE);
    }
    return known;
}

/* Where it fails for all large n, the first of those is among the iterations taken one by one. */
static bool settle(Course *course, const Condition *condition) {
    const Symbol *n = course->counters->n;
    const Conditions *facts = course->provisos->facts;
    if (!scalar_mentions(&condition->value, n))
        return provisos_require(course->provisos, &condition->value, condition->signs);
    g_autoptr(Conditions) known = known_in_body(course);
    slong from = holds_from(&condition->value, condition->signs, n, known)
                     ? holds_from(&condition->value, condition->signs, n, facts)
                     : 0;
    slong broken =
        from < 0 ? holds_from(&condition->value, SIGN_ANY & ~condition->signs, n, facts) : -1;
    start_later(course, from < 0 ? broken + 1 : from);
    return from >= 0;
}

static bool settle_all(Course *course, const Conditions *conditions) {
    bool settled = true;
    for (guint i = 0; i < conditions->len; i++)
        settled &= settle(course, condition_at(conditions, i));
    return settled;
}

/* Under a random guard, a bound may fail only after every run has stopped. */
static void settle_findings(Course *course, const Findings *findings) {
    start_later(course, findings->fault ? findings->from + 2 : findings->from);
    course->alike_from = MAX(course->alike_from, findings->from);
    course->used |= findings->used;
    for (guint i = 0; i < findings->divisors->len; i++) {
        slong from =
            nonzero_from(scalar_at(findings->divisors, i), course->counters->n, course->provisos);
        course->lasting &= from >= 0;
        start_later(course, from);
    }
    course->lasting &= settle_all(course, findings->domains);
    g_autoptr(Conditions) known = known_in_body(course);
    course->unsure |= findings->unsure;
    for (guint i = 0; i < findings->open->len && !course->unsure; i++)
        course->unsure = !stays_nonnegative(poly_at(findings->open, i), course->counters, known);
    for (guint i = 0; i < findings->bounds->len; i++) {
        const Condition *bound = condition_at(findings->bounds, i);
        if (!holds_from(&bound->value, bound->signs, course->counters->n, known))
            continue;
        course->unsure |= course->random_guard || !settle(course, bound);
    }
}

/* Whether m is one comparison of a variable with a number, and the variable keeps one sign. */
static bool counts_down(const Course *course, const Monomial *m) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    if (monomial_degree(m) != 1 || m->powers->atom->kind != ATOM_POSITIVE)
        return false;
    poly_collect(&m->powers->atom->argument, ATOM_VARIABLE, variables);
    g_auto(Poly) alone = variables->len == 1 ? poly_atom(variables->pdata[0]) : POLY_ZERO;
    return alone.length && (program_signs(course->counters->program, &alone, false) &
                            SIGN_NOT_ZERO) != SIGN_NOT_ZERO;
}

/* Comparisons and whole parts that lead to ever new ones make each step dearer than the last. */
static bool check_growth(const Course *course, const Monomial *m, const GPtrArray *ancestors) {
    enum { LONGEST_CHAIN = 3, LONGEST_COUNTDOWN = 12 };
    bool ending = counts_down(course, m);
    FOR_POWERS (power, m)
        if ((power->atom->kind == ATOM_POSITIVE || power->atom->kind == ATOM_FLOOR) &&
            ancestors->len >= (ending ? LONGEST_COUNTDOWN : LONGEST_CHAIN))
            return refuse_function(course->counters->program, power->atom, course->provisos->error);
    return ending || check_runaway(course->cache, m, ancestors, (int)course->states->len * 8,
                                   course->provisos->error);
}

static bool admit(Course *course, const Monomial *m, guint parent, GArray *parents) {
    Error **error = course->provisos->error;
    g_auto(Poly) alone = poly_monomial(m);
    g_autoptr(GPtrArray) ancestors = g_ptr_array_new();
    for (guint i = parent; i; i = g_array_index(parents, guint, i - 1))
        g_ptr_array_add(ancestors, course->states->pdata[i - 1]);
    if (poly_mentions_symbol(&alone, course->counters->n))
        return fail(error, NO_SPAN, "a counter and a random variable stand in one function");
    if (course->states->len >= LIMIT_COUNTED_STATES) {
        fail(error, NO_SPAN, "the system exceeds the limit of %d moments", LIMIT_COUNTED_STATES);
        return error_mark(error, CAUSE_LIMIT);
    }
    if (!check_growth(course, m, ancestors))
        return false;
    g_ptr_array_add(course->states, (void *)m);
    g_array_append_val(parents, parent);
    g_hash_table_insert(course->places, (void *)m, GUINT_TO_POINTER(course->states->len));
    return true;
}

static bool close_over(Course *course, const Stretch *iteration, const BackwardPass *pass) {
    g_autoptr(GArray) parents = g_array_new(false, false, sizeof(guint));
    g_ptr_array_set_size(course->states, 0);
    g_hash_table_remove_all(course->places);
    g_array_set_size(course->rows, 0);
    for (guint i = 0; i <= course->states->len; i++) {
        if (i) {
            poly_array_add(course->rows, POLY_ZERO);
            if (!stretch_take_back(poly_at(course->rows, i - 1), course, iteration,
                                   course->states->pdata[i - 1], ANY_STEP, pass))
                return false;
        }
        const Poly *row = i ? poly_at(course->rows, i - 1) : &course->goal;
        FOR_TERMS (term, row)
            if (!g_hash_table_contains(course->places, term->monomial) &&
                !admit(course, term->monomial, i, parents))
                return false;
    }
    return true;
}

/* An mgf gives every polynomial moment, and a bounded draw has every moment. */
static bool may_diverge(const Course *course, const Stretch *iteration) {
    g_autoptr(GPtrArray) statements = g_ptr_array_new(), polys = g_ptr_array_new();
    bool unbounded = false, functions = poly_has_function(&course->goal);
    statements_flatten(iteration->statements, statements);
    FOR_EACH (const Statement, statement, statements) {
        statement_polys(statement, polys);
        FOR_EACH (const Draw, draw, statement->draws) {
            unbounded |= draw->definition && !(draw->has_low && draw->has_high);
            functions |= draw->definition && !definition_clause(draw->definition, "mgf");
        }
    }
    FOR_EACH (const Poly, poly, polys)
        functions |= poly_has_function(poly);
    return unbounded && functions;
}

/* A factor of mean zero can hide an infinite moment, but not once the means are blurred. */
static bool require_existence(const Course *course, Stretch *iteration) {
    if (!may_diverge(course, iteration))
        return true;
    g_autoptr(Error) error = NULL;
    g_autoptr(Conditions) ignored = conditions_new();
    Provisos provisos = {course->provisos->field, course->provisos->facts, ignored, &error};
    g_autoptr(Course) twin = course_new(course->counters, course->cache, course->asked, &provisos);
    Stretch blurred = *iteration;
    blurred.block = block_new(iteration->statements, false, twin->store, twin->store);
    twin->goal = poly_copy(&course->goal);
    BackwardPass pass = stretch_pass(&blurred, ignored, &error);
    pass.blurs = &(slong){0};
    bool closed = close_over(twin, &blurred, &pass);
    block_free(blurred.block);
    return closed || error->cause != CAUSE_DIVERGENT || error_pass(course->provisos->error, &error);
}

static bool close_from(Course *course, slong least) {
    const Counters *counters = course->counters;
    g_autoptr(GHashTable) store = image_store_new();
    g_autoptr(Conditions) needs = conditions_new();
    poly_replace(&course->goal, poly_copy(course->asked));
    g_autoptr(Stretch) body = stretch_new(course, counters->body, ANY_STEP, NULL, store),
                       ending = stretch_new(course, course_ending(course), ANY_STEP, &course->goal,
                                            store);
    course->lasting = true;
    settle_findings(course, &body->findings);
    settle_findings(course, &ending->findings);
    g_autoptr(Conditions) known = provisos_known(course->provisos);
    for (guint i = 0; i < body->findings.chances->len; i++)
        if (!stays_nonnegative(poly_at(body->findings.chances, i), counters, known))
            return course_fail_threshold(course);
    if (ending->findings.chances->len)
        return course_fail_threshold(course);
    start_later(course, least);
    g_auto(Scalar) room = counter_plus(counters->n, -course->from);
    conditions_add(body->view.facts, &room, SIGN_NOT_NEGATIVE);
    conditions_add(ending->view.facts, &room, SIGN_NOT_NEGATIVE);
    BackwardPass pass = stretch_pass(body, needs, course->provisos->error);
    if (!stretch_take_asked(&course->goal, course, ending, ANY_STEP, &pass) ||
        !close_over(course, body, &pass) || !require_existence(course, body))
        return false;
    course->lasting &= settle_all(course, needs);
    return true;
}

static void pass_poles(Course *course, const Poly *p) {
    const Symbol *n = course->counters->n;
    FOR_TERMS (term, p)
        if (is_rational_in(&term->coefficient, n))
            start_later(course, rational_past_poles(&term->coefficient, n));
}

/* A comparison of a draw with k/n is decided only for n past k, so a later start may help. */
bool course_close(Course *course) {
    enum { LATER_START = 32 };
    Error **error = course->provisos->error;
    BackwardPass pass = cache_pass(course->cache, course->provisos->where, error);
    course->guard = poly_copy(&course->counters->program->guard);
    if (course->random_guard && !cache_reduce(&course->guard, course->cache, &pass))
        return false;
    if (!close_from(course, 1)) {
        if (!course->used || !error || (*error)->cause != CAUSE_OTHER)
            return false;
        g_clear_pointer(error, error_free);
        if (!close_from(course, LATER_START))
            return false;
    }
    for (guint i = 0; i < course->rows->len; i++)
        pass_poles(course, poly_at(course->rows, i));
    pass_poles(course, &course->goal);
    return true;
}
