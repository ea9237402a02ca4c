#include "formula/terms.h"

Terms *terms_new(const TermsKind *kind, void *data) {
    Terms terms = {kind, data, 0, NULL};
    return g_rc_box_dup(sizeof terms, &terms);
}

Terms *terms_shift(const Terms *terms, int offset) {
    Terms shifted = {terms->kind, terms->data, terms->offset + offset,
                     g_rc_box_acquire((Terms *)terms)};
    return g_rc_box_dup(sizeof shifted, &shifted);
}

static void terms_clear(void *data) {
    Terms *terms = data;
    if (terms->origin)
        terms_unref(terms->origin);
    else
        terms->kind->release(terms->data);
}

void terms_unref(Terms *terms) {
    if (terms)
        g_rc_box_release_full(terms, terms_clear);
}

static Integer index_of(const Terms *terms, const fmpz *n) {
    Integer index = 0;
    fmpz_add_si(&index, n, terms->offset);
    return index;
}

bool terms_value(Scalar *r, const Terms *terms, const fmpz *n, const Provisos *provisos) {
    g_auto(Integer) index = index_of(terms, n);
    if (fmpz_sgn(&index) < 0)
        return fail(provisos->error, NO_SPAN, "this has no value before n = %d", -terms->offset);
    return terms->kind->value(r, terms->data, &index, provisos);
}

bool terms_fit(const Terms *terms, const fmpz *n) {
    g_auto(Integer) index = index_of(terms, n);
    return !terms->kind->fits || terms->kind->fits(terms->data, &index);
}

void terms_enclose(acb_t r, const Terms *terms, const fmpz *n, slong precision) {
    g_auto(Integer) index = index_of(terms, n);
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(Conditions) none = conditions_new(), ignored = conditions_new();
    if (terms->kind->enclose && fmpz_sgn(&index) >= 0)
        terms->kind->enclose(r, terms->data, &index, precision);
    else if (terms_value(&value, terms, n, &(Provisos){NULL, none, ignored, NULL}))
        scalar_enclose(r, &value, precision);
    else
        acb_indeterminate(r);
}

static bool listed_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    GArray *values = data;
    if (fmpz_cmp_ui(n, values->len) >= 0)
        return fail(provisos->error, NO_SPAN, "only the first %u values are known", values->len);
    scalar_set(r, scalar_at(values, fmpz_get_si(n)));
    return true;
}

static void listed_release(void *data) {
    g_array_unref(data);
}

/* The last value alone: a start that the loop overwrites is no constant of the later terms. */
static void listed_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    GArray *values = data;
    if (values->len)
        visit(scalar_at(values, values->len - 1), visitor);
}

Formula *formula_of_values(GArray *values) {
    static const TermsKind LISTED = {listed_value, listed_release, .visit = listed_visit};
    return values ? formula_of_terms(terms_new(&LISTED, values)) : NULL;
}
