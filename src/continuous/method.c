#include "continuous/method.h"

#include "base/each.h"
#include "continuous/extremes.h"
#include "continuous/gaussian.h"
#include "continuous/renewal.h"
#include "continuous/stepping.h"
#include "moments/carried.h"

typedef Formula *(*Structure)(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon);

static bool has_functions(const Program *program, const Poly *p) {
    g_autoptr(GPtrArray) statements = program_statements(program), polys = g_ptr_array_new();
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        if (poly_has_function(poly))
            return true;
    return poly_has_function(p);
}

/* Whether a continuous value is asked about, or read in a later iteration than its own. */
static bool carries_continuous_value(const Program *program, const Poly *p) {
    g_autoptr(GPtrArray) continuous = continuous_variables(program);
    const GPtrArray *blocks[] = {program->body, program->final};
    FOR_EACH (const Atom, variable, continuous) {
        if (poly_mentions(p, variable))
            return true;
        for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++)
            FOR_EACH (const Statement, statement, blocks[i]) {
                if (g_ptr_array_find(statement->reads, variable, NULL))
                    return true;
                if (g_ptr_array_find(statement->targets, variable, NULL) && statement->values)
                    break;
            }
    }
    return false;
}

/* What the probe has assumed counts only on success, and its error only if it names a limit. */
static Formula *try_structure(Structure solve, const Attempt *attempt, const Poly *p, slong horizon,
                              Error **error) {
    g_autoptr(Probe) probe = probe_new(attempt->cache);
    Attempt own = *attempt;
    g_autoptr(GPtrArray) working = own.working = attempt->working ? phrase_array_new() : NULL;
    g_autoptr(Formula) f = solve(probe, &own, p, horizon);
    if (probe_failed(probe)) {
        if (probe->error->cause == CAUSE_LIMIT)
            error_pass(error, &probe->error);
        return NULL;
    }
    if (f)
        conditions_extend(attempt->provisos->where, probe->pass.conditions);
    if (f && working)
        g_ptr_array_extend_and_steal(attempt->working, g_steal_pointer(&working));
    return g_steal_pointer(&f);
}

Formula *continuous_method(const Attempt *attempt, const MomentQuestion *question) {
    const Program *program = attempt->program;
    if (!program->tree->main || question->when == WHEN_LIMIT ||
        !(statements_have_density(program->body) || statements_have_density(program->init)))
        return attempt_decline(attempt);
    g_auto(Poly) p = POLY_ZERO;
    if (!question_poly(&p, attempt, question))
        return NULL;
    if (!has_functions(program, &p) || !carries_continuous_value(program, &p) ||
        attempt_pass(attempt).program->fault)
        return attempt_decline(attempt);
    if (question->when == WHEN_END)
        return try_structure(mean_at_passage, attempt, &p, -1, attempt->provisos->error);
    slong horizon = question->when == WHEN_UNTIL ? question->horizon : -1;
    Formula *f = try_structure(mean_of_extremes, attempt, &p, horizon, NULL);
    if (!f)
        f = try_structure(mean_of_gaussian, attempt, &p, horizon, NULL);
    return f || horizon < 0 ? f : mean_by_integrated_steps(attempt, &p, horizon);
}
