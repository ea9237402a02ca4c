#include "summation/patches.h"

#include "formula/terms.h"
#include "formula/value.h"

typedef struct {
    Formula *later;
    GArray *first;
} Patched;

static bool is_early(const Patched *patched, const fmpz *n) {
    return fmpz_cmp_ui(n, patched->first->len) < 0;
}

static bool patched_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Patched *patched = data;
    if (!is_early(patched, n))
        return formula_value(r, patched->later, n, provisos);
    scalar_set(r, scalar_at(patched->first, fmpz_get_si(n)));
    return true;
}

static void patched_release(void *data) {
    Patched *patched = data;
    formula_unref(patched->later);
    g_array_unref(patched->first);
    g_free(patched);
}

static bool patched_fits(void *data, const fmpz *n) {
    return is_early(data, n) || formula_fits(((Patched *)data)->later, n);
}

static void patched_enclose(acb_t r, void *data, const fmpz *n, slong precision) {
    const Patched *patched = data;
    if (is_early(patched, n))
        scalar_enclose(r, scalar_at(patched->first, fmpz_get_si(n)), precision);
    else
        formula_enclose(r, patched->later, n, precision);
}

static void patched_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    formula_visit(((Patched *)data)->later, visit, visitor);
}

static const TermsKind PATCHED = {patched_value, patched_release, patched_fits, patched_enclose,
                                  .visit = patched_visit};

Formula *formula_with_first(const Formula *f, const GArray *first, int start,
                            const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    int count = (int)first->len;
    while (count > start && formula_probe(&value, f, count - 1, provisos) &&
           scalar_equal(&value, scalar_at(first, count - 1)))
        count--;
    if (count <= start && start <= f->start)
        return formula_ref(f);
    Patched patched = {formula_ref(f), scalar_array_new(0)};
    for (int n = 0; n < count; n++)
        scalar_array_add(patched.first, scalar_at(first, n));
    Formula *leaf = formula_of_terms(terms_new(&PATCHED, g_memdup2(&patched, sizeof patched)));
    leaf->start = count < f->start ? f->start : start;
    return leaf;
}

Formula *formula_get_patched(slong *from, const Formula *f) {
    if (!f->terms || f->terms->kind != &PATCHED)
        return NULL;
    const Patched *patched = f->terms->data;
    int offset = f->terms->offset;
    if (from)
        *from = MAX(0, (slong)patched->first->len - offset);
    return offset ? formula_shift(patched->later, offset, NULL) : formula_ref(patched->later);
}
