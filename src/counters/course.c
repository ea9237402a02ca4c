#include "counters/course.h"

#include "algebra/functions.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "base/progress.h"
#include "counters/identities.h"
#include "counters/induction.h"
#include "model/polarity.h"
#include "model/values.h"
#include "moments/functions.h"
#include "moments/runaway.h"
#include "summation/eventual.h"
#include "syntax/definition.h"

struct Iteration {
    Program view; /* the program, with the facts about n */
    Findings findings;
    GPtrArray *statements;
    Block *block;
    bool used_facts;
};

static void iteration_free(void *data) {
    Iteration *iteration = data;
    block_free(iteration->block);
    g_ptr_array_unref(iteration->statements);
    g_array_unref(iteration->view.facts);
    findings_clear(&iteration->findings);
    g_free(iteration);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Iteration, iteration_free)

static void scalar_free(void *s) {
    scalar_clear(s);
    g_free(s);
}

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
        .iterations = g_hash_table_new_full(NULL, NULL, NULL, iteration_free),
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

/* With `asked`, it takes that through the block too. */
static Iteration *iteration_new(const Course *course, const GPtrArray *block, slong step,
                                Poly *asked, GHashTable *store) {
    const Counters *counters = course->counters;
    Iteration *iteration = g_new(Iteration, 1);
    *iteration = (Iteration){*counters->program, .findings = findings_none()};
    iteration->findings.functions = course->functions;
    iteration->view.facts = conditions_new();
    conditions_extend(iteration->view.facts, counters->program->facts);
    bool informed = block != counters->program->init && !(asked && course->random_guard);
    g_auto(Walk) walk = informed ? counters_walk(counters, step, &iteration->findings)
                                 : walk_start(counters->program, &iteration->findings);
    iteration->statements = walk_block(&walk, block);
    iteration->block = block_new(iteration->statements, false, store, store);
    if (asked)
        poly_replace(asked, walk_resolve(&walk, asked, NO_SPAN));
    return iteration;
}

static BackwardPass pass_of(Iteration *iteration, Conditions *conditions, Error **error) {
    return (BackwardPass){&iteration->view, conditions, &iteration->used_facts, error,
                          .rewrite = apply_identities};
}

/* A comparison that goes one way between all iterations ends the chain from x > 3 to x > 2. */
static bool simplify(Poly *p, const Course *course, const BackwardPass *pass) {
    const Program *program = course->counters->program;
    g_autoptr(GPtrArray) comparisons = g_ptr_array_new();
    poly_collect(p, ATOM_POSITIVE, comparisons);
    FOR_EACH (const Atom, comparison, comparisons) {
        Signs signs = program_signs(program, &comparison->argument, true) |
                      program_signs(program, &comparison->argument, false);
        g_auto(Poly) outcome = poly_constant(&SCALAR(signs == SIGN_POSITIVE));
        if (signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE))
            poly_substitute(p, p, comparison, &outcome);
    }
    return reduce(p, course->head, pass);
}

/* E[m] after the iteration, in terms of the means before it. */
static bool take_back(Poly *r, const Course *course, const Iteration *iteration, const Monomial *m,
                      slong step, const BackwardPass *pass) {
    poly_replace(r, poly_monomial(m));
    if (!pre_expectation(r, iteration->block, pass, NULL))
        return false;
    counters_eliminate(r, course->counters, step);
    if (course->random_guard) {
        g_auto(Poly) same = poly_monomial(m);
        poly_addmul(r, &same, &SCALAR(-1));
        poly_mul(r, r, &course->guard);
        poly_addmul(r, &same, &SCALAR(1));
    }
    return simplify(r, course, pass);
}

static bool take_asked_back(Poly *asked, const Course *course, const Iteration *ending, slong step,
                            const BackwardPass *pass) {
    if (!pre_expectation(asked, ending->block, pass, NULL))
        return false;
    if (!course->random_guard)
        counters_eliminate(asked, course->counters, step);
    return simplify(asked, course, pass);
}

