#include "formula/sections.h"

#include <math.h>

#include "base/each.h"

static int least_multiple(int a, int b) {
    int multiple = a / (int)n_gcd((ulong)a, (ulong)b) * b;
    return multiple <= LIMIT_PERIOD ? multiple : a;
}

static int order_of_angle(const acb_t root) {
    double turns = atan2(arf_get_d(arb_midref(acb_imagref(root)), ARF_RND_NEAR),
                         arf_get_d(arb_midref(acb_realref(root)), ARF_RND_NEAR)) /
                   (2 * G_PI);
    for (int order = 1; order <= LIMIT_PERIOD; order++)
        if (fabs(turns * order - round(turns * order)) < 1e-11)
            return order;
    return 1;
}

static int symbolic_period(const Univariate *factor, const Conditions *facts) {
    ulong spacing = 0;
    for (int k = 1; k < factor->length; k++)
        if (!scalar_is_zero(&factor->coefficients[k]))
            spacing = n_gcd(spacing, (ulong)k);
    bool negative = !(scalar_signs(&factor->coefficients[0], facts) & SIGN_NEGATIVE);
    return (int)spacing * (negative && (int)spacing == factor->length - 1 ? 2 : 1);
}

static int factor_period(const Univariate *factor, const Conditions *facts) {
    if (!univariate_all(factor, scalar_is_numeric))
        return symbolic_period(factor, facts);
    slong degree = factor->length - 1;
    acb_ptr roots = _acb_vec_init(degree);
    univariate_enclose_roots(roots, factor, 2 * FIRST_PRECISION);
    int period = 1;
    for (slong i = 0; i < degree; i++)
        period = least_multiple(period, order_of_angle(roots + i));
    _acb_vec_clear(roots, degree);
    return period;
}

int sequence_period(const Sequence *s, const Conditions *facts) {
    int period = 1;
    for (guint i = 0; i < s->components->len; i++)
        period = least_multiple(period, factor_period(&component_at(s, i)->factor, facts));
    return period;
}

int formula_period(const Formula *f, const Conditions *facts) {
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    int period = 1;
    FOR_EACH (const Sequence, leaf, leaves)
        period = least_multiple(period, sequence_period(leaf, facts));
    return period;
}

/* The polynomial of the roots' step-th powers, from their power sums by Newton's identities. */
static Univariate raise_roots(const Univariate *factor, int step) {
    int degree = factor->length - 1;
    g_autoptr(GArray) weights = univariate_array_new(1);
    univariate_derivative(univariate_at(weights, 0), factor);
    g_autoptr(Sequence) traces = sequence_zero();
    sequence_add_component(traces, factor, weights);
    g_autoptr(GArray) sums = sequence_terms(traces, (guint)(degree * step + 1));
    Univariate raised = UNIVARIATE_ZERO;
    univariate_set_coefficient(&raised, degree, &SCALAR(1));
    for (int k = 1; k <= degree; k++) {
        Scalar *next = &raised.coefficients[degree - k];
        for (int j = 1; j <= k; j++)
            scalar_submul(next, scalar_at(sums, (guint)(j * step)),
                          &raised.coefficients[degree - k + j]);
        scalar_scale(next, next, 1, (ulong)k);
    }
    return raised;
}

Sequence *sequence_section(const Sequence *s, int step, int residue, Error **error) {
    g_autoptr(Annihilator) annihilator = annihilator_new();
    for (guint i = 0; i < s->components->len; i++) {
        g_auto(Univariate) raised = raise_roots(&component_at(s, i)->factor, step);
        g_autoptr(Annihilator) own = annihilator_of(&raised);
        for (guint k = 0; k < own->len; k++)
            annihilator_include(annihilator, &eigenfactor_at(own, k)->factor,
                                (int)component_at(s, i)->weights->len);
    }
    annihilator_make_coprime(annihilator);
    annihilator_delay(annihilator, (int)s->corrections->len);
    guint count = (guint)annihilator_degree(annihilator);
    g_autoptr(GArray) all = sequence_terms(s, count * (guint)step + (guint)residue);
    g_autoptr(GArray) terms = scalar_array_new(0);
    for (guint n = 0; n < count; n++)
        scalar_array_add(terms, scalar_at(all, n * (guint)step + (guint)residue));
    return sequence_from_terms(annihilator, terms, error);
}

static Sequence *map_section(const Sequence *s, const void *data, Error **error) {
    const int *class = data;
    return sequence_section(s, class[0], class[1], error);
}

Formula *formula_section(const Formula *f, int step, int residue, Error **error) {
    g_assert(formula_is_c_finite(f));
    return formula_map(f, map_section, (int[]){step, residue}, error);
}

static bool has_symbols(const Component *component) {
    return univariate_field(&component->factor) ||
           univariate_field(univariate_at(component->weights, component->weights->len - 1));
}

Sequence *sequence_without_idle_roots(const Sequence *s, Error **error) {
    g_autoptr(Annihilator) annihilator = annihilator_new();
    bool split = false;
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        int multiplicity = (int)component->weights->len;
        g_auto(Univariate) idle =
            univariate_copy(univariate_at(component->weights, multiplicity - 1));
        g_auto(Univariate) used = univariate_copy(&component->factor);
        univariate_make_monic(&idle);
        if (idle.length > 1 && has_symbols(component) && factors_overlap(&used, &idle)) {
            univariate_gcd(&idle, &used, &idle);
            univariate_make_monic(&idle);
            univariate_divide(&used, NULL, &used, &idle);
            annihilator_include(annihilator, &idle, multiplicity);
            split = true;
        }
        annihilator_include(annihilator, &used, multiplicity);
    }
    if (!split)
        return sequence_ref(s);
    annihilator_delay(annihilator, (int)s->corrections->len);
    g_autoptr(GArray) terms = sequence_terms(s, (guint)annihilator_degree(annihilator));
    g_autoptr(Sequence) finer = sequence_from_terms(annihilator, terms, error);
    return finer ? sequence_without_idle_roots(finer, error) : NULL;
}
