#include "continuous/stepping.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "continuous/method.h"
#include "continuous/probe.h"
#include "formula/terms.h"
#include "integration/forms.h"
#include "moments/existence.h"

typedef struct {
    long computed;
    Cache *cache;
    Probe *probe;
    GArray *functions; /* of Poly: the mean after n iterations, as a function of the start */
    Scalar last;
} Steps;

static void steps_free(void *data) {
    Steps *steps = data;
    probe_free(steps->probe);
    cache_free(steps->cache);
    g_array_unref(steps->functions);
    scalar_clear(&steps->last);
    g_free(steps);
}

/* Writes x < b as 1 - (x > b) where the function is continuous from the left. The same pieces then
 * have the same indicators, and their number grows no faster than that of the thresholds. */
static void face_one_way(Poly *p, Integrator *integrator) {
    g_autoptr(GPtrArray) indicators = g_ptr_array_new();
    g_auto(Scalar) slope = SCALAR(0);
    poly_collect(p, ATOM_POSITIVE, indicators);
    FOR_EACH (const Atom, indicator, indicators) {
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&indicator->argument);
        g_auto(Poly) border = POLY_ZERO, step = poly_partial(p, indicator);
        if (unknowns->len != 1 || integrator_differential(integrator, unknowns->pdata[0]) ||
            !poly_split_linear(&slope, &border, &indicator->argument, unknowns->pdata[0]) ||
            !scalar_equal(&slope, &SCALAR(-1)))
            continue;
        poly_substitute(&step, &step, unknowns->pdata[0], &border);
        if (!pieces_vanish(&step, NULL, integrator))
            continue;
        g_auto(Poly) above = poly_applied(indicator->ring, ATOM_POSITIVE, &indicator->argument, -1),
                     rest = poly_complement(&above);
        poly_substitute(p, p, indicator, &rest);
    }
    pieces_simplify(p, integrator);
}

static void step_back(GArray *functions, Probe *probe, Cache *cache, const Poly *p, slong horizon) {
    g_auto(Poly) function = poly_copy(p);
    if (!cache_reduce(&function, cache, &probe->pass))
        return;
    while (!probe_failed(probe)) {
        poly_array_add(functions, poly_copy(&function));
        if (functions->len > horizon)
            return;
        /* Later iterations seldom have fewer terms. */
        if ((double)probe->integrator->terms +
                (double)function.length * (double)(horizon - functions->len) >
            LIMIT_INTEGRATED_TERMS) {
            fail(&probe->integrator->trouble, NO_SPAN,
                 "integrating %ld iterations one by one exceeds the limit of %d terms",
                 (long)horizon, LIMIT_INTEGRATED_TERMS);
            error_mark(&probe->integrator->trouble, CAUSE_LIMIT);
        }
        probe_through(probe, cache_stages(cache), &function);
        face_one_way(&function, probe->integrator);
    }
}

static bool mean_at_start(Scalar *r, Probe *probe, const Poly *function, Error **error) {
    probe->integrator->pieces = 0;
    g_auto(Poly) mean = probe_mean(probe, probe->init, function);
    if (probe_failed(probe))
        return error_pass(error, &probe->error);
    g_assert(poly_is_constant(&mean));
    scalar_set(r, poly_constant_term(&mean));
    return true;
}

static bool value_at(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    Steps *steps = data;
    if (fmpz_cmp_ui(n, steps->functions->len) >= 0)
        return fail(provisos->error, NO_SPAN, "only the first %u values are known",
                    steps->functions->len);
    if (fmpz_equal_ui(n, steps->functions->len - 1))
        scalar_set(r, &steps->last);
    else if (!mean_at_start(r, steps->probe, poly_at(steps->functions, fmpz_get_si(n)),
                            provisos->error))
        return false;
    conditions_extend(provisos->where, steps->probe->pass.conditions);
    return true;
}

static void visit_last(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    visit(&((Steps *)data)->last, visitor);
}

/* With blurred means, no factor of mean zero hides an infinite moment. */
static bool require_integrable(const Attempt *attempt, const Poly *p, slong horizon) {
    if (divergence_risk(attempt->cache, p) == RISK_NONE)
        return true;
    Cache *twin = cache_blurred(attempt->cache);
    g_autoptr(Probe) probe = probe_new(twin);
    g_autoptr(GArray) functions = poly_array_new(0);
    g_auto(Scalar) ignored = SCALAR(0);
    step_back(functions, probe, twin, p, horizon);
    return mean_at_start(&ignored, probe,
                         functions->len ? poly_at(functions, functions->len - 1) : p,
                         attempt->provisos->error);
}

Formula *mean_by_integrated_steps(const Attempt *attempt, const Poly *p, slong horizon) {
    static const TermsKind STEPPED = {value_at, steps_free, .visit = visit_last};
    Error **error = attempt->provisos->error;
    Program *copy = program_of_tree(attempt->program, tree_copy(attempt->program->tree), error);
    if (!copy)
        return NULL;
    Steps *steps = g_new(Steps, 1);
    *steps = (Steps){0, cache_new(&steps->computed), NULL, poly_array_new(0), SCALAR(0)};
    cache_set_program(steps->cache, copy);
    steps->probe = probe_new(steps->cache);
    g_autoptr(Formula) f = formula_of_terms(terms_new(&STEPPED, steps));
    GArray *functions = steps->functions;
    step_back(functions, steps->probe, steps->cache, p, horizon);
    if (!mean_at_start(&steps->last, steps->probe,
                       functions->len ? poly_at(functions, functions->len - 1) : p, error) ||
        !require_integrable(attempt, p, horizon))
        return NULL;
    conditions_extend(attempt->provisos->where, steps->probe->pass.conditions);
    phrases_add(attempt->working,
                "The question goes back through %ld iterations as a piecewise function of the "
                "state, and each draw is integrated out exactly.",
                (long)horizon);
    return g_steal_pointer(&f);
}