static const GPtrArray *ending_of(const Course *course) {
    return course->at_end ? course->counters->program->final : NULL;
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

static bool fail_threshold(const Course *course) {
    return fail(course->provisos->error, NO_SPAN,
                "cannot show that a threshold stays between the ends of its uniform draw");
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

static bool close_over(Course *course, const Iteration *iteration, const BackwardPass *pass) {
    g_autoptr(GArray) parents = g_array_new(false, false, sizeof(guint));
    g_ptr_array_set_size(course->states, 0);
    g_hash_table_remove_all(course->places);
    g_array_set_size(course->rows, 0);
    for (guint i = 0; i <= course->states->len; i++) {
        if (i) {
            poly_array_add(course->rows, POLY_ZERO);
            if (!take_back(poly_at(course->rows, i - 1), course, iteration,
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
static bool may_diverge(const Course *course, const Iteration *iteration) {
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
static bool require_existence(const Course *course, Iteration *iteration) {
    if (!may_diverge(course, iteration))
        return true;
    g_autoptr(Error) error = NULL;
    g_autoptr(Conditions) ignored = conditions_new();
    Provisos provisos = {course->provisos->field, course->provisos->facts, ignored, &error};
    g_autoptr(Course) twin = course_new(course->counters, course->cache, course->asked, &provisos);
    Iteration blurred = *iteration;
    blurred.block = block_new(iteration->statements, false, twin->store, twin->store);
    twin->goal = poly_copy(&course->goal);
    BackwardPass pass = pass_of(&blurred, ignored, &error);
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
    g_autoptr(Iteration) body = iteration_new(course, counters->body, ANY_STEP, NULL, store),
                         ending = iteration_new(course, ending_of(course), ANY_STEP, &course->goal,
                                                store);
    course->lasting = true;
    settle_findings(course, &body->findings);
    settle_findings(course, &ending->findings);
    g_autoptr(Conditions) known = provisos_known(course->provisos);
    for (guint i = 0; i < body->findings.chances->len; i++)
        if (!stays_nonnegative(poly_at(body->findings.chances, i), counters, known))
            return fail_threshold(course);
    if (ending->findings.chances->len)
        return fail_threshold(course);
    start_later(course, least);
    g_auto(Scalar) room = counter_plus(counters->n, -course->from);
    conditions_add(body->view.facts, &room, SIGN_NOT_NEGATIVE);
    conditions_add(ending->view.facts, &room, SIGN_NOT_NEGATIVE);
    BackwardPass pass = pass_of(body, needs, course->provisos->error);
    if (!take_asked_back(&course->goal, course, ending, ANY_STEP, &pass) ||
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

static bool report_fault(Course *course, Iteration *iteration, slong step) {
    Error **error = course->provisos->error;
    const Error *fault = iteration->findings.fault;
    fail(error, g_array_index(fault->places, Span, 0), "%s%s in iteration %ld", fault->message,
         iteration->findings.out_of_bounds ? ", which fails" : "", step + 1);
    if (step)
        error_hint(error, "up to there it has values, as with 'at %ld'", step);
    return error_mark(error, CAUSE_INVALID);
}

bool course_probe(Course *course, slong step) {
    g_autoptr(Iteration) iteration =
        iteration_new(course, course->counters->body, step, NULL, course->store);
    return !iteration->findings.fault || course->random_guard ||
           report_fault(course, iteration, step);
}

static bool require_findings(const Course *course, const Findings *findings) {
    for (guint i = 0; i < findings->divisors->len; i++)
        provisos_require_divisor(course->provisos, scalar_at(findings->divisors, i));
    for (guint i = 0; i < findings->domains->len; i++)
        if (!provisos_require(course->provisos, &condition_at(findings->domains, i)->value,
                              condition_at(findings->domains, i)->signs))
            return fail(course->provisos->error, NO_SPAN, "a root or a logarithm may be undefined");
    return true;
}

static Iteration *iteration_at(const Course *course, slong step) {
    return g_hash_table_lookup(course->iterations, GSIZE_TO_POINTER(step));
}

static bool is_general(const Course *course, const Monomial *m, slong step) {
    return course->lasting && step >= course->from && g_hash_table_contains(course->places, m);
}

/* The proof by induction covers the iterations that are alike, but for a late counter's start. */
static bool check_chances(const Course *course, const GArray *chances, slong step) {
    g_autoptr(Conditions) known = provisos_known(course->provisos);
    for (guint i = 0; i < chances->len; i++)
        if (step ? step < course->alike_from
                 : !starts_nonnegative(poly_at(chances, i), course->counters, known))
            return fail_threshold(course);
    return true;
}

/* Checks the iterations before this one in order. A fault is none if every run has stopped. */
static bool reach(Course *course, slong end) {
    for (slong step = g_hash_table_size(course->iterations);
         step < end && (course->stop < 0 || step < course->stop) &&
         !(course->lasting && step >= course->from);
         step++) {
        progress_report("iterations", step);
        g_autoptr(Iteration) iteration =
            iteration_new(course, course->counters->body, step, NULL, course->store);
        g_auto(Scalar) going = SCALAR(1);
        if (iteration->findings.fault && course->random_guard &&
            !course_mean(&going, course, &course->guard, step))
            return false;
        if (scalar_is_zero(&going))
            course->stop = step;
        else if (iteration->findings.fault)
            return report_fault(course, iteration, step);
        if (!require_findings(course, &iteration->findings) ||
            !check_chances(course, iteration->findings.chances, step))
            return false;
        course->unsure |= iteration->findings.unsure ||
                          (iteration->findings.open->len && step < course->alike_from);
        g_hash_table_insert(course->iterations, GSIZE_TO_POINTER(step),
                            g_steal_pointer(&iteration));
    }
    return true;
}

static bool general_row(Poly *r, const Course *course, const Monomial *m, slong step) {
    g_auto(Scalar) coefficient = SCALAR(0);
    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(course->places, m));
    FOR_TERMS (term, poly_at(course->rows, place - 1)) {
        if (!scalar_specialise(&coefficient, &term->coefficient, course->counters->n,
                               &SCALAR(step)))
            return fail(course->provisos->error, NO_SPAN, "a coefficient is undefined at n = %ld",
                        step);
        poly_push(r, term->monomial, &coefficient);
    }
    poly_settle(r);
    return true;
}

/* E[m] after so many iterations, in terms of the means one earlier; at the start, as a constant. */
static bool row_before(Poly *r, Course *course, const Monomial *m, slong step) {
    const Provisos *provisos = course->provisos;
    if (step && is_general(course, m, step - 1))
        return general_row(r, course, m, step - 1);
    Iteration *iteration = iteration_at(course, step - 1);
    g_autoptr(Iteration) own = NULL;
    if (!iteration)
        iteration = own =
            iteration_new(course, step ? course->counters->body : course->counters->program->init,
                          step - 1, NULL, course->store);
    BackwardPass pass = pass_of(iteration, provisos->where, provisos->error);
    if (step)
        return take_back(r, course, iteration, m, step - 1, &pass);
    if (iteration->findings.chances->len)
        return fail_threshold(course);
    *r = poly_monomial(m);
    return require_findings(course, &iteration->findings) &&
           pre_expectation(r, iteration->block, &pass, NULL) && reduce(r, course->head, &pass);
}

static GHashTable *means_at(const Course *course, slong step) {
    GHashTable *means = g_hash_table_lookup(course->means, GSIZE_TO_POINTER(step));
    if (!means) {
        means = g_hash_table_new_full(NULL, NULL, NULL, scalar_free);
        g_hash_table_insert(course->means, GSIZE_TO_POINTER(step), means);
        g_hash_table_insert(means, NULL, g_memdup2(&SCALAR(1), sizeof(Scalar)));
    }
    return means;
}

static void combine_means(Scalar *r, const Poly *p, GHashTable *means) {
    scalar_clear(r);
    FOR_TERMS (term, p)
        scalar_addmul(r, &term->coefficient, g_hash_table_lookup(means, term->monomial));
}

/* A mean that waits for those of one iteration earlier. */
typedef struct {
    slong step;
    Poly row;
    Scalar *value;
    const Monomial *monomial;
} Pending;

static void pending_clear(void *data) {
    poly_clear(&((Pending *)data)->row);
}

static bool add_pending(GArray *queue, Course *course, const Poly *p, slong step) {
    GHashTable *means = means_at(course, step);
    FOR_TERMS (term, p) {
        if (g_hash_table_contains(means, term->monomial))
            continue;
        if (g_hash_table_size(means) > LIMIT_COUNTED_STATES)
            return fail(course->provisos->error, NO_SPAN,
                        "the first iterations exceed the limit of %d moments",
                        LIMIT_COUNTED_STATES);
        Pending pending = {step, POLY_ZERO, g_memdup2(&SCALAR(0), sizeof(Scalar)), term->monomial};
        g_hash_table_insert(means, (void *)term->monomial, pending.value);
        bool found = row_before(&pending.row, course, term->monomial, step);
        g_array_append_val(queue, pending);
        if (!found)
            return false;
    }
    return true;
}

bool course_mean(Scalar *r, Course *course, const Poly *p, slong step) {
    if (!reach(course, step))
        return false;
    step = course->stop < 0 ? step : MIN(step, course->stop);
    g_autoptr(GArray) queue = g_array_new(false, false, sizeof(Pending));
    g_array_set_clear_func(queue, pending_clear);
    bool found = add_pending(queue, course, p, step);
    for (guint i = 0; found && i < queue->len; i++) {
        Pending pending = g_array_index(queue, Pending, i);
        found = pending.step ? add_pending(queue, course, &pending.row, pending.step - 1)
                             : poly_is_constant(&pending.row) ||
                                   fail(course->provisos->error, NO_SPAN,
                                        "a function of the initial values may be undefined");
    }
    for (guint i = queue->len; i--;) {
        const Pending *pending = &g_array_index(queue, Pending, i);
        if (found)
            combine_means(pending->value, &pending->row, means_at(course, pending->step - 1));
        else
            g_hash_table_remove(means_at(course, pending->step), pending->monomial);
    }
    if (found)
        combine_means(r, p, means_at(course, step));
    return found;
}

bool course_value(Scalar *r, bool *defined, Course *course, slong step) {
    if (!reach(course, step))
        return false;
    step = course->stop < 0 ? step : MIN(step, course->stop);
    g_auto(Poly) asked = poly_copy(course->asked);
    g_autoptr(Iteration) ending =
        iteration_new(course, ending_of(course), step, &asked, course->store);
    BackwardPass pass = pass_of(ending, course->provisos->where, course->provisos->error);
    *defined = !ending->findings.fault;
    return !*defined || (require_findings(course, &ending->findings) &&
                         take_asked_back(&asked, course, ending, step, &pass) &&
                         course_mean(r, course, &asked, step));
}
