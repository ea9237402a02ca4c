#include "notation/groups.h"

#include <math.h>
#include <string.h>

#include "algebra/elementary.h"
#include "notation/arrange.h"
#include "notation/print.h"

static void group_clear(void *data) {
    Group *group = data;
    univariate_clear(&group->polynomial);
    scalar_clear(&group->base);
    node_unref(group->wave);
}

static double size_of(const Scalar *base) {
    if (!scalar_is_numeric(base))
        return INFINITY;
    g_auto(Ball) ball = ball_zero();
    scalar_enclose(&ball, base, FIRST_PRECISION);
    acb_abs(acb_realref(&ball), &ball, FIRST_PRECISION);
    return arf_get_d(arb_midref(acb_realref(&ball)), ARF_RND_NEAR);
}

/* Takes over the wave. */
static void add_group(GArray *groups, const Univariate *polynomial, const Scalar *base,
                      Node *wave) {
    Group group = {univariate_copy(polynomial), scalar_copy(base), wave, size_of(base)};
    g_array_append_val(groups, group);
    if (!polynomial->length)
        g_array_set_size(groups, groups->len - 1);
}

static Node *multiple_tree(const Scalar *multiple, const Node *counter) {
    Fraction fraction = scalar_fraction(multiple);
    /* 2*pi*n/3, but n*th and n*atan(2). */
    guint place = 0;
    while (place < fraction.above->len &&
           (((Node *)fraction.above->pdata[place])->kind == NODE_NUMBER ||
            node_is_name(fraction.above->pdata[place], "pi")))
        place++;
    g_ptr_array_insert(fraction.above, (int)place, node_ref(counter));
    return fraction_tree(&fraction, NULL);
}

/* With the roots middle +- d, a quadratic component is the sum of (even +- odd/d)/2 * root^n. */
typedef struct {
    Scalar middle, square; /* d^2 */
    Univariate even, odd;
} Pair;

static void pair_clear(Pair *pair) {
    scalar_clear(&pair->middle);
    scalar_clear(&pair->square);
    univariate_clear(&pair->even);
    univariate_clear(&pair->odd);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pair, pair_clear)

static Pair pair_of(const Component *component) {
    Pair pair = {SCALAR(0), SCALAR(0), UNIVARIATE_ZERO, UNIVARIATE_ZERO};
    scalar_scale(&pair.middle, &component->factor.coefficients[1], -1, 2);
    scalar_mul(&pair.square, &pair.middle, &pair.middle);
    scalar_sub(&pair.square, &pair.square, &component->factor.coefficients[0]);
    g_auto(Scalar) value = SCALAR(0);
    for (guint j = component->weights->len; j--;) {
        const Univariate *weight = univariate_at(component->weights, j);
        univariate_evaluate(&value, weight, &pair.middle);
        univariate_set_coefficient(&pair.even, (int)j, univariate_coefficient(weight, 1));
        univariate_set_coefficient(&pair.odd, (int)j, &value);
    }
    return pair;
}

/* Either square root serves, so squares come out of it without an abs. */
static void any_root(Scalar *r, Field *field, const Scalar *square) {
    g_auto(Scalar) inside = SCALAR(0), outside = SCALAR(1), power = SCALAR(0);
    g_autoptr(GArray) factors = scalar_factors(&inside.rational, square);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        bool odd = factor->exponent % 2;
        scalar_pow(&power, &factor->base, (factor->exponent - odd) / 2);
        scalar_mul(&outside, &outside, &power);
        if (odd)
            scalar_mul(&inside, &inside, &factor->base);
    }
    scalar_sqrt(r, field, &inside);
    scalar_mul(r, r, &outside);
}

static void add_radicals(GArray *groups, const Pair *pair, Field *field) {
    g_auto(Scalar) d = SCALAR(0), root = SCALAR(0), factor = SCALAR(0);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    any_root(&d, field, &pair->square);
    for (int side = 0; side < 2; side++, scalar_neg(&d, &d)) {
        scalar_div(&factor, &d, &pair->square);
        univariate_scale(&polynomial, &pair->odd, &factor);
        univariate_addmul(&polynomial, &pair->even, &SCALAR(1));
        univariate_scale(&polynomial, &polynomial, &(Scalar){{1, 2}, NULL});
        scalar_add(&root, &pair->middle, &d);
        add_group(groups, &polynomial, &root, NULL);
    }
}

