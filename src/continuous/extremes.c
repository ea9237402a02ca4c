#include "continuous/extremes.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "continuous/powers.h"
#include "formula/value.h"
#include "integration/forms.h"
#include "moments/backward.h"
#include "notation/trees.h"
#include "summation/sequences.h"

static Formula *with_start(const Closed *form, const Poly *p, Probe *probe) {
    g_auto(Poly) start = probe_mean(probe, probe->init, p);
    g_autoptr(GArray) first = scalar_array_new(0);
    scalar_array_add(first, poly_constant_term(&start));
    return formula_of_closed(form, first);
}

static void explain(GPtrArray *working, const Maximum *maximum, const GArray *stretches,
                    const Probe *probe) {
    g_auto(Poly) t = poly_atom(ring_variable(probe->ring, "t")), shown = POLY_ZERO,
                 position = poly_atom(maximum->variable);
    poly_scale(&position, &SCALAR(maximum->direction));
    if (working)
        phrases_add(working,
                    "%T is the greatest of its start and of n independent draws. So it is below t "
                    "with the chance S(t)*F(t)^n:",
                    poly_tree(&position));
    for (guint i = 0; working && i < stretches->len; i++) {
        const Stretch *stretch = stretch_at(stretches, i);
        Node *range = node_name("t"), *parts[2];
        if (stretch->bounded[0])
            range = node_of(NODE_COMPARE, "<", scalar_tree(&stretch->ends[0]), range);
        else if (stretch->bounded[1])
            range = node_of(NODE_COMPARE, "<", range, scalar_tree(&stretch->ends[1]));
        for (int k = 0; k < 2; k++) {
            poly_substitute(&shown, k ? &stretch->step : &stretch->start, probe->mark, &t);
            parts[k] = poly_tree(&shown);
        }
        phrases_add(working, "  %s %T, S(t) = %T and F(t) = %T", i > 1 ? "then for" : "for", range,
                    parts[0], parts[1]);
    }
}

static Formula *mean_of_maximum(const Maximum *maximum, const Poly *p, slong horizon, Probe *probe,
                                const Attempt *attempt) {
    g_autoptr(GArray) stretches = maximum_stretches(maximum, p, probe);
    g_autoptr(Closed) form =
        stretches ? closed_mean_of_maximum(stretches, probe->mark, probe->integrator) : NULL;
    if (!form && (!stretches || horizon < 0))
        return NULL;
    explain(attempt->working, maximum, stretches, probe);
    if (form)
        return with_start(form, p, probe);
    g_autoptr(Formula) f = terms_of_maximum(g_steal_pointer(&stretches), probe->mark);
    g_auto(Scalar) last = SCALAR(0);
    g_auto(Integer) n = 0;
    fmpz_set_si(&n, horizon);
    Provisos provisos = {attempt->provisos->field, attempt->provisos->facts, probe->pass.conditions,
                         NULL};
    return formula_value(&last, f, &n, &provisos) ? g_steal_pointer(&f) : NULL;
}

/* Whether the counter grows by the gain exactly when the maximum rises, as far as its powers up to
 * the degree can tell. */
static bool counts_records(const Atom *counter, int degree, const Scalar *gain,
                           const Maximum *maximum, Probe *probe) {
    g_auto(Poly) position = poly_atom(maximum->variable), stays = POLY_ZERO,
                 below = maximum_below(maximum, probe), raised = poly_atom(counter);
    poly_scale(&position, &SCALAR(maximum->direction));
    poly_substitute(&stays, &maximum->step, probe->mark, &position);
    poly_add_constant(&raised, gain);
    g_auto(Poly) rises = poly_minus(&maximum->step, &stays);
    for (int k = 1; k <= degree; k++) {
        g_auto(Poly) test = poly_copy(&below), expected = POLY_ZERO,
                     power = poly_monomial(monomial_power(counter, k));
        poly_mul(&test, &test, &power);
        poly_mul(&expected, &power, &stays);
        poly_pow(&power, &raised, k);
        poly_add_product(&expected, &power, &rises);
        poly_mul(&expected, &expected, &below);
        g_auto(Poly) found = probe_mean(probe, probe->body, &test),
                     gap = poly_minus(&found, &expected);
        if (!pieces_vanish(&gap, NULL, probe->integrator))
            return false;
    }
    return true;
}

