#include "solve/annihilator.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"

static void eigenfactor_clear(void *eigenfactor) {
    univariate_clear(&((Eigenfactor *)eigenfactor)->factor);
}

Annihilator *annihilator_new(void) {
    Annihilator *annihilator = g_array_new(false, false, sizeof(Eigenfactor));
    g_array_set_clear_func(annihilator, eigenfactor_clear);
    return annihilator;
}

slong annihilator_degree(const Annihilator *annihilator) {
    slong degree = 0;
    for (guint i = 0; i < annihilator->len; i++)
        degree += (slong)(eigenfactor_at(annihilator, i)->factor.length - 1) *
                  eigenfactor_at(annihilator, i)->multiplicity;
    return degree;
}

static bool are_free(const Univariate *a, const Univariate *b) {
    return univariate_all(a, scalar_is_free) && univariate_all(b, scalar_is_free);
}

static bool has_waves(const Scalar *s) {
    return scalar_has_kind(s, SYMBOL_COS) || scalar_has_kind(s, SYMBOL_SIN);
}

bool factors_agree(const Univariate *a, const Univariate *b) {
    if (a->length != b->length)
        return false;
    g_auto(Scalar) difference = SCALAR(0);
    for (int k = 0; k < a->length; k++) {
        const Scalar *x = &a->coefficients[k], *y = &b->coefficients[k];
        if (scalar_equal(x, y))
            continue;
        /* Only the relations between angles are not applied as a matter of course. */
        if (!has_waves(x) && !has_waves(y))
            return false;
        scalar_sub(&difference, x, y);
        if (scalar_vanishes(&difference) != TRUTH_YES)
            return false;
    }
    return true;
}

/* Without radicals, irreducible factors stay irreducible. */
static bool is_plain(const Scalar *s) {
    return !scalar_has_kind(s, SYMBOL_SQRT) && !scalar_has_kind(s, SYMBOL_I) &&
           !scalar_has_kind(s, SYMBOL_ROOT) && !scalar_has_kind(s, SYMBOL_SIN);
}

static bool common_factor(Univariate *common, const Univariate *a, const Univariate *b) {
    if (a->length + b->length <= 4 || are_free(a, b) ||
        (univariate_all(a, is_plain) && univariate_all(b, is_plain)))
        return false;
    univariate_gcd(common, a, b);
    return common->length > 1;
}

bool factors_overlap(const Univariate *a, const Univariate *b) {
    g_auto(Univariate) common = UNIVARIATE_ZERO;
    return common_factor(&common, a, b);
}

guint annihilator_find(Annihilator *annihilator, const Univariate *factor) {
    for (guint i = 0; i < annihilator->len; i++)
        if (factors_agree(&eigenfactor_at(annihilator, i)->factor, factor))
            return i;
    g_array_append_vals(annihilator, &(Eigenfactor){univariate_copy(factor), 0}, 1);
    return annihilator->len - 1;
}

void annihilator_include(Annihilator *annihilator, const Univariate *factor, int multiplicity) {
    guint index = annihilator_find(annihilator, factor);
    Eigenfactor *found = eigenfactor_at(annihilator, index);
    found->multiplicity = MAX(found->multiplicity, multiplicity);
}

void annihilator_delay(Annihilator *annihilator, int steps) {
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0));
    if (steps)
        annihilator_include(annihilator, &z, steps);
}

static void multiply(Annihilator *annihilator, const Univariate *factor, int multiplicity) {
    if (factor->length < 2)
        return;
    g_auto(Univariate) monic = univariate_copy(factor);
    univariate_make_monic(&monic);
    guint index = annihilator_find(annihilator, &monic);
    eigenfactor_at(annihilator, index)->multiplicity += multiplicity;
}

static void factor_rational(Annihilator *annihilator, const Univariate *polynomial) {
    fmpq_poly_t rational;
    fmpz_poly_t integer;
    fmpz_poly_factor_t found;
    fmpq_poly_init(rational);
    fmpz_poly_init(integer);
    fmpz_poly_factor_init(found);
    univariate_get_fmpq_poly(rational, polynomial);
    fmpq_poly_get_numerator(integer, rational);
    fmpz_poly_factor(found, integer);
    for (slong i = 0; i < found->num; i++) {
        g_auto(Univariate) factor = UNIVARIATE_ZERO;
        fmpq_poly_set_fmpz_poly(rational, found->p + i);
        univariate_set_fmpq_poly(&factor, rational);
        multiply(annihilator, &factor, (int)found->exp[i]);
    }
    fmpz_poly_factor_clear(found);
    fmpz_poly_clear(integer);
    fmpq_poly_clear(rational);
}

static void factor_symbolic(Annihilator *annihilator, const Univariate *polynomial, Field *field) {
    const Symbol *z = field_bound(field, "root");
    g_auto(Scalar) whole = SCALAR(0);
    g_auto(Rational) content = RATIONAL(0);
    scalar_set_symbol(&whole, z);
    univariate_evaluate(&whole, polynomial, &whole);
    scalar_numerator(&whole, &whole);
    g_autoptr(GArray) factors = scalar_factors(&content, &whole);
    for (guint i = 0; i < factors->len; i++) {
        g_auto(Univariate) factor = UNIVARIATE_ZERO;
        scalar_collect(&factor, &g_array_index(factors, Factor, i).base, z);
        multiply(annihilator, &factor, (int)g_array_index(factors, Factor, i).exponent);
    }
}

Annihilator *annihilator_of(const Univariate *polynomial) {
    Annihilator *annihilator = annihilator_new();
    if (polynomial->length <= 2)
        multiply(annihilator, polynomial, 1);
    else if (univariate_field(polynomial))
        factor_symbolic(annihilator, polynomial, univariate_field(polynomial));
    else
        factor_rational(annihilator, polynomial);
    return annihilator;
}

static void split(Annihilator *annihilator, guint index, const Univariate *part) {
    Eigenfactor *old = eigenfactor_at(annihilator, index);
    int multiplicity = old->multiplicity;
    g_auto(Univariate) rest = UNIVARIATE_ZERO;
    univariate_divide(&rest, NULL, &old->factor, part);
    g_array_remove_index(annihilator, index);
    multiply(annihilator, part, multiplicity);
    multiply(annihilator, &rest, multiplicity);
}

static bool split_one(Annihilator *annihilator) {
    g_auto(Univariate) common = UNIVARIATE_ZERO, slope = UNIVARIATE_ZERO;
    for (guint i = 0; i < annihilator->len; i++) {
        const Univariate *factor = &eigenfactor_at(annihilator, i)->factor;
        for (guint j = 0; factor->length > 2 && j < annihilator->len; j++) {
            if (i == j)
                univariate_derivative(&slope, factor);
            if (common_factor(&common, factor,
                              i == j ? &slope : &eigenfactor_at(annihilator, j)->factor) &&
                common.length < factor->length) {
                split(annihilator, i, &common);
                return true;
            }
        }
    }
    return false;
}

void annihilator_make_coprime(Annihilator *annihilator) {
    while (split_one(annihilator))
        ;
}
