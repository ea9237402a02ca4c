/* Algebra proves the claim past the exceptional values, and those are compared one by one. */
#include "formula/claim.h"

#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"

enum { LEAST_SEARCH = 24, LARGEST_SHIFT = 2 };

void verdict_clear(Verdict *verdict) {
    scalar_clear(&verdict->left);
    scalar_clear(&verdict->right);
}

static int first_regular(const Formula *left, const Formula *right, int from) {
    int exceptions = MAX(formula_exceptions(left), formula_exceptions(right));
    return MAX(MAX(from, exceptions), MAX(left->start, right->start));
}

/* Returns false if a side is undefined. */
static bool compare_at(Truth *equal, Scalar *a, Scalar *b, const Formula *left,
                       const Formula *right, int n, const Provisos *provisos) {
    if (!formula_probe(a, left, n, provisos) || !formula_probe(b, right, n, provisos))
        return false;
    g_auto(Scalar) difference = SCALAR(0);
    scalar_sub(&difference, a, b);
    *equal = value_vanishes(&difference, provisos);
    return true;
}

/* The least n >= from at which the claim starts to be proven, or -1. */
static int proven_from(const Formula *left, const Formula *right, int from,
                       const Provisos *provisos) {
    int n = first_regular(left, right, from);
    if (!formulas_agree(left, right, n, provisos))
        return -1;
    g_auto(Scalar) a = SCALAR(0), b = SCALAR(0);
    Truth equal = TRUTH_YES;
    while (n > from &&
           (!compare_at(&equal, &a, &b, left, right, n - 1, provisos) || equal == TRUTH_YES))
        n--;
    return n;
}

/* A sequence that is not zero shows it within as many values as the order of its recurrence. */
static int search_length(const Formula *left, const Formula *right) {
    g_autoptr(Formula) difference = formula_sub(formula_ref(left), formula_ref(right));
    const GArray *surds = formula_expand(difference, NULL);
    g_autoptr(Annihilator) annihilator = annihilator_new();
    for (guint i = 0; surds && i < surds->len; i++)
        sequence_annihilate(annihilator, surd_at(surds, i)->factor.top);
    return LEAST_SEARCH + (int)annihilator_degree(annihilator);
}

static int find_shift(const Formula *left, const Formula *right, int from,
                      const Provisos *provisos) {
    for (int k = 0; k < 2 * LARGEST_SHIFT; k++) {
        int shift = (k / 2 + 1) * (k % 2 ? -1 : 1);
        g_autoptr(Formula) moved = formula_shift(right, shift, NULL);
        if (moved && formulas_agree(left, moved, first_regular(left, moved, from), provisos))
            return shift;
    }
    return 0;
}

/* Fails with the reason if a side has no value at any of the first few n. */
static bool expect_defined(const Formula *f, int from, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    for (int n = from; n < from + LEAST_SEARCH; n++)
        if (formula_is_total(f) || formula_probe(&value, f, n, provisos))
            return true;
    return formula_value(&value, f, &(fmpz){from + LEAST_SEARCH}, provisos);
}

bool claim_decide(Verdict *verdict, const Formula *left, const Formula *right, int from,
                  const Provisos *provisos) {
    int regular = first_regular(left, right, from);
    if (!expect_defined(left, regular, provisos) || !expect_defined(right, regular, provisos))
        return false;
    int proven = proven_from(left, right, from, provisos);
    *verdict = (Verdict){TRUTH_YES, .left = SCALAR(0), .right = SCALAR(0), .holds_from = proven};
    if (proven == from)
        return true;
    verdict->holds = TRUTH_UNKNOWN;
    verdict->searched = proven >= 0 ? proven : regular + search_length(left, right);
    for (int n = from; n < verdict->searched; n++) {
        Truth equal;
        if (!compare_at(&equal, &verdict->left, &verdict->right, left, right, n, provisos) ||
            equal != TRUTH_NO)
            continue;
        verdict->holds = TRUTH_NO;
        verdict->n = n;
        verdict->shift = proven < 0 ? find_shift(left, right, from, provisos) : 0;
        break;
    }
    return true;
}
