/* From terms to a closed form. With A the annihilator, the sum of t(k)/x^(k+1) is P(x)/A(x), and
 * t(n) is the sum of the residues of x^n * P(x)/A(x). Each factor's residue is found at all its
 * roots at once, in series whose coefficients are polynomials modulo the factor. */
#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "solve/sequence.h"

/* Applies A to the terms one small factor at a time, which is far cheaper than expanding it. */
static Univariate numerator(const Annihilator *annihilator, const GArray *terms) {
    int length = (int)annihilator_degree(annihilator);
    g_autoptr(GArray) series = scalar_array_new(0);
    for (int k = 0; k < length; k++)
        scalar_array_add(series, scalar_at(terms, k));
    for (guint i = 0; i < annihilator->len; i++) {
        const Univariate *factor = &eigenfactor_at(annihilator, i)->factor;
        int degree = factor->length - 1;
        for (int times = eigenfactor_at(annihilator, i)->multiplicity; times--;)
            for (int k = length - 1; k > 0; k--)
                for (int j = 1; j <= MIN(degree, k); j++)
                    scalar_addmul(scalar_at(series, k), scalar_at(series, k - j),
                                  &factor->coefficients[degree - j]);
    }
    Univariate result = UNIVARIATE_ZERO;
    for (int k = 0; k < length; k++)
        univariate_set_coefficient(&result, length - 1 - k, scalar_at(series, k));
    return result;
}

/* The first coefficients of f(z + e) in e, modulo q(z). */
static GArray *taylor(const Univariate *f, const Univariate *q, int count) {
    GArray *series = univariate_array_new((guint)count);
    g_auto(Univariate) rest = univariate_copy(f);
    for (int k = 0; k < count && rest.length; k++) {
        if (q->length == 2) {
            univariate_divide(&rest, univariate_at(series, k), &rest, q);
            continue;
        }
        univariate_divide(NULL, univariate_at(series, k), &rest, q);
        univariate_derivative(&rest, &rest);
        univariate_scale(&rest, &rest, &(Scalar){{1, k + 1}, NULL});
    }
    return series;
}

static bool is_defined(const Scalar *s) {
    g_auto(Scalar) divisor = SCALAR(0);
    scalar_denominator(&divisor, s);
    return scalar_vanishes(&divisor) == TRUTH_NO;
}

static bool invert(Univariate *inverse, const Univariate *u, const Univariate *q) {
    return univariate_invmod(inverse, u, q) && univariate_all(inverse, is_defined);
}

/* Divides the series `times` times by f(z + e)/e^zeros. */
static bool divide(GArray *series, const Univariate *f, int zeros, int times, const Univariate *q) {
    int length = (int)series->len, known = MIN(length + zeros, f->length);
    g_autoptr(GArray) divisor = taylor(f, q, known);
    g_auto(Univariate) inverse = UNIVARIATE_ZERO, product = UNIVARIATE_ZERO;
    if (!invert(&inverse, univariate_at(divisor, zeros), q))
        return false;
    while (times--)
        for (int k = 0; k < length; k++) {
            Univariate *next = univariate_at(series, k);
            for (int j = 1; j <= k && j + zeros < known; j++) {
                univariate_mulmod(&product, univariate_at(divisor, j + zeros),
                                  univariate_at(series, k - j), q);
                univariate_addmul(next, &product, &SCALAR(-1));
            }
            univariate_mulmod(next, next, &inverse, q);
        }
    return true;
}

