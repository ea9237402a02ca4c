#include "counters/method.h"

#include "algebra/functions.h"
#include "base/each.h"
#include "counters/domains.h"
#include "counters/solving.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "moments/backward.h"
#include "notation/trees.h"
#include "summation/asymptotics.h"
#include "summation/sequences.h"

/* Up to this horizon, the values are had sooner than a formula. */
enum { NEAR_HORIZON = 12, LARGEST_PROGRAM = 400, EXPLAINED_ROWS = 40 };

typedef struct {
    Counters *counters;
    GHashTable *solutions;
    bool bounded; /* the guard fails after `count` iterations */
    Scalar count;
    bool identities; /* the program has a function with one */
} Knowledge;

static void knowledge_free(void *data) {
    Knowledge *knowledge = data;
    counters_free(knowledge->counters);
    g_hash_table_unref(knowledge->solutions);
    scalar_clear(&knowledge->count);
    g_free(knowledge);
}

static bool has_identity(const Poly *p) {
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    for (AtomKind kind = ATOM_RECIPROCAL; kind <= ATOM_POWER; kind++)
        poly_collect(p, kind, atoms);
    return atoms->len;
}

/* NULL where the method plainly does not apply. */
static const Knowledge *knowledge_of(const Attempt *attempt) {
    const Program *program = attempt->program;
    Knowledge *knowledge = attempt_recall(attempt, "counters");
    if (knowledge || !program->tree->main || program->variables->len > LARGEST_PROGRAM)
        return knowledge;
    knowledge = g_new(Knowledge, 1);
    *knowledge = (Knowledge){counters_find(program), solution_table_new(), .count = SCALAR(0)};
    knowledge->bounded =
        knowledge->counters->guard && counters_bound(&knowledge->count, knowledge->counters);
    g_autoptr(GPtrArray) statements = program_statements(program), polys = g_ptr_array_new();
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        knowledge->identities |= has_identity(poly);
    attempt_remember(attempt, "counters", knowledge, knowledge_free);
    return knowledge;
}

/* The course with its system. Where nothing was gained, the plain method has the better reason. */
static Course *open_course(const Attempt *attempt, const Poly *p, bool at_end) {
    const Knowledge *knowledge = knowledge_of(attempt);
    bool identities = has_identity(p) || (knowledge && knowledge->identities);
    if (!knowledge || !(identities || knowledge->counters->known->len))
        return (Course *)attempt_decline(attempt);
    g_autoptr(Course) course =
        course_new(knowledge->counters, attempt->cache, p, attempt->provisos);
    course->at_end = at_end;
    course->random_guard = knowledge->counters->guard && !knowledge->bounded;
    if (course_close(course))
        return require_domains(course) ? g_steal_pointer(&course) : NULL;
    if (!course->used && (*attempt->provisos->error)->cause < CAUSE_INFINITE)
        error_mark(attempt->provisos->error, CAUSE_UNSUITED);
    return NULL;
}

static GPtrArray *counter_equations(const Counters *counters) {
    GPtrArray *equations = node_array_new();
    for (guint i = 0; i < counters->known->len; i++) {
        const Counter *counter = counter_at(counters, i);
        const Scalar *total = poly_constant_term(&counter->value);
        g_auto(Poly) sum = poly_atom(counter->variable);
        poly_addmul(&sum, &counter->value, &SCALAR(-1));
        poly_add_constant(&sum, total);
        if (!name_is_hidden(counter->variable->name) &&
            (sum.length > 1 || scalar_mentions(total, counters->n)))
            g_ptr_array_add(equations,
                            node_of(NODE_COMPARE, "==", poly_tree(&sum), scalar_tree(total)));
    }
    return equations;
}

static void explain_system(GPtrArray *working, const Course *course) {
    g_autoptr(GPtrArray) equations = counter_equations(course->counters);
    g_autoptr(Node) now = node_name("n"),
                    next = node_of(NODE_SUM, NULL, node_ref(now), node_integer(1));
    FOR_EACH (const Node, equation, equations)
        phrases_add(working, "after n iterations%s, %N = %N",
                    course->random_guard ? " of a run that goes on" : "", equation->children[0],
                    equation->children[1]);
    FOR_EACH (const Monomial, m, course->states) {
        g_auto(Poly) alone = poly_monomial(m);
        if (m && m_index < EXPLAINED_ROWS)
            phrases_add(working, "%T = %T", expectation_tree(&alone, next),
                        expectation_tree(poly_at(course->rows, m_index), now));
    }
    if (course->states->len > EXPLAINED_ROWS)
        phrases_add(working, "and %u more recurrences", course->states->len - EXPLAINED_ROWS);
}

