/* Each operation is checked by the value of its result at one point, in balls. */
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "samples.h"

static Poly sample_variable(Samples *samples) {
    const char name[] = {(char)('x' + sample_integer(samples, 0, 2)), 0};
    return poly_atom(ring_variable(samples->ring, name));
}

static Poly sample_wave(Samples *samples) {
    Poly wave = sample_variable(samples);
    g_auto(Scalar) offset = sample_scalar(samples, OF_RATIONALS);
    poly_scale(&wave, &SCALAR(sample_integer(samples, -2, 2)));
    poly_add_constant(&wave, &offset);
    poly_function(&wave, samples->ring, sample_integer(samples, ATOM_EXP, ATOM_POSITIVE), &wave);
    return wave;
}

static Poly sample_poly(Samples *samples, Poly (*sample_factor)(Samples *)) {
    Poly sum = POLY_ZERO;
    for (int terms = sample_integer(samples, 0, 3); terms; terms--) {
        g_auto(Scalar) coefficient = sample_scalar(samples, OF_CONSTANTS);
        g_auto(Poly) product = poly_constant(&coefficient);
        for (int degree = sample_integer(samples, 0, 3); degree; degree--) {
            g_auto(Poly) factor = sample_factor(samples);
            poly_mul(&product, &product, &factor);
        }
        poly_addmul(&sum, &product, &SCALAR(1));
    }
    return sum;
}

static Ball value_of(const Poly *p, const acb_t x);

static Ball atom_value(const Atom *atom, const acb_t x) {
    Ball value = value_of(&atom->argument, x);
    if (atom->kind == ATOM_POSITIVE) {
        acb_set_si(&value, arb_is_positive(acb_realref(&value)));
    } else if (atom->kind != ATOM_VARIABLE) {
        (atom->kind == ATOM_EXP   ? acb_exp
         : atom->kind == ATOM_COS ? acb_cos
                                  : acb_sin)(&value, &value, SAMPLE_PRECISION);
    } else if (*atom->name == 'x') {
        acb_set(&value, x);
    } else {
        acb_set_si(&value, *atom->name == 'y' ? 5 : -9);
        acb_div_si(&value, &value, 7, SAMPLE_PRECISION);
    }
    return value;
}

static Ball value_of(const Poly *p, const acb_t x) {
    Ball sum = ball_zero();
    FOR_TERMS (term, p) {
        g_auto(Ball) product = ball_of(&term->coefficient);
        FOR_POWERS (power, term->monomial) {
            g_auto(Ball) factor = atom_value(power->atom, x);
            acb_pow_si(&factor, &factor, power->exponent, SAMPLE_PRECISION);
            acb_mul(&product, &product, &factor, SAMPLE_PRECISION);
        }
        acb_add(&sum, &sum, &product, SAMPLE_PRECISION);
    }
    return sum;
}

static Ball plain_value(const Poly *p) {
    g_auto(Ball) x = ball_of(&(Scalar){{4, 11}, NULL});
    return value_of(p, &x);
}

static bool has_value(const Poly *p, const acb_t value) {
    g_auto(Ball) difference = plain_value(p);
    acb_sub(&difference, &difference, value, SAMPLE_PRECISION);
    return ball_agrees(&difference, &SCALAR(0));
}

static void arithmetic(Samples *samples) {
    g_auto(Poly) a = sample_poly(samples, sample_variable);
    g_auto(Poly) b = sample_poly(samples, sample_variable);
    g_auto(Ball) x = plain_value(&a), y = plain_value(&b);
    int exponent = sample_integer(samples, 0, 4);
    poly_pow(&b, &b, exponent);
    acb_pow_si(&y, &y, exponent, SAMPLE_PRECISION);
    g_assert_true(has_value(&b, &y));
    poly_add_product(&b, &a, &a);
    acb_addmul(&y, &x, &x, SAMPLE_PRECISION);
    g_assert_true(has_value(&b, &y));
    poly_addmul(&b, &b, &SCALAR(-1));
    g_assert_cmpint(b.length, ==, 0);
}

static void substitution(Samples *samples) {
    g_auto(Poly) p = sample_poly(samples, sample_variable);
    g_auto(Poly) waves = sample_poly(samples, sample_wave);
    g_auto(Poly) value = sample_variable(samples);
    poly_add_constant(&value, &(Scalar){{1, 13}, NULL});
    poly_mul(&value, &value, &value);
    poly_mul(&p, &p, &waves);
    g_auto(Ball) x = plain_value(&value), expected = value_of(&p, &x);
    poly_substitute(&p, &p, ring_variable(samples->ring, "x"), &value);
    g_assert_true(has_value(&p, &expected));
}

static void linearising(Samples *samples) {
    g_auto(Poly) p = sample_poly(samples, sample_wave);
    poly_mul(&p, &p, &p);
    g_auto(Ball) expected = plain_value(&p);
    poly_linearise(&p);
    g_assert_true(has_value(&p, &expected));
    FOR_TERMS (term, &p) {
        int degrees[ATOM_POSITIVE + 1] = {0};
        FOR_POWERS (power, term->monomial)
            degrees[power->atom->kind] += power->exponent;
        g_assert_cmpint(degrees[ATOM_EXP], <=, 1);
        g_assert_cmpint(degrees[ATOM_COS] + degrees[ATOM_SIN], <=, 1);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/poly/arithmetic", arithmetic, 100);
    samples_add_test("/poly/substitution", substitution, 100);
    samples_add_test("/poly/linearising", linearising, 40);
    return g_test_run();
}