/* The residue is z^n times the sum of series[m-1-k] * binomial(n, k)/z^k: Horner's rule in n. */
static GArray *powers_of_n(GArray *series, const Univariate *q) {
    int length = (int)series->len;
    g_auto(Univariate) z = univariate_with_root(&SCALAR(0)), inverse = UNIVARIATE_ZERO,
                       scale = univariate_constant(&SCALAR(1));
    if (length > 1 && !invert(&inverse, &z, q))
        return NULL;
    for (int k = 1; k < length; k++) {
        univariate_mulmod(&scale, &scale, &inverse, q);
        univariate_scale(&scale, &scale, &(Scalar){{1, k}, NULL});
        Univariate *own = univariate_at(series, length - 1 - k);
        univariate_mulmod(own, own, &scale, q);
    }
    /* In place: series[i] becomes the coefficient of n^(length - 1 - i). */
    for (int k = length - 2; k > 0; k--)
        for (int i = length - 1 - k; i > 0; i--)
            univariate_addmul(univariate_at(series, i), univariate_at(series, i - 1), &SCALAR(-k));
    GArray *weights = univariate_array_new((guint)length);
    for (int j = 0; j < length; j++)
        univariate_move(univariate_at(weights, j), univariate_at(series, length - 1 - j));
    return weights;
}

/* A relation between symbols can give a factor a double root that its form does not show. */
static bool has_simple_roots(const Univariate *q) {
    slong degree = q->length - 1;
    bool simple = degree == 1 || univariate_all(q, scalar_is_free);
    acb_ptr roots = _acb_vec_init(degree);
    for (slong precision = FIRST_PRECISION; !simple && precision <= LAST_PRECISION / 8;
         precision *= 4) {
        univariate_enclose_roots(roots, q, precision);
        simple = acb_is_finite(roots);
    }
    _acb_vec_clear(roots, degree);
    return simple;
}

static bool add_residue(Sequence *s, const Annihilator *annihilator, guint index,
                        const Univariate *top) {
    const Univariate *q = &eigenfactor_at(annihilator, index)->factor;
    int multiplicity = eigenfactor_at(annihilator, index)->multiplicity;
    g_autoptr(GArray) series = taylor(top, q, multiplicity);
    /* The annihilator may be larger than it need be. */
    while (series->len && !univariate_at(series, 0)->length)
        g_array_remove_index(series, 0);
    if (!series->len)
        return true;
    if (!has_simple_roots(q))
        return false;
    for (guint i = 0; i < annihilator->len; i++) {
        const Eigenfactor *other = eigenfactor_at(annihilator, i);
        if (i != index && !divide(series, &other->factor, 0, other->multiplicity, q))
            return false;
    }
    if (q->length > 2 && multiplicity > 1) {
        g_auto(Univariate) slope = UNIVARIATE_ZERO;
        univariate_derivative(&slope, q);
        if (!divide(series, q, 1, multiplicity, q))
            return false;
        for (guint k = 0; k < series->len; k++)
            univariate_mulmod(univariate_at(series, k), univariate_at(series, k), &slope, q);
    }
    g_autoptr(GArray) weights = powers_of_n(series, q);
    if (weights)
        sequence_add_component(s, q, weights);
    return weights;
}

/* How many of the first values are exceptional: the order of the pole at zero. */
static int count_exceptions(const Univariate *top, int delay) {
    int zeros = 0;
    while (zeros < delay && scalar_is_zero(univariate_coefficient(top, zeros)))
        zeros++;
    return delay - zeros;
}

Sequence *sequence_from_terms(const Annihilator *annihilator, const GArray *terms, Error **error) {
    g_autoptr(Sequence) s = sequence_zero();
    g_auto(Univariate) top = numerator(annihilator, terms);
    int exceptions = 0;
    for (guint i = 0; i < annihilator->len; i++) {
        const Eigenfactor *own = eigenfactor_at(annihilator, i);
        if (own->factor.length == 2 && scalar_is_zero(&own->factor.coefficients[0])) {
            exceptions = count_exceptions(&top, own->multiplicity);
        } else if (!add_residue(s, annihilator, i, &top)) {
            fail(error, NO_SPAN, "cannot tell whether two bases of the closed form are equal");
            return NULL;
        }
    }
    g_autoptr(GArray) regular = sequence_terms(s, (guint)exceptions);
    for (int n = 0; n < exceptions; n++)
        scalar_sub(scalar_at(regular, n), scalar_at(terms, n), scalar_at(regular, n));
    g_array_unref(s->corrections);
    s->corrections = g_steal_pointer(&regular);
    return g_steal_pointer(&s);
}
