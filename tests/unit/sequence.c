/* Closed forms are checked against terms that come from running their recurrence. */
#include "solve/sequence.h"
#include "algebra/functions.h"
#include "algebra/structure.h"
#include "samples.h"

enum { TERMS = 12 };

typedef struct {
    Sequence *form;
    GArray *terms;
} Example;

static void example_clear(Example *example) {
    sequence_unref(example->form);
    g_array_unref(example->terms);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Example, example_clear)

/* With zero, repeated, irrational and complex roots. Symbolic ones are kept small. */
static Univariate sample_recurrence(Samples *samples, Ingredients ingredients) {
    Univariate product = univariate_constant(&SCALAR(1));
    for (int count = sample_integer(samples, 1, 2); count; count--) {
        int degree = sample_integer(samples, 1, ingredients ? 3 - count : 3);
        g_auto(Univariate) factor = sample_univariate(samples, OF_RATIONALS, degree);
        univariate_make_monic(&factor);
        if (ingredients && count == 1) {
            g_auto(Scalar) p = sample_constant(samples, "p");
            if (ingredients == OF_FUNCTIONS)
                scalar_sqrt(&p, samples->field, &SCALAR(2));
            univariate_set_coefficient(&factor, 0, &p);
        }
        univariate_pow(&factor, &factor, sample_integer(samples, 1, degree < 3 ? 2 : 1));
        univariate_mul(&product, &product, &factor);
    }
    return product;
}

static Example sample_example(Samples *samples, Ingredients ingredients) {
    g_auto(Univariate) recurrence = sample_recurrence(samples, ingredients);
    int order = recurrence.length - 1;
    GArray *terms = scalar_array_new(TERMS);
    for (int n = 0; n < order; n++)
        *scalar_at(terms, n) = sample_scalar(samples, OF_RATIONALS);
    for (int n = order; n < TERMS; n++)
        for (int k = 0; k < order; k++)
            scalar_submul(scalar_at(terms, n), &recurrence.coefficients[k],
                          scalar_at(terms, n - order + k));
    g_autoptr(Annihilator) annihilator = annihilator_of(&recurrence);
    annihilator_make_coprime(annihilator);
    return (Example){sequence_from_terms(annihilator, terms, NULL), terms};
}

static void assert_terms(const Sequence *form, const GArray *expected) {
    g_assert_nonnull(form);
    g_autoptr(GArray) terms = sequence_terms(form, expected->len);
    for (guint n = 0; n < expected->len; n++)
        g_assert_true(scalar_equal(scalar_at(terms, n), scalar_at(expected, n)));
}

static void values(Samples *samples) {
    Ingredients ingredients = sample_ingredients(samples);
    g_auto(Example) example = sample_example(samples, ingredients);
    assert_terms(example.form, example.terms);
    fmpz n = sample_integer(samples, 0, TERMS - 1);
    g_auto(Scalar) value = SCALAR(0);
    g_auto(Ball) ball = ball_zero();
    sequence_value(&value, example.form, &n);
    g_assert_true(scalar_equal(&value, scalar_at(example.terms, n)));
    if (ingredients == OF_CONSTANTS)
        return;
    sequence_enclose(&ball, example.form, &n, SAMPLE_PRECISION);
    g_assert_true(ball_agrees(&ball, &value));
}

static void sums_and_products(Samples *samples) {
    g_auto(Example) a = sample_example(samples, sample_integer(samples, 0, 7) ? 0 : OF_FUNCTIONS);
    g_auto(Example) b = sample_example(samples, OF_RATIONALS);
    g_autoptr(Sequence) result = sequence_mul(a.form, b.form, NULL);
    sequence_addmul(result, b.form, &SCALAR(3));
    for (int n = 0; n < TERMS; n++) {
        scalar_add(scalar_at(a.terms, n), scalar_at(a.terms, n), &SCALAR(3));
        scalar_mul(scalar_at(a.terms, n), scalar_at(a.terms, n), scalar_at(b.terms, n));
    }
    assert_terms(result, a.terms);
    g_autoptr(Sequence) swapped = sequence_mul(b.form, a.form, NULL);
    sequence_addmul(result, swapped, &SCALAR(-1));
    sequence_addmul(result, b.form, &SCALAR(-3));
    g_assert_true(sequence_is_zero(result));
}

