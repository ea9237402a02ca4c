/* Products, shifts and derivatives of sequences. Where no direct rule applies, an annihilator of
 * the result is known, and so are its first terms. */
#include "algebra/elementary.h"
#include "solve/sequence.h"

/* Multiplies by polynomial(n) * base^n: the roots are scaled by the base. */
static void add_simple_product(Sequence *r, const Component *simple, const Component *other) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO, factor = univariate_copy(&other->factor);
    g_auto(Scalar) base = SCALAR(0), power = SCALAR(1);
    component_get_term(&polynomial, &base, simple);
    g_autoptr(GArray) scaled = univariate_array_new(other->weights->len);
    for (guint j = 0; j < scaled->len; j++)
        *univariate_at(scaled, j) = univariate_copy(univariate_at(other->weights, j));
    for (int k = factor.length - 2; k >= 0; k--) {
        for (guint j = 0; j < scaled->len; j++)
            if (k < univariate_at(scaled, j)->length) {
                Scalar *coefficient = &univariate_at(scaled, j)->coefficients[k];
                scalar_mul(coefficient, coefficient, &power);
            }
        scalar_mul(&power, &power, &base);
        scalar_mul(&factor.coefficients[k], &factor.coefficients[k], &power);
    }
    g_autoptr(GArray) weights = univariate_array_new(scaled->len + (guint)polynomial.length - 1);
    for (int i = 0; i < polynomial.length; i++)
        for (guint j = 0; j < scaled->len; j++)
            univariate_addmul(univariate_at(weights, (guint)i + j), univariate_at(scaled, j),
                              &polynomial.coefficients[i]);
    sequence_add_component(r, &factor, weights);
}

/* Two polynomials times powers, for which FLINT has fast products. */
static void add_linear_product(Sequence *r, const Component *a, const Component *b) {
    g_auto(Univariate) left = UNIVARIATE_ZERO, right = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0), other = SCALAR(0);
    component_get_term(&left, &base, a);
    component_get_term(&right, &other, b);
    univariate_mul(&left, &left, &right);
    scalar_mul(&base, &base, &other);
    g_autoptr(Sequence) term = sequence_term(&left, &base);
    for (guint i = 0; i < term->components->len; i++)
        sequence_add_component(r, &component_at(term, i)->factor, component_at(term, i)->weights);
}

/* The sums of the k-th powers of the roots, by Newton's identities. */
static GArray *power_sums(const Univariate *q, int count) {
    int degree = q->length - 1;
    GArray *sums = scalar_array_new((guint)count + 1);
    for (int k = 1; k <= count; k++) {
        scalar_scale(scalar_at(sums, k), univariate_coefficient(q, degree - k), -k, 1);
        for (int j = 1; j < k && j <= degree; j++)
            scalar_submul(scalar_at(sums, k), &q->coefficients[degree - j], scalar_at(sums, k - j));
    }
    return sums;
}

/* The monic polynomial whose roots are the products of a root of each. */
static Univariate composed_product(const Univariate *a, const Univariate *b) {
    int degree = (a->length - 1) * (b->length - 1);
    g_autoptr(GArray) sums = power_sums(a, degree), other = power_sums(b, degree);
    Univariate product = UNIVARIATE_ZERO;
    univariate_set_coefficient(&product, degree, &SCALAR(1));
    for (int k = 1; k <= degree; k++) {
        Scalar *next = &product.coefficients[degree - k];
        scalar_mul(scalar_at(sums, k), scalar_at(sums, k), scalar_at(other, k));
        for (int j = 1; j <= k; j++)
            scalar_submul(next, scalar_at(sums, j), &product.coefficients[degree - k + j]);
        scalar_scale(next, next, 1, (ulong)k);
    }
    return product;
}

static GArray *component_terms(const Component *component, guint count) {
    g_autoptr(Sequence) alone = sequence_zero();
    sequence_add_component(alone, &component->factor, component->weights);
    return sequence_terms(alone, count);
}

