/* Sequences as a vector space. */
#include "solve/sequence.h"

static void component_clear(void *data) {
    Component *component = data;
    univariate_clear(&component->factor);
    g_array_unref(component->weights);
}

Sequence *sequence_zero(void) {
    Sequence *s = g_rc_box_new(Sequence);
    s->components = g_array_new(false, false, sizeof(Component));
    g_array_set_clear_func(s->components, component_clear);
    s->corrections = scalar_array_new(0);
    return s;
}

Sequence *sequence_ref(const Sequence *s) {
    return s ? g_rc_box_acquire((Sequence *)s) : NULL;
}

static void sequence_clear(void *data) {
    Sequence *s = data;
    g_array_unref(s->components);
    g_array_unref(s->corrections);
}

void sequence_unref(Sequence *s) {
    if (s)
        g_rc_box_release_full(s, sequence_clear);
}

static void correct(Sequence *r, guint n, const Scalar *change, const Scalar *factor) {
    GArray *corrections = r->corrections;
    while (corrections->len <= n)
        scalar_array_add(corrections, &SCALAR(0));
    scalar_addmul(scalar_at(corrections, n), change, factor);
    while (corrections->len && scalar_is_zero(scalar_at(corrections, corrections->len - 1)))
        g_array_set_size(corrections, corrections->len - 1);
}

void sequence_set_value(Sequence *r, guint n, const Scalar *value) {
    g_auto(Scalar) change = SCALAR(0);
    sequence_value(&change, r, &(fmpz){n});
    scalar_sub(&change, value, &change);
    correct(r, n, &change, &SCALAR(1));
}

static void add_weights(Sequence *r, const Univariate *factor, const GArray *weights,
                        const Scalar *multiple) {
    guint index = 0;
    while (index < r->components->len && !factors_agree(&component_at(r, index)->factor, factor))
        index++;
    if (index == r->components->len)
        g_array_append_vals(r->components,
                            &(Component){univariate_copy(factor), univariate_array_new(0)}, 1);
    GArray *own = component_at(r, index)->weights;
    g_array_set_size(own, MAX(own->len, weights->len));
    for (guint j = 0; j < weights->len; j++)
        univariate_addmul(univariate_at(own, j), univariate_at(weights, j), multiple);
    while (own->len && !univariate_at(own, own->len - 1)->length)
        g_array_set_size(own, own->len - 1);
    if (!own->len)
        g_array_remove_index(r->components, index);
}

static bool has_overlap(const Sequence *s) {
    for (guint i = 0; i < s->components->len; i++)
        for (guint j = 0; component_at(s, i)->factor.length > 2 && j < s->components->len; j++)
            if (i != j && factors_overlap(&component_at(s, i)->factor, &component_at(s, j)->factor))
                return true;
    return false;
}

/* Binet's formula has two components where the recurrence has one: make them meet. */
static void merge_overlaps(Sequence *r) {
    if (!has_overlap(r))
        return;
    g_autoptr(Annihilator) annihilator = annihilator_new();
    sequence_annihilate(annihilator, r);
    annihilator_make_coprime(annihilator);
    g_autoptr(GArray) terms = sequence_terms(r, (guint)annihilator_degree(annihilator));
    g_autoptr(Sequence) merged = sequence_from_terms(annihilator, terms, NULL);
    if (merged) {
        Sequence old = *r;
        *r = *merged;
        *merged = old;
    }
}

void sequence_add_component(Sequence *r, const Univariate *factor, const GArray *weights) {
    add_weights(r, factor, weights, &SCALAR(1));
}

void sequence_addmul(Sequence *r, const Sequence *s, const Scalar *factor) {
    for (guint i = 0; i < s->components->len; i++)
        add_weights(r, &component_at(s, i)->factor, component_at(s, i)->weights, factor);
    for (guint n = 0; n < s->corrections->len; n++)
        correct(r, n, scalar_at(s->corrections, n), factor);
    merge_overlaps(r);
}

Sequence *sequence_scaled(const Sequence *s, const Scalar *factor) {
    Sequence *scaled = sequence_zero();
    sequence_addmul(scaled, s, factor);
    return scaled;
}

Sequence *sequence_formula(const Sequence *s) {
    Sequence *formula = sequence_scaled(s, &SCALAR(1));
    g_array_set_size(formula->corrections, 0);
    return formula;
}

Sequence *sequence_term(const Univariate *polynomial, const Scalar *base) {
    Sequence *s = sequence_zero();
    if (scalar_is_zero(base)) {
        correct(s, 0, univariate_coefficient(polynomial, 0), &SCALAR(1));
        return s;
    }
    g_auto(Univariate) factor = univariate_with_root(base);
    g_autoptr(GArray) weights = univariate_array_new((guint)polynomial->length);
    for (int j = 0; j < polynomial->length; j++)
        *univariate_at(weights, j) = univariate_constant(&polynomial->coefficients[j]);
    sequence_add_component(s, &factor, weights);
    return s;
}

Sequence *sequence_constant(const Scalar *value) {
    g_auto(Univariate) polynomial = univariate_constant(value);
    return sequence_term(&polynomial, &SCALAR(1));
}

bool sequence_is_zero(const Sequence *s) {
    return !s->components->len && !s->corrections->len;
}

void component_get_term(Univariate *polynomial, Scalar *base, const Component *component) {
    scalar_neg(base, &component->factor.coefficients[0]);
    univariate_clear(polynomial);
    for (guint j = component->weights->len; j--;)
        univariate_set_coefficient(polynomial, (int)j,
                                   univariate_coefficient(univariate_at(component->weights, j), 0));
}

bool sequence_get_constant(Scalar *value, const Sequence *s) {
    scalar_clear(value);
    if (s->corrections->len || s->components->len != 1)
        return sequence_is_zero(s);
    const Component *only = component_at(s, 0);
    if (only->factor.length != 2 || only->weights->len != 1 ||
        !scalar_equal(&only->factor.coefficients[0], &SCALAR(-1)))
        return false;
    scalar_set(value, &univariate_at(only->weights, 0)->coefficients[0]);
    return true;
}

void sequence_annihilate(Annihilator *annihilator, const Sequence *s) {
    for (guint i = 0; i < s->components->len; i++)
        annihilator_include(annihilator, &component_at(s, i)->factor,
                            (int)component_at(s, i)->weights->len);
    annihilator_delay(annihilator, (int)s->corrections->len);
}

static void visit_coefficients(const Univariate *u, void (*visit)(const Scalar *, void *),
                               void *data) {
    for (int k = 0; k < u->length; k++)
        visit(&u->coefficients[k], data);
}

void sequence_visit(const Sequence *s, void (*visit)(const Scalar *, void *), void *data) {
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        visit_coefficients(&component->factor, visit, data);
        for (guint j = 0; j < component->weights->len; j++)
            visit_coefficients(univariate_at(component->weights, j), visit, data);
    }
    for (guint n = 0; n < s->corrections->len; n++)
        visit(scalar_at(s->corrections, n), data);
}
