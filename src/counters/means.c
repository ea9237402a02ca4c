/* The means of a course at single steps: back to what is known already, then forwards. */
#include "algebra/functions.h"
#include "base/progress.h"
#include "counters/induction.h"
#include "counters/stretch.h"

static void scalar_free(void *s) {
    scalar_clear(s);
    g_free(s);
}

static bool report_fault(Course *course, Stretch *iteration, slong step) {
    Error **error = course->provisos->error;
    const Error *fault = iteration->findings.fault;
    fail(error, g_array_index(fault->places, Span, 0), "%s%s in iteration %ld", fault->message,
         iteration->findings.out_of_bounds ? ", which fails" : "", step + 1);
    if (step)
        error_hint(error, "up to there it has values, as with 'at %ld'", step);
    return error_mark(error, CAUSE_INVALID);
}

bool course_probe(Course *course, slong step) {
    g_autoptr(Stretch) iteration =
        stretch_new(course, course->counters->body, step, NULL, course->store);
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

static Stretch *iteration_at(const Course *course, slong step) {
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
            return course_fail_threshold(course);
    return true;
}

/* Checks the iterations before this one in order. A fault is none if every run has stopped. */
static bool reach(Course *course, slong end) {
    for (slong step = g_hash_table_size(course->iterations);
         step < end && (course->stop < 0 || step < course->stop) &&
         !(course->lasting && step >= course->from);
         step++) {
        progress_report("iterations", step);
        g_autoptr(Stretch) iteration =
            stretch_new(course, course->counters->body, step, NULL, course->store);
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
    Stretch *iteration = iteration_at(course, step - 1);
    g_autoptr(Stretch) own = NULL;
    if (!iteration)
        iteration = own =
            stretch_new(course, step ? course->counters->body : course->counters->program->init,
                        step - 1, NULL, course->store);
    BackwardPass pass = stretch_pass(iteration, provisos->where, provisos->error);
    if (step)
        return stretch_take_back(r, course, iteration, m, step - 1, &pass);
    if (iteration->findings.chances->len)
        return course_fail_threshold(course);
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
    g_autoptr(Stretch) ending =
        stretch_new(course, course_ending(course), step, &asked, course->store);
    BackwardPass pass = stretch_pass(ending, course->provisos->where, course->provisos->error);
    *defined = !ending->findings.fault;
    return !*defined || (require_findings(course, &ending->findings) &&
                         stretch_take_asked(&asked, course, ending, step, &pass) &&
                         course_mean(r, course, &asked, step));
}