/* The values up to `last`, which stay as they are from there if the loop has stopped. */
static Formula *unroll(Course *course, slong last) {
    if (last > LIMIT_UNROLLED) {
        fail(course->provisos->error, NO_SPAN,
             "this exceeds the limit of %d iterations that are taken one by one", LIMIT_UNROLLED);
        error_mark(course->provisos->error, CAUSE_LIMIT);
        return NULL;
    }
    int start;
    g_autoptr(GArray) values = course_values(&start, course, last + 1);
    if (!values)
        return NULL;
    g_autoptr(Closed) level = closed_rational(course->counters->n, scalar_at(values, last));
    Formula *f = course->stop >= 0 && course->stop <= last ? formula_of_closed(level, values)
                                                           : formula_of_values(g_array_ref(values));
    f->start = start;
    return f;
}

/* As if a guard on a counter never failed. */
static Formula *general_formula(const Attempt *attempt, Course *course) {
    g_auto(Scalar) ignored = SCALAR(0);
    if (course->from > LIMIT_UNROLLED)
        return course_probe(course, course->from - 1) ? unroll(course, course->from) : NULL;
    if (!course_mean(&ignored, course, &POLY_ZERO, course->from))
        return NULL;
    if (course->stop >= 0)
        return unroll(course, course->stop);
    if (!course->lasting) {
        fail(attempt->provisos->error, NO_SPAN,
             "cannot show that each divisor, root and logarithm of a counter stays defined");
        return NULL;
    }
    g_autoptr(GHashTable) solutions = attempt->working
                                          ? solution_table_new()
                                          : g_hash_table_ref(knowledge_of(attempt)->solutions);
    return course_solve(course, solutions, attempt->working);
}

/* Exact up to the horizon, or for every n if that is negative. */
static Formula *formula_until(const Attempt *attempt, Course *course, slong horizon) {
    bool near = horizon >= 0 && horizon <= LIMIT_UNROLLED;
    if (horizon >= 0 && (horizon <= course->from || (horizon <= NEAR_HORIZON && !attempt->working)))
        return unroll(course, horizon);
    Formula *f = general_formula(attempt, course);
    Error **error = attempt->provisos->error;
    if (f || !near || (*error)->cause >= CAUSE_INFINITE)
        return f;
    g_clear_pointer(error, error_free);
    return unroll(course, horizon);
}

static Formula *conclude(const Attempt *attempt, const Course *course, Formula *f) {
    if (f && course->unsure)
        attempt_note_doubts(attempt);
    return f;
}

static Course *explained_course(const Attempt *attempt, const Poly *p, bool at_end) {
    Course *course = open_course(attempt, p, at_end);
    if (course && attempt->working)
        explain_system(attempt->working, course);
    return course;
}

static Formula *mean_at_every(const Attempt *attempt, const Poly *p) {
    g_autoptr(Course) course = explained_course(attempt, p, false);
    return course ? conclude(attempt, course, formula_until(attempt, course, -1)) : NULL;
}

/* The conditions that bound n are about this many iterations. */
static bool require_at_count(const Provisos *provisos, const Symbol *n, const Scalar *count) {
    g_autoptr(Conditions) general = conditions_new();
    conditions_extend(general, provisos->where);
    g_array_set_size(provisos->where, 0);
    for (guint i = 0; i < general->len; i++) {
        Condition *condition = condition_at(general, i);
        if (!scalar_specialise(&condition->value, &condition->value, n, count) ||
            !provisos_require(provisos, &condition->value, condition->signs))
            return fail(provisos->error, NO_SPAN, "a divisor reaches zero before the loop ends");
    }
    return true;
}

static Formula *mean_after(const Attempt *attempt, Course *course, const Scalar *count) {
    slong steps = -1;
    g_auto(Scalar) value = SCALAR(0);
    if (!provisos_require(attempt->provisos, count, SIGN_NOT_NEGATIVE))
        return attempt_decline(attempt);
    if (scalar_get_si(&steps, count, 0, LIMIT_UNROLLED) && steps <= course->from)
        course->stop = steps;
    g_autoptr(Formula) f = formula_until(attempt, course, steps);
    return f && formula_at_scalar(&value, f, count, attempt->provisos) &&
                   require_at_count(attempt->provisos, course->counters->n, count)
               ? formula_constant(&value)
               : NULL;
}