/* 0 if the start is below every draw, 1 if it is such a draw itself, and else -1. Also -1 if two
 * draws can be equal. */
static int draws_at_start(const Maximum *maximum, Probe *probe) {
    g_autoptr(GArray) stretches = maximum_stretches(maximum, &POLY_ZERO, probe);
    bool is_below = true, is_draw = true;
    for (guint i = 0; i < stretches->len; i++) {
        const Stretch *stretch = stretch_at(stretches, i);
        g_auto(Poly) above = poly_complement(&stretch->start);
        is_below &= !stretch->step.length || !above.length;
        is_draw &= poly_equal(&stretch->start, &stretch->step);
        g_auto(Poly) jump = i ? poly_minus(&stretch->step, &(stretch - 1)->step) : POLY_ZERO;
        g_auto(Scalar) height =
            value_at_point(&jump, probe->mark, &stretch->ends[0], probe->integrator);
        if (scalar_vanishes(&height) != TRUTH_YES)
            return -1;
    }
    return is_below ? 0 : is_draw ? 1 : -1;
}

/* The cumulants of a flip with the chance q are polynomials in q, each q*(1 - q) times the
 * derivative of the one before. The i-th draw is a record with the chance 1/i, independently. */
static GPtrArray *record_cumulants(const Symbol *n, int degree, int offset) {
    GPtrArray *cumulants = closed_array_new();
    g_autoptr(GPtrArray) harmonics = closed_array_new();
    g_auto(Univariate) cumulant = univariate_with_root(&SCALAR(0)),
                       variance = univariate_copy(&cumulant);
    univariate_set_coefficient(&variance, 2, &SCALAR(-1));
    for (int order = 1; order <= degree; order++) {
        Closed *sum = closed_zero(n);
        g_ptr_array_add(harmonics, closed_harmonic_from(n, order, offset));
        FOR_EACH (const Closed, harmonic, harmonics)
            closed_addmul(sum, harmonic,
                          univariate_coefficient(&cumulant, (int)harmonic_index + 1));
        g_ptr_array_add(cumulants, sum);
        univariate_derivative(&cumulant, &cumulant);
        univariate_mul(&cumulant, &cumulant, &variance);
    }
    return cumulants;
}

/* The counter's one start, and what it gains from a maximum below all draws. */
static bool get_counting(Scalar *start, Scalar *gain, const Atom *counter, const Maximum *maximum,
                         Probe *probe) {
    g_auto(Poly) alone = poly_atom(counter), first = probe_mean(probe, probe->init, &alone),
                 square = poly_minus(&alone, &first), next = probe_mean(probe, probe->body, &alone);
    poly_mul(&square, &square, &square);
    g_auto(Poly) variance = probe_mean(probe, probe->init, &square),
                 stays = poly_atom(maximum->variable), change = poly_minus(&next, &alone);
    poly_scale(&stays, &SCALAR(maximum->direction));
    poly_substitute(&stays, &maximum->step, probe->mark, &stays);
    poly_replace(&stays, poly_complement(&stays));
    maximum_look_from_below(&stays, maximum, probe->integrator);
    maximum_look_from_below(&change, maximum, probe->integrator);
    if (variance.length || !stays.length || !change.length)
        return false;
    scalar_set(start, poly_constant_term(&first));
    scalar_div(gain, &change.terms->coefficient, &stays.terms->coefficient);
    return true;
}