static bool add_general_product(Sequence *r, const Component *a, const Component *b,
                                Error **error) {
    g_auto(Univariate) composed = composed_product(&a->factor, &b->factor);
    g_autoptr(Annihilator) annihilator = annihilator_of(&composed);
    annihilator_make_coprime(annihilator);
    for (guint i = 0; i < annihilator->len; i++)
        eigenfactor_at(annihilator, i)->multiplicity = (int)(a->weights->len + b->weights->len - 1);
    guint count = (guint)annihilator_degree(annihilator);
    g_autoptr(GArray) terms = component_terms(a, count), other = component_terms(b, count);
    for (guint n = 0; n < count; n++)
        scalar_mul(scalar_at(terms, n), scalar_at(terms, n), scalar_at(other, n));
    g_autoptr(Sequence) product = sequence_from_terms(annihilator, terms, error);
    if (product)
        sequence_addmul(r, product, &SCALAR(1));
    return product;
}

Sequence *sequence_mul(const Sequence *a, const Sequence *b, Error **error) {
    g_autoptr(Sequence) sum = sequence_zero();
    for (guint i = 0; i < a->components->len; i++)
        for (guint j = 0; j < b->components->len; j++) {
            const Component *x = component_at(a, i), *y = component_at(b, j);
            if (x->factor.length == 2 && y->factor.length == 2)
                add_linear_product(sum, x, y);
            else if (x->factor.length == 2 || y->factor.length == 2)
                add_simple_product(sum, x->factor.length == 2 ? x : y,
                                   x->factor.length == 2 ? y : x);
            else if (!add_general_product(sum, x, y, error))
                return NULL;
        }
    guint exceptions = MAX(a->corrections->len, b->corrections->len);
    g_autoptr(GArray) left = sequence_terms(a, exceptions), right = sequence_terms(b, exceptions);
    for (guint n = 0; n < exceptions; n++) {
        scalar_mul(scalar_at(left, n), scalar_at(left, n), scalar_at(right, n));
        sequence_set_value(sum, n, scalar_at(left, n));
    }
    /* Adding it to zero merges components that overlap. */
    return sequence_scaled(sum, &SCALAR(1));
}

static bool add_shifted(Sequence *r, const Component *component, int offset) {
    const Univariate *q = &component->factor;
    g_auto(Univariate) root = univariate_with_root(&SCALAR(0)),
                       power = univariate_constant(&SCALAR(1));
    if (offset < 0 && !univariate_invmod(&root, &root, q))
        return false;
    for (int k = 0; k < ABS(offset); k++)
        univariate_mulmod(&power, &power, &root, q);
    guint length = component->weights->len;
    g_autoptr(GArray) weights = univariate_array_new(length);
    for (guint j = 0; j < length; j++)
        univariate_mulmod(univariate_at(weights, j), univariate_at(component->weights, j), &power,
                          q);
    for (guint i = 0; i < length; i++)
        for (guint j = length - 1; j > i; j--)
            univariate_addmul(univariate_at(weights, j - 1), univariate_at(weights, j),
                              &SCALAR(offset));
    sequence_add_component(r, q, weights);
    return true;
}

Sequence *sequence_shift(const Sequence *s, int offset, Error **error) {
    g_autoptr(Sequence) shifted = sequence_zero();
    for (guint i = 0; i < s->components->len; i++)
        if (!add_shifted(shifted, component_at(s, i), offset)) {
            fail(error, NO_SPAN, "this formula cannot be continued backward");
            return NULL;
        }
    for (int n = 0; s->corrections->len && n + offset < (int)s->corrections->len; n++)
        scalar_array_add(shifted->corrections,
                         n + offset < 0 ? &SCALAR(0) : scalar_at(s->corrections, n + offset));
    return g_steal_pointer(&shifted);
}

/* A root that moves with the constant brings down one more power of n. */
Sequence *sequence_derivative(const Sequence *s, const Symbol *constant, Error **error) {
    g_autoptr(Annihilator) annihilator = annihilator_new();
    sequence_annihilate(annihilator, s);
    for (guint i = 0; i < annihilator->len; i++)
        eigenfactor_at(annihilator, i)->multiplicity +=
            univariate_field(&eigenfactor_at(annihilator, i)->factor) != NULL;
    g_autoptr(GArray) terms = sequence_terms(s, (guint)annihilator_degree(annihilator));
    for (guint n = 0; n < terms->len; n++)
        scalar_derivative(scalar_at(terms, n), scalar_at(terms, n), constant);
    return sequence_from_terms(annihilator, terms, error);
}
