#include "algebra/elementary.h"
#include "algebra/structure.h"
#include "samples.h"

static void arithmetic_agrees_with_balls(Samples *samples) {
    Ingredients ingredients = sample_ingredients(samples);
    g_auto(Scalar) a = sample_scalar(samples, ingredients), r = SCALAR(0);
    g_auto(Scalar) b = sample_nonzero(samples, ingredients);
    g_auto(Ball) x = ball_of(&a), y = ball_of(&b), z = ball_zero();
    const struct {
        void (*exact)(Scalar *, const Scalar *, const Scalar *);
        void (*enclosed)(acb_t, const acb_t, const acb_t, slong);
    } operations[] = {{scalar_add, acb_add},       {scalar_sub, acb_sub},
                      {scalar_mul, acb_mul},       {scalar_div, acb_div},
                      {scalar_addmul, acb_addmul}, {scalar_submul, acb_submul}};
    for (size_t i = 0; i < G_N_ELEMENTS(operations); i++) {
        operations[i].exact(&r, &a, &b);
        operations[i].enclosed(&z, &x, &y, SAMPLE_PRECISION);
        g_assert_true(ball_agrees(&z, &r));
    }
    int exponent = sample_integer(samples, -3, 4);
    scalar_pow(&b, &b, exponent);
    acb_pow_si(&y, &y, exponent, SAMPLE_PRECISION);
    g_assert_true(ball_agrees(&y, &b));
}

static void division_undoes_a_product(Samples *samples) {
    Ingredients ingredients = sample_ingredients(samples);
    g_auto(Scalar) a = sample_scalar(samples, ingredients), r = SCALAR(0);
    g_auto(Scalar) b = sample_nonzero(samples, ingredients);
    scalar_div(&r, &a, &b);
    scalar_mul(&r, &r, &b);
    g_assert_true(scalar_equal(&r, &a));
    g_autoptr(GString) left = g_string_new(NULL), right = g_string_new(NULL);
    scalar_append_key(left, &r);
    scalar_append_key(right, &a);
    g_assert_cmpstr(left->str, ==, right->str);
}

static void factors_multiply_back(Samples *samples) {
    g_auto(Scalar) s = SCALAR(1), product = SCALAR(0), power = SCALAR(0);
    for (int i = 0; i < 3; i++) {
        g_auto(Scalar) factor = sample_nonzero(samples, OF_CONSTANTS);
        scalar_pow(&factor, &factor, sample_integer(samples, -2, 2));
        scalar_mul(&s, &s, &factor);
    }
    g_autoptr(GArray) factors = scalar_factors(&product.rational, &s);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        scalar_pow(&power, &factor->base, factor->exponent);
        scalar_mul(&product, &product, &power);
    }
    g_assert_true(scalar_equal(&product, &s));
    g_autoptr(GArray) summands = scalar_summands(&s);
    for (guint i = 0; i < summands->len; i++)
        scalar_sub(&s, &s, scalar_at(summands, i));
    g_assert_true(scalar_is_zero(&s));
}

static void values_outlive_new_names(Samples *samples) {
    g_auto(Scalar) old = sample_scalar(samples, OF_FUNCTIONS), sum = scalar_copy(&old);
    g_auto(Ball) before = ball_of(&old);
    for (int sign = 1; sign >= -1; sign -= 2)
        for (int i = 0; i < 40; i++) {
            g_autofree char *name = g_strdup_printf("c%d", i);
            g_auto(Scalar) constant = sample_constant(samples, name);
            scalar_addmul(&sum, &constant, &SCALAR(sign));
        }
    g_assert_true(scalar_equal(&sum, &old));
    g_assert_true(ball_agrees(&before, &sum));
}

static void functions_agree_with_arb(Samples *samples) {
    static const struct {
        ScalarFunction exact;
        void (*enclosed)(acb_t, const acb_t, slong);
        bool needs_positive;
    } FUNCTIONS[] = {{scalar_exp, acb_exp, false},   {scalar_sin, acb_sin, false},
                     {scalar_cos, acb_cos, false},   {scalar_erf, acb_hypgeom_erf, false},
                     {scalar_atan, acb_atan, false}, {scalar_sqrt, acb_sqrt, true},
                     {scalar_log, acb_log, true}};
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++) {
        g_auto(Scalar) x = sample_nonzero(samples, sample_ingredients(samples));
        scalar_scale(&x, &x, 1, 8);
        g_auto(Ball) ball = ball_of(&x);
        if (FUNCTIONS[i].needs_positive && arb_is_negative(acb_realref(&ball))) {
            scalar_neg(&x, &x);
            acb_neg(&ball, &ball);
        }
        FUNCTIONS[i].exact(&x, samples->field, &x);
        FUNCTIONS[i].enclosed(&ball, &ball, SAMPLE_PRECISION);
        g_assert_true(ball_agrees(&ball, &x));
    }
}

