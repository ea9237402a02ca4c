#include "samples.h"

#include "algebra/elementary.h"

typedef struct {
    void (*property)(Samples *);
    int seeds;
} Trial;

static void run_trial(const void *data) {
    const Trial *trial = data;
    for (int seed = 0; seed < trial->seeds; seed++) {
        g_autoptr(Ring) ring = ring_new();
        g_autoptr(GRand) random = g_rand_new_with_seed((guint32)seed);
        trial->property(&(Samples){random, ring, ring_field(ring)});
    }
}

void samples_add_test(const char *path, void (*property)(Samples *), int seeds) {
    g_test_add_data_func_full(path, g_memdup2(&(Trial){property, seeds}, sizeof(Trial)), run_trial,
                              g_free);
}

int sample_integer(Samples *samples, int low, int high) {
    return g_rand_int_range(samples->random, low, high + 1);
}

Ingredients sample_ingredients(Samples *samples) {
    return (Ingredients)sample_integer(samples, 0, INGREDIENTS - 1);
}

Scalar sample_constant(Samples *samples, const char *name) {
    Scalar constant = SCALAR(0);
    scalar_set_symbol(&constant, field_constant(samples->field, name));
    return constant;
}

static Scalar sample_rational(Samples *samples) {
    Scalar value = SCALAR(0);
    int numerator = sample_integer(samples, -6, 6);
    scalar_set_si(&value, numerator, (ulong)sample_integer(samples, 1, 4));
    return value;
}

static Scalar sample_symbol(Samples *samples, Ingredients ingredients) {
    static const ScalarFunction FUNCTIONS[] = {scalar_sqrt, scalar_exp, scalar_sin, scalar_cos};
    if (ingredients == OF_CONSTANTS || sample_integer(samples, 0, 1))
        return sample_constant(samples, sample_integer(samples, 0, 1) ? "p" : "q");
    Scalar value = SCALAR(0);
    scalar_set_si(&value, 1, (ulong)sample_integer(samples, 1, 3));
    FUNCTIONS[sample_integer(samples, 0, 3)](&value, samples->field, &value);
    return value;
}

Scalar sample_scalar(Samples *samples, Ingredients ingredients) {
    Scalar sum = sample_rational(samples);
    for (int terms = ingredients ? sample_integer(samples, 0, 2) : 0; terms; terms--) {
        g_auto(Scalar) symbol = sample_symbol(samples, ingredients);
        g_auto(Scalar) coefficient = sample_rational(samples);
        scalar_pow(&symbol, &symbol, sample_integer(samples, -1, 2));
        scalar_addmul(&sum, &coefficient, &symbol);
    }
    return sum;
}

Scalar sample_nonzero(Samples *samples, Ingredients ingredients) {
    Scalar value = sample_scalar(samples, ingredients);
    return scalar_is_zero(&value) ? SCALAR(1) : value;
}

Univariate sample_univariate(Samples *samples, Ingredients ingredients, int degree) {
    Univariate u = UNIVARIATE_ZERO;
    for (int k = 0; k <= degree; k++) {
        g_auto(Scalar) value = (k < degree ? sample_scalar : sample_nonzero)(samples, ingredients);
        univariate_set_coefficient(&u, k, &value);
    }
    return u;
}

Ball ball_of(const Scalar *s) {
    Ball ball = ball_zero();
    scalar_enclose(&ball, s, SAMPLE_PRECISION);
    return ball;
}

bool ball_agrees(const acb_t ball, const Scalar *s) {
    g_auto(Ball) own = ball_of(s);
    acb_sub(&own, &own, ball, SAMPLE_PRECISION);
    return acb_contains_zero(&own) && mag_cmp_2exp_si(arb_radref(acb_realref(&own)), -50) < 0;
}
