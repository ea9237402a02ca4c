/* Algebra proves the claim past the exceptional values, and those are compared one by one. */
#include "formula/claim.h"

#include "algebra/functions.h"
#include "base/each.h"
#include "formula/inequality.h"
#include "formula/logarithms.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"

enum { LEAST_SEARCH = 24, NUMERIC_SEARCH = 200, LARGEST_SHIFT = 2 };
enum { FARTHEST = 1 << 29, FARTHEST_WITH_CONSTANTS = 128 };

void verdict_clear(Verdict *verdict) {
    scalar_clear(&verdict->left);
    scalar_clear(&verdict->right);
    g_clear_pointer(&verdict->point, g_hash_table_unref);
}

static int first_regular(const Formula *left, const Formula *right, int from) {
    int exceptions = MAX(formula_exceptions(left), formula_exceptions(right));
    return MAX(MAX(from, exceptions), MAX(left->start, right->start));
}

/* That left - right has one of the signs. */
typedef struct {
    const Formula *left, *right, *difference;
    Signs signs;
    const Provisos *provisos;
    Prover prover;
} Claim;

/* Where a side is undefined, nothing is claimed. */
static bool holds_at(const Claim *claim, int n) {
    g_auto(Scalar) value = SCALAR(0);
    if (!formula_probe(&value, claim->difference, n, claim->provisos))
        return formula_fits(claim->difference, &(fmpz){n});
    return claim->signs == SIGN_ZERO ? value_is_zero(&value, claim->provisos)
                                     : !(value_signs(&value, claim->provisos) & ~claim->signs);
}

/* Looks for constants at which both sides are defined and the claim fails. */
static bool fails_at(Verdict *verdict, const Claim *claim, int n) {
    g_autoptr(Conditions) where = conditions_new();
    conditions_extend(where, claim->provisos->where);
    Provisos trial = {claim->provisos->field, claim->provisos->facts, where, NULL};
    if (!formula_value(&verdict->left, claim->left, &(fmpz){n}, &trial) ||
        !formula_value(&verdict->right, claim->right, &(fmpz){n}, &trial))
        return false;
    provisos_require_defined(&trial, &verdict->left);
    provisos_require_defined(&trial, &verdict->right);
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, &verdict->left, &verdict->right);
    if (!value_reaches(&verdict->point, &gap, SIGN_ANY & ~claim->signs, &trial))
        return false;
    verdict->holds = TRUTH_NO;
    verdict->n = n;
    /* An inequality is seen to fail only in numbers. */
    if (verdict->point && claim->signs != SIGN_ZERO) {
        scalar_specialise_at(&verdict->left, &verdict->left, verdict->point);
        scalar_specialise_at(&verdict->right, &verdict->right, verdict->point);
    }
    return true;
}

/* The prover of inequalities among C-finite sequences. */
static int keeps_signs_from(const Formula *f, Signs signs, int from, const Provisos *provisos) {
    if (formula_keeps_signs(f, signs, from, provisos))
        return from;
    Signs sign = SIGN_ANY;
    slong late = formula_settles(&sign, f, provisos);
    if (late >= 0)
        return !(sign & ~signs) && late <= LIMIT_CHECKED_TERMS ? MAX(from, (int)late) : -1;
    return formula_keeps_signs(f, signs, from + LEAST_SEARCH, provisos) ? from + LEAST_SEARCH : -1;
}

/* An n from which algebra proves the claim, or -1. */
static int proven_late(const Claim *claim, int from) {
    const Provisos *provisos = claim->provisos;
    int n = first_regular(claim->left, claim->right, from);
    bool c_finite = formula_is_c_finite(claim->difference);
    if (c_finite && claim->signs == SIGN_ZERO)
        return formulas_agree(claim->left, claim->right, n, provisos) ? n : -1;
    Prover prover = c_finite ? keeps_signs_from : claim->prover;
    int late = prover(claim->difference, claim->signs, n, provisos);
    return late >= 0 ? late
                     : logarithms_proven_from(claim->difference, claim->signs, n, prover, provisos);
}

/* The least n >= from at which the claim starts to be proven, or -1. */
static int proven_from(const Claim *claim, int from) {
    int n = proven_late(claim, from);
    while (n > from && holds_at(claim, n - 1))
        n--;
    return n;
}

/* A sequence that is not zero shows it within as many values as the order of its recurrence. */
static int search_length(const Formula *difference) {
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

static bool has_powers(const Formula *f) {
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    FOR_EACH (const Sequence, leaf, leaves)
        for (guint i = 0; i < leaf->components->len; i++) {
            const Univariate *factor = &component_at(leaf, i)->factor;
            if (factor->length > 2 || !scalar_equal(&factor->coefficients[0], &SCALAR(-1)))
                return true;
        }
    return false;
}

/* Signs of high powers of several symbols are dear, and those of numbers are not. */
static int farthest_search(const Formula *difference, const Scalar *sample) {
    if (formula_is_numeric(difference) || !has_powers(difference))
        return FARTHEST;
    g_autoptr(GPtrArray) symbols = scalar_symbols(sample);
    return symbols->len == 1 ? FARTHEST_WITH_CONSTANTS : 0;
}

/* An inequality can first fail far out. The search doubles n, and then halves the gap. */
static void search_far(Verdict *verdict, const Claim *claim) {
    int low = verdict->searched - 1, high = verdict->searched;
    g_auto(Scalar) sample = SCALAR(0);
    scalar_sub(&sample, &verdict->left, &verdict->right);
    for (int farthest = farthest_search(claim->difference, &sample);; low = high, high *= 2) {
        if (high > farthest)
            return;
        if (fails_at(verdict, claim, high))
            break;
    }
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        g_auto(Verdict) earlier = {.left = SCALAR(0), .right = SCALAR(0)};
        *(fails_at(&earlier, claim, middle) ? &high : &low) = middle;
    }
    g_clear_pointer(&verdict->point, g_hash_table_unref);
    fails_at(verdict, claim, high);
    verdict->skipped = true;
}

bool claim_decide(Verdict *verdict, const Formula *left, const Formula *right, Signs signs,
                  int from, Prover prover, const Provisos *provisos) {
    int regular = first_regular(left, right, from);
    if (!expect_defined(left, regular, provisos) || !expect_defined(right, regular, provisos))
        return false;
    g_autoptr(Formula) difference = formula_sub(formula_ref(left), formula_ref(right));
    Claim claim = {left, right, difference, signs, provisos, prover};
    int proven = proven_from(&claim, from);
    *verdict = (Verdict){TRUTH_YES, .left = SCALAR(0), .right = SCALAR(0), .holds_from = proven};
    if (proven == from)
        return true;
    verdict->holds = TRUTH_UNKNOWN;
    verdict->searched = proven >= 0 ? proven : regular + search_length(difference);
    if (proven < 0 && signs != SIGN_ZERO && formula_is_numeric(difference))
        verdict->searched += NUMERIC_SEARCH;
    for (int n = from; n < verdict->searched && !fails_at(verdict, &claim, n);)
        n++;
    if (proven < 0 && signs == SIGN_ZERO && verdict->holds == TRUTH_NO)
        verdict->shift = find_shift(left, right, from, provisos);
    if (proven < 0 && signs != SIGN_ZERO && verdict->holds == TRUTH_UNKNOWN &&
        formula_is_c_finite(difference))
        search_far(verdict, &claim);
    return true;
}