/* For a cosine that is one of +-cos(x) and +-sin(x). Its sign goes into the modulus. */
static bool find_named_angle(Scalar *modulus, Scalar *angle, const Scalar *cosine, Field *field) {
    g_auto(Scalar) merged = scalar_copy(cosine), sign = SCALAR(0);
    scalar_merge_angles(&merged);
    scalar_content(&sign.rational, &merged, &merged);
    const Symbol *symbol = scalar_as_symbol(&merged);
    if (!symbol || (symbol->kind != SYMBOL_COS && symbol->kind != SYMBOL_SIN) ||
        fmpq_height_bits(&sign.rational) > 1)
        return false;
    scalar_mul(modulus, modulus, &sign);
    scalar_set(angle, &symbol->argument);
    if (symbol->kind == SYMBOL_SIN) {
        scalar_set_pi(&merged, field);
        scalar_scale(&merged, &merged, 1, 2);
        scalar_sub(angle, &merged, angle);
    }
    return true;
}

/* The roots as modulus*(cos(angle) +- I*sin(angle)), where `height` is modulus*sin(angle). */
static bool find_polar(Scalar *modulus, Scalar *angle, Scalar *height, const Pair *pair,
                       Field *field) {
    g_auto(Scalar) cosine = SCALAR(0), slope = SCALAR(0), norm = SCALAR(0);
    scalar_mul(&norm, &pair->middle, &pair->middle);
    scalar_sub(&norm, &norm, &pair->square);
    if (!scalar_is_numeric(&norm) && !scalar_has_kind(&pair->middle, SYMBOL_COS) &&
        !scalar_has_kind(&pair->middle, SYMBOL_SIN))
        return false;
    any_root(modulus, field, &norm);
    if (scalar_has_kind(modulus, SYMBOL_I))
        return false;
    if (scalar_numeric_signs(modulus) == SIGN_NEGATIVE)
        scalar_neg(modulus, modulus);
    scalar_div(&cosine, &pair->middle, modulus);
    if (find_named_angle(modulus, angle, &cosine, field)) {
        scalar_sin(height, field, angle);
        /* In the angles of the weights, with which it cancels. */
        scalar_expand_angles_like(height, &cosine);
        scalar_mul(height, height, modulus);
        return true;
    }
    if (scalar_numeric_signs(&pair->square) != SIGN_NEGATIVE || !scalar_is_numeric(&cosine))
        return false;
    scalar_neg(height, &pair->square);
    scalar_sqrt(height, field, height);
    if (scalar_is_rational(&cosine) || scalar_numeric_signs(&cosine) != SIGN_POSITIVE) {
        scalar_acos(angle, field, &cosine);
    } else {
        scalar_div(&slope, height, &pair->middle);
        scalar_atan(angle, field, &slope);
    }
    return true;
}

static bool add_quadratic(GArray *groups, const Component *component, Field *field,
                          const Node *counter) {
    g_auto(Pair) pair = pair_of(component);
    g_auto(Scalar) modulus = SCALAR(0), angle = SCALAR(0), height = SCALAR(0);
    if (scalar_has_kind(&pair.square, SYMBOL_I) || scalar_vanishes(&pair.square) != TRUTH_NO)
        return false;
    if (!find_polar(&modulus, &angle, &height, &pair, field)) {
        add_radicals(groups, &pair, field);
        return true;
    }
    scalar_div(&height, &SCALAR(1), &height);
    univariate_scale(&pair.odd, &pair.odd, &height);
    Node *turn = multiple_tree(&angle, counter);
    add_group(groups, &pair.even, &modulus, node_of(NODE_CALL, "cos", node_ref(turn), NULL));
    add_group(groups, &pair.odd, &modulus, node_of(NODE_CALL, "sin", turn, NULL));
    return true;
}

static int compare_groups(const void *first, const void *second) {
    const Group *a = first, *b = second;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    if (!a->wave != !b->wave)
        return a->wave ? 1 : -1;
    if (scalar_equal(&a->base, &b->base))
        return 0;
    g_autoptr(Node) x = scalar_tree(&a->base), y = scalar_tree(&b->base);
    g_autofree char *left = node_text(x), *right = node_text(y);
    if ((x->kind == NODE_NEGATE) != (y->kind == NODE_NEGATE))
        return x->kind == NODE_NEGATE ? 1 : -1;
    size_t left_length = strlen(left), right_length = strlen(right);
    if (left_length != right_length)
        return left_length > right_length ? -1 : 1;
    return compare_names(left, right);
}

GArray *sequence_groups(const Sequence *s, Field *field, const Node *counter, GPtrArray *unsolved) {
    GArray *groups = g_array_new(false, false, sizeof(Group));
    g_array_set_clear_func(groups, group_clear);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0);
    for (guint i = 0; i < s->components->len; i++) {
        const Component *component = component_at(s, i);
        if (component->factor.length == 2) {
            component_get_term(&polynomial, &base, component);
            add_group(groups, &polynomial, &base, NULL);
        } else if (component->factor.length > 3 ||
                   !add_quadratic(groups, component, field, counter)) {
            g_ptr_array_add(unsolved, (void *)component);
        }
    }
    g_array_sort(groups, compare_groups);
    return groups;
}