/* A bound that the counter would meet exactly if it were an integer is taken to be one. */
static void take_as_whole(Scalar *count, const Provisos *provisos) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(count);
    FOR_EACH (const Symbol, symbol, symbols) {
        g_auto(Scalar) part = SCALAR(0);
        g_auto(Rational) content = RATIONAL(0);
        if (symbol->kind != SYMBOL_FLOOR)
            continue;
        scalar_content(&content, &part, &symbol->argument);
        if (fmpz_is_one(fmpq_denref(&content)) && scalar_as_symbol(&part))
            conditions_require_integer(provisos->where, provisos->facts, &part);
    }
    g_autoptr(Conditions) known = provisos_known(provisos);
    scalar_resolve(count, known);
}

static Formula *mean_with_bound(const Attempt *attempt, Course *course,
                                const MomentQuestion *question, const Scalar *bound) {
    g_auto(Scalar) count = scalar_copy(bound);
    take_as_whole(&count, attempt->provisos);
    if (!(scalar_signs(&count, attempt->provisos->facts) & SIGN_POSITIVE))
        scalar_clear(&count);
    if (question->when == WHEN_END || question->when == WHEN_LIMIT)
        return mean_after(attempt, course, &count);
    g_auto(Scalar) room = SCALAR(-question->horizon);
    scalar_add(&room, &room, &count);
    if (question->horizon >= 0 && scalar_is_rational(&room) && fmpq_sgn(&room.rational) >= 0)
        return formula_until(attempt, course, question->horizon);
    if (scalar_get_si(&course->stop, &count, 0, WORD_MAX))
        return unroll(course, course->stop);
    fail(attempt->provisos->error, NO_SPAN,
         "the formula changes where n reaches the bound, which depends on the constants");
    error_hint(attempt->provisos->error, "ask 'after', or give the bound a value with 'with'");
    return NULL;
}

Formula *counters_method(const Attempt *attempt, const MomentQuestion *question) {
    const Knowledge *knowledge = knowledge_of(attempt);
    bool lasting = question->when == WHEN_END || question->when == WHEN_LIMIT;
    if (!knowledge || (lasting && !knowledge->counters->guard) ||
        (question->when == WHEN_LIMIT && !knowledge->bounded))
        return attempt_decline(attempt);
    if (lasting && !knowledge->bounded)
        return mean_at_end(attempt, question, mean_at_every, asymptotic_limit);
    g_auto(Poly) p = POLY_ZERO;
    g_autoptr(Course) course = question_poly(&p, attempt, question)
                                   ? explained_course(attempt, &p, question->when == WHEN_END)
                                   : NULL;
    if (!course)
        return NULL;
    return conclude(attempt, course,
                    knowledge->bounded
                        ? mean_with_bound(attempt, course, question, &knowledge->count)
                        : formula_until(attempt, course, question->horizon));
}

/* Remembered, since a sum of many independent parts asks once for each. */
static const GPtrArray *divisors_of(const Attempt *attempt) {
    GPtrArray *divisors = attempt_recall(attempt, "divisors");
    if (divisors)
        return divisors;
    g_autoptr(GPtrArray) statements = g_ptr_array_new(), polys = g_ptr_array_new();
    divisors = g_ptr_array_new();
    statements_flatten(attempt->program->body, statements);
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_collect(poly, ATOM_RECIPROCAL, divisors);
    attempt_remember(attempt, "divisors", divisors, (GDestroyNotify)g_ptr_array_unref);
    return divisors;
}

Formula *counters_glance(const Attempt *attempt, const MomentQuestion *question) {
    const GPtrArray *divisors = divisors_of(attempt);
    const Knowledge *knowledge = divisors->len ? knowledge_of(attempt) : NULL;
    for (guint i = 0; knowledge && i < knowledge->counters->known->len; i++) {
        const Counter *counter = counter_at(knowledge->counters, i);
        FOR_EACH (const Atom, divisor, divisors)
            if (atom_mentions(divisor, counter->variable) &&
                poly_mentions_symbol(&counter->value, knowledge->counters->n))
                return counters_method(attempt, question);
    }
    return attempt_decline(attempt);
}

void counted_system_clear(CountedSystem *system) {
    poly_clear(&system->goal);
    g_clear_pointer(&system->states, g_ptr_array_unref);
    g_clear_pointer(&system->rows, g_array_unref);
    g_clear_pointer(&system->known, g_ptr_array_unref);
}

bool counters_system(CountedSystem *system, const Attempt *attempt, const Poly *p) {
    g_autoptr(Course) course = open_course(attempt, p, false);
    if (course)
        *system = (CountedSystem){poly_copy(&course->goal), g_ptr_array_ref(course->states),
                                  g_array_ref(course->rows), counter_equations(course->counters),
                                  course->from};
    return course;
}