static void multiples_of_pi_agree_with_arb(Samples *samples) {
    g_auto(Scalar) angle = SCALAR(0), value = SCALAR(0);
    scalar_set_pi(&angle, samples->field);
    scalar_scale(&angle, &angle, sample_integer(samples, -30, 30), 12);
    g_auto(Ball) sine = ball_of(&angle), cosine = ball_zero();
    acb_sin_cos(&sine, &cosine, &sine, SAMPLE_PRECISION);
    scalar_sin(&value, samples->field, &angle);
    g_assert_true(ball_agrees(&sine, &value));
    scalar_cos(&value, samples->field, &angle);
    g_assert_true(ball_agrees(&cosine, &value));
    g_assert_false(scalar_has_kind(&value, SYMBOL_COS));
    scalar_acos(&value, samples->field, &value);
    acb_acos(&cosine, &cosine, SAMPLE_PRECISION);
    g_assert_true(ball_agrees(&cosine, &value));
}

/* Each later exponential may be finer, and retire the symbol of an earlier one. */
static void exponentials_multiply(Samples *samples) {
    g_auto(Scalar) sum = SCALAR(0), product = SCALAR(1);
    for (int i = 0; i < 3; i++) {
        g_auto(Scalar) term = sample_scalar(samples, OF_RATIONALS);
        scalar_add(&sum, &sum, &term);
        scalar_exp(&term, samples->field, &term);
        scalar_mul(&product, &product, &term);
    }
    scalar_exp(&sum, samples->field, &sum);
    g_assert_true(scalar_equal(&sum, &product));
}

static void hidden_zeros_are_found(Samples *samples) {
    g_auto(Scalar) x = sample_nonzero(samples, OF_RATIONALS), part = SCALAR(0), zero = SCALAR(0);
    scalar_scale(&zero, &x, 2, 1);
    scalar_sin(&zero, samples->field, &zero);
    scalar_sin(&part, samples->field, &x);
    scalar_cos(&x, samples->field, &x);
    scalar_mul(&part, &part, &x);
    scalar_addmul(&zero, &part, &SCALAR(-2));
    g_assert_cmpint(scalar_vanishes(&zero), ==, TRUTH_YES);
    scalar_pow(&part, &SCALAR(10), -200);
    scalar_add(&zero, &zero, &part);
    g_assert_cmpint(scalar_vanishes(&zero), ==, TRUTH_NO);
}

static void chain_rule(Samples *samples) {
    const Symbol *p = field_constant(samples->field, "p");
    g_auto(Scalar) inner = sample_scalar(samples, OF_CONSTANTS), slope = SCALAR(0);
    g_auto(Scalar) left = SCALAR(0), right = SCALAR(0);
    scalar_partial(&slope, &inner, p);
    const ScalarFunction pairs[][2] = {{scalar_exp, scalar_exp}, {scalar_sin, scalar_cos}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        pairs[i][0](&left, samples->field, &inner);
        scalar_derivative(&left, &left, p);
        pairs[i][1](&right, samples->field, &inner);
        scalar_mul(&right, &right, &slope);
        g_assert_true(scalar_equal(&left, &right));
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/scalar/arithmetic-agrees-with-balls", arithmetic_agrees_with_balls, 150);
    samples_add_test("/scalar/division-undoes-a-product", division_undoes_a_product, 150);
    samples_add_test("/scalar/factors-multiply-back", factors_multiply_back, 100);
    samples_add_test("/scalar/values-outlive-new-names", values_outlive_new_names, 10);
    samples_add_test("/scalar/functions-agree-with-arb", functions_agree_with_arb, 100);
    samples_add_test("/scalar/multiples-of-pi-agree-with-arb", multiples_of_pi_agree_with_arb, 100);
    samples_add_test("/scalar/exponentials-multiply", exponentials_multiply, 100);
    samples_add_test("/scalar/hidden-zeros-are-found", hidden_zeros_are_found, 10);
    samples_add_test("/scalar/chain-rule", chain_rule, 100);
    return g_test_run();
}