static Formula *mean_of_records(const Atom *counter, const Maximum *maximum, const Poly *p,
                                Probe *probe, const Attempt *attempt) {
    g_auto(Scalar) start = SCALAR(0), gain = SCALAR(0);
    int offset = draws_at_start(maximum, probe), degree = 0;
    FOR_TERMS (term, p)
        degree = MAX(degree, monomial_degree(term->monomial));
    if (offset < 0 || poly_has_function(p) ||
        !get_counting(&start, &gain, counter, maximum, probe) ||
        !counts_records(counter, degree, &gain, maximum, probe))
        return NULL;
    const Symbol *n = counter_symbol(ring_field(probe->ring));
    g_auto(Poly) asked = poly_atom(counter);
    poly_scale(&asked, &gain);
    poly_add_constant(&asked, &start);
    poly_substitute(&asked, p, counter, &asked);
    g_autoptr(GPtrArray) cumulants = record_cumulants(n, degree, offset),
                         moments = moments_from_cumulants(n, cumulants);
    g_autoptr(Closed) sum = closed_zero(n);
    FOR_TERMS (term, &asked)
        closed_addmul(sum, moments->pdata[monomial_degree(term->monomial)], &term->coefficient);
    phrases_add(attempt->working,
                "%s counts the records of %s. The i-th of independent draws without ties is one "
                "with the chance 1/i, whatever the others are.",
                counter->name, maximum->variable->name);
    return formula_of_closed(sum, NULL);
}

/* For a function of one variable. */
static Formula *mean_of_part(const Atom *variable, const Poly *p, slong horizon, Probe *probe,
                             const Attempt *attempt) {
    g_autoptr(GPtrArray) compared = compared_variables(probe->pass.program);
    g_auto(Maximum) maximum = {0};
    if (g_ptr_array_find(compared, variable, NULL))
        return maximum_find(&maximum, variable, probe)
                   ? mean_of_maximum(&maximum, p, horizon, probe, attempt)
                   : NULL;
    g_auto(Poly) alone = poly_atom(variable), next = probe_mean(probe, probe->body, &alone);
    g_autoptr(GPtrArray) read = poly_unknowns(&next);
    g_ptr_array_remove(read, (void *)variable);
    return read->len == 1 && g_ptr_array_find(compared, read->pdata[0], NULL) &&
                   maximum_find(&maximum, read->pdata[0], probe)
               ? mean_of_records(variable, &maximum, p, probe, attempt)
               : NULL;
}

/* Moves out of p the terms that mention this variable and no other. */
static Poly take_part(Poly *p, const Atom *variable) {
    Poly parts[2] = {POLY_ZERO, POLY_ZERO};
    FOR_TERMS (term, p) {
        g_auto(Poly) alone = poly_monomial(term->monomial);
        g_autoptr(GPtrArray) unknowns = poly_unknowns(&alone);
        poly_push(&parts[unknowns->len == 1 && unknowns->pdata[0] == variable], term->monomial,
                  &term->coefficient);
    }
    poly_replace(p, parts[0]);
    return parts[1];
}

Formula *mean_of_extremes(Probe *probe, const Attempt *attempt, const Poly *p, slong horizon) {
    if (!probe_never_stops(probe))
        return NULL;
    g_auto(Poly) left = poly_copy(p), rest = POLY_ZERO;
    g_autoptr(GPtrArray) variables = poly_unknowns(p), parts = formula_array_new();
    FOR_EACH (const Atom, variable, variables) {
        g_auto(Poly) part = take_part(&left, variable);
        Formula *f = part.length ? mean_of_part(variable, &part, horizon, probe, attempt) : NULL;
        if (f)
            g_ptr_array_add(parts, f);
        else
            poly_addmul(&rest, &part, &SCALAR(1));
    }
    poly_addmul(&rest, &left, &SCALAR(1));
    Provisos provisos = {attempt->provisos->field, attempt->provisos->facts, probe->pass.conditions,
                         NULL};
    Attempt quiet = *attempt;
    quiet.provisos = &provisos;
    Formula *others = parts->len ? closed_form_of(&quiet, &rest) : NULL;
    return others ? formula_add(formula_combine(FORMULA_SUM, g_steal_pointer(&parts)), others)
                  : NULL;
}
