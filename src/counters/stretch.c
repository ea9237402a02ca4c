#include "counters/stretch.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "counters/identities.h"
#include "model/polarity.h"

void stretch_free(Stretch *iteration) {
    block_free(iteration->block);
    g_ptr_array_unref(iteration->statements);
    g_array_unref(iteration->view.facts);
    findings_clear(&iteration->findings);
    g_free(iteration);
}

Stretch *stretch_new(const Course *course, const GPtrArray *block, slong step, Poly *asked,
                     GHashTable *store) {
    const Counters *counters = course->counters;
    Stretch *iteration = g_new(Stretch, 1);
    *iteration = (Stretch){*counters->program, .findings = findings_none()};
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

BackwardPass stretch_pass(Stretch *iteration, Conditions *conditions, Error **error) {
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

bool stretch_take_back(Poly *r, const Course *course, const Stretch *iteration, const Monomial *m,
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

bool stretch_take_asked(Poly *asked, const Course *course, const Stretch *ending, slong step,
                        const BackwardPass *pass) {
    if (!pre_expectation(asked, ending->block, pass, NULL))
        return false;
    if (!course->random_guard)
        counters_eliminate(asked, course->counters, step);
    return simplify(asked, course, pass);
}

const GPtrArray *course_ending(const Course *course) {
    return course->at_end ? course->counters->program->final : NULL;
}

bool course_fail_threshold(const Course *course) {
    return fail(course->provisos->error, NO_SPAN,
                "cannot show that a threshold stays between the ends of its uniform draw");
}