static void shifts(Samples *samples) {
    g_auto(Example) example = sample_example(samples, sample_ingredients(samples));
    int offset = sample_integer(samples, 0, 3);
    g_autoptr(Sequence) earlier = sequence_shift(example.form, -2, NULL);
    g_autoptr(Sequence) later = sequence_shift(earlier, offset + 2, NULL);
    assert_terms(later, g_array_remove_range(example.terms, 0, (guint)offset));
}

static void derivatives(Samples *samples) {
    g_auto(Example) example = sample_example(samples, OF_CONSTANTS);
    const Symbol *p = field_constant(samples->field, "p");
    g_autoptr(Sequence) slope = sequence_derivative(example.form, p, NULL);
    for (int n = 0; n < TERMS; n++)
        scalar_derivative(scalar_at(example.terms, n), scalar_at(example.terms, n), p);
    assert_terms(slope, example.terms);
}

/* The roots of z^2 - z - 1 are in the field once sqrt(5) is. */
static void binet(Samples *samples) {
    g_auto(Univariate) recurrence = {NULL, 0}, one = univariate_constant(&SCALAR(1));
    for (int k = 0; k <= 2; k++)
        univariate_set_coefficient(&recurrence, k, &SCALAR(k == 2 ? 1 : -1));
    g_autoptr(GArray) terms = scalar_array_new(2);
    scalar_set_si(scalar_at(terms, 1), 1, 1);
    g_autoptr(Annihilator) annihilator = annihilator_of(&recurrence);
    g_autoptr(Sequence) fibonacci = sequence_from_terms(annihilator, terms, NULL);
    g_auto(Scalar) root = SCALAR(0), base = SCALAR(0), weight = SCALAR(0);
    scalar_sqrt(&root, samples->field, &SCALAR(5));
    for (int sign = -1; sign <= 1; sign += 2) {
        g_assert_false(sequence_is_zero(fibonacci));
        scalar_scale(&base, &root, sign, 2);
        scalar_add(&base, &base, &(Scalar){{1, 2}, NULL});
        scalar_div(&weight, &SCALAR(-sign), &root);
        g_autoptr(Sequence) term = sequence_term(&one, &base);
        sequence_addmul(fibonacci, term, &weight);
    }
    g_assert_true(sequence_is_zero(fibonacci));
}

static void values_at_a_symbol(Samples *samples) {
    g_auto(Example) example = sample_example(samples, sample_ingredients(samples));
    g_auto(Scalar) count = sample_constant(samples, "N"), general = SCALAR(0), value = SCALAR(0);
    scalar_add(&general, &count, &SCALAR(-2));
    g_assert_true(sequence_value_at(&general, example.form, samples->field, &general));
    g_autoptr(GHashTable) point = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(point, (void *)scalar_as_symbol(&count), &SCALAR(TERMS + 1));
    g_auto(Ball) ball = ball_zero();
    scalar_enclose_at(&ball, &general, point, SAMPLE_PRECISION);
    g_assert_true(ball_agrees(&ball, scalar_at(example.terms, TERMS - 1)));
    g_assert_true(scalar_specialise_at(&value, &general, point));
    g_assert_true(scalar_equal(&value, scalar_at(example.terms, TERMS - 1)));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/sequence/values", values, 60);
    samples_add_test("/sequence/sums-and-products", sums_and_products, 30);
    samples_add_test("/sequence/shifts", shifts, 30);
    samples_add_test("/sequence/derivatives", derivatives, 20);
    samples_add_test("/sequence/binet", binet, 1);
    samples_add_test("/sequence/values-at-a-symbol", values_at_a_symbol, 40);
    return g_test_run();
}
