/* Claims about signs are checked on a grid of values of p and q, the ends of each range included.
 */
#include "algebra/conditions.h"
#include "algebra/functions.h"
#include "samples.h"

enum { SIDE = 9 };

/* SIGN_ANY where the value is undefined. */
static Signs sign_at(Samples *samples, const Scalar *s, int point) {
    g_auto(Scalar) value = scalar_copy(s), coordinate = SCALAR(0);
    for (int axis = 0; axis < 2; axis++, point /= SIDE) {
        scalar_set_si(&coordinate, point % SIDE - SIDE / 2, 2);
        const Symbol *symbol = field_constant(samples->field, axis ? "q" : "p");
        if (!scalar_substitute(&value, &value, symbol, &coordinate))
            return SIGN_ANY;
    }
    return 1U << (fmpq_sgn(&value.rational) + 1);
}

static bool hold_at(Samples *samples, const Conditions *conditions, int point) {
    for (guint i = 0; i < conditions->len; i++)
        if (!(sign_at(samples, &condition_at(conditions, i)->value, point) &
              condition_at(conditions, i)->signs))
            return false;
    return true;
}

static Scalar sample_line(Samples *samples) {
    Scalar line = sample_constant(samples, sample_integer(samples, 0, 2) ? "p" : "q");
    g_auto(Scalar) q = sample_constant(samples, "q");
    scalar_addmul(&line, &q,
                  &SCALAR(sample_integer(samples, -1, 3) / 2 - !sample_integer(samples, 0, 4)));
    scalar_add(&line, &line, &SCALAR(sample_integer(samples, -1, 1)));
    if (scalar_is_rational(&line))
        scalar_add(&line, &line, &q);
    scalar_scale(&line, &line, sample_integer(samples, 0, 1) ? 2 : -1, 1);
    return line;
}

static Signs sample_signs(Samples *samples) {
    return (Signs)sample_integer(samples, SIGN_NEGATIVE, SIGN_NOT_NEGATIVE);
}

static Conditions *sample_facts(Samples *samples) {
    Conditions *facts = conditions_new();
    for (int count = sample_integer(samples, 0, 3); count; count--) {
        g_auto(Scalar) line = sample_line(samples);
        conditions_add(facts, &line, sample_signs(samples));
    }
    return facts;
}

static Scalar sample_value(Samples *samples) {
    Scalar value = SCALAR(1);
    for (int count = sample_integer(samples, 1, 3); count; count--) {
        g_auto(Scalar) line = sample_line(samples);
        scalar_pow(&line, &line, sample_integer(samples, 1, 2));
        (sample_integer(samples, 0, 3) ? scalar_mul : scalar_add)(&value, &value, &line);
    }
    return value;
}

static void no_sign_is_left_out(Samples *samples) {
    g_autoptr(Conditions) facts = sample_facts(samples);
    g_auto(Scalar) value = sample_value(samples);
    Signs claimed = scalar_signs(&value, facts);
    for (int point = 0; point < SIDE * SIDE; point++)
        if (hold_at(samples, facts, point))
            g_assert_true(claimed & sign_at(samples, &value, point));
}

static void simplified_conditions_say_the_same(Samples *samples) {
    g_autoptr(Conditions) facts = sample_facts(samples), where = conditions_new();
    g_auto(Scalar) value = sample_value(samples);
    Signs wanted = sample_signs(samples);
    bool possible = conditions_require(where, facts, &value, wanted);
    for (int point = 0; point < SIDE * SIDE; point++)
        if (hold_at(samples, facts, point))
            g_assert_cmpint(possible && hold_at(samples, where, point), ==,
                            (sign_at(samples, &value, point) & wanted) != 0);
}

static void probabilities(Samples *samples) {
    g_auto(Scalar) p = sample_constant(samples, "p"), rest = SCALAR(1), value = SCALAR(1);
    g_autoptr(Conditions) facts = conditions_new();
    scalar_sub(&rest, &rest, &p);
    conditions_add(facts, &p, SIGN_NOT_NEGATIVE);
    conditions_add(facts, &rest, SIGN_NOT_NEGATIVE);
    scalar_submul(&value, &p, &rest);
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_POSITIVE);
    scalar_mul(&value, &p, &rest);
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_NOT_NEGATIVE);
    conditions_add(facts, &value, SIGN_NOT_ZERO);
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_POSITIVE);
}

static void chains_and_equations(Samples *samples) {
    g_auto(Scalar) a = sample_constant(samples, "a"), b = sample_constant(samples, "b");
    g_auto(Scalar) c = sample_constant(samples, "c"), value = SCALAR(0);
    g_autoptr(Conditions) facts = conditions_new();
    scalar_sub(&value, &a, &b);
    conditions_add(facts, &value, SIGN_POSITIVE);
    scalar_sub(&value, &b, &SCALAR(2));
    conditions_add(facts, &value, SIGN_POSITIVE);
    scalar_mul(&value, &a, &b);
    scalar_sub(&value, &value, &SCALAR(4));
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_POSITIVE);
    scalar_add(&value, &a, &c);
    conditions_add(facts, &value, SIGN_ZERO);
    scalar_mul(&value, &c, &b);
    scalar_add(&value, &value, &SCALAR(4));
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_NEGATIVE);
    g_assert_true(conditions_require_integer(facts, NULL, &b));
    scalar_sub(&value, &b, &SCALAR(3));
    g_assert_cmpuint(scalar_signs(&value, facts), ==, SIGN_NOT_NEGATIVE);
}

static void points_meet_the_conditions(Samples *samples) {
    g_autoptr(Conditions) facts = sample_facts(samples);
    g_auto(Scalar) value = sample_constant(samples, "p"), q = sample_constant(samples, "q");
    scalar_mul(&value, &value, &q);
    bool on_grid = false;
    for (int point = 0; point < SIDE * SIDE; point++)
        on_grid |= hold_at(samples, facts, point);
    g_autoptr(GHashTable) found = conditions_find_point(facts, &value);
    g_assert_true(found || !on_grid);
    for (guint i = 0; found && i < facts->len; i++) {
        g_assert_true(scalar_specialise_at(&value, &condition_at(facts, i)->value, found));
        g_assert_true(scalar_numeric_signs(&value) & condition_at(facts, i)->signs);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    samples_add_test("/conditions/no-sign-is-left-out", no_sign_is_left_out, 80);
    samples_add_test("/conditions/simplified-say-the-same", simplified_conditions_say_the_same,
                     150);
    samples_add_test("/conditions/probabilities", probabilities, 1);
    samples_add_test("/conditions/chains-and-equations", chains_and_equations, 1);
    samples_add_test("/conditions/points-meet-them", points_meet_the_conditions, 60);
    return g_test_run();
}
