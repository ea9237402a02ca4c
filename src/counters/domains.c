#include "counters/domains.h"

#include "base/each.h"
#include "model/polarity.h"

static bool is_counter(const Atom *variable, const Counters *counters) {
    for (guint i = 0; i < counters->known->len; i++)
        if (counter_at(counters, i)->variable == variable)
            return poly_is_constant(&counter_at(counters, i)->value) &&
                   !counter_at(counters, i)->late;
    return false;
}

/* The walk checks a function whose argument it knows. One that only the first iterations meet is
 * known if it holds only counters. */
static bool is_checked(const Atom *function, const Course *course) {
    int met = GPOINTER_TO_INT(g_hash_table_lookup(course->functions, function));
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    poly_collect(&function->argument, ATOM_VARIABLE, atoms);
    poly_collect(&function->argument, ATOM_DRAW, atoms);
    FOR_EACH (const Atom, atom, atoms)
        if (!met && !is_counter(atom, course->counters))
            return false;
    return !(met & MET_UNKNOWN);
}

/* The first function in p that may be undefined; without a statement, between iterations. */
static const Atom *doubtful(const Poly *p, const Statement *statement, const Program *program,
                            const Course *course) {
    g_autoptr(GPtrArray) functions = g_ptr_array_new();
    poly_collect(p, ATOM_SQRT, functions);
    if (statement)
        poly_collect(p, ATOM_RECIPROCAL, functions);
    FOR_EACH (const Atom, function, functions) {
        const Poly *x = &function->argument;
        Signs wrong = function->kind == ATOM_SQRT ? SIGN_NEGATIVE : SIGN_ZERO;
        if ((wrong == SIGN_ZERO && x->length > 1) || is_checked(function, course))
            continue;
        if (wrong &
            (statement ? program_signs_before(program, statement, x)
                       : program_signs(program, x, true) | program_signs(program, x, false)))
            return function;
    }
    return NULL;
}

static bool check(const Poly *p, const GPtrArray *statements, const Program *program,
                  const Course *course, Error **error) {
    const Atom *function = doubtful(p, NULL, program, course);
    Span span = NO_SPAN;
    FOR_EACH (const Statement, statement, statements) {
        g_autoptr(GPtrArray) polys = g_ptr_array_new();
        statement_polys(statement, polys);
        FOR_EACH (const Poly, poly, polys)
            if (!function && (function = doubtful(poly, statement, program, course)))
                span = statement->span;
    }
    if (function)
        fail(error, span, "cannot show that %s",
             function->kind == ATOM_SQRT ? "the argument of a root is never negative"
                                         : "a divisor is never zero");
    return !function || error_mark(error, CAUSE_UNSOLVABLE);
}

bool require_domains(const Course *course) {
    const Poly *p = course->asked;
    const Provisos *provisos = course->provisos;
    const Program *program = course->counters->program;
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new(),
                         polys = g_ptr_array_new(), constants = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(course->cache), variables);
    statements_flatten(history, statements);
    if (check(p, statements, program, course, NULL))
        return true;
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        FOR_TERMS (term, poly)
            scalar_add_constants(constants, &term->coefficient);
    Program hopeful = *program;
    g_autoptr(Conditions) facts = hopeful.facts = conditions_new();
    conditions_extend(facts, program->facts);
    guint known = facts->len;
    FOR_EACH (const Symbol, constant, constants) {
        g_auto(Scalar) value = counter_plus(constant, 0);
        if (scalar_signs(&value, program->facts) == SIGN_ANY)
            conditions_add(facts, &value, SIGN_NOT_NEGATIVE);
    }
    if (!check(p, statements, &hopeful, course, provisos->error))
        return false;
    /* Those that the proof can do without are dropped again. */
    for (guint i = facts->len; i-- > known;) {
        Condition *condition = condition_at(facts, i);
        condition->signs = SIGN_ANY;
        if (check(p, statements, &hopeful, course, NULL))
            continue;
        condition->signs = SIGN_NOT_NEGATIVE;
        provisos_require(provisos, &condition->value, condition->signs);
    }
    return true;
}
