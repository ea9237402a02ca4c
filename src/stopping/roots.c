/* For numbers, the roots are enclosed. If k of them lie outside, their product is the largest among
 * the products of k roots. It generates the field of the factor that they belong to, whose
 * coefficients follow from Lagrange's resolvent; an exact division confirms them.
 * With constants, only the signs at the two real points of the circle are asked. */
#include "stopping/roots.h"

#include "algebra/elementary.h"
#include "solve/annihilator.h"

static bool fail_unsorted(const RandomWalk *walk) {
    walk_refuse(walk, CAUSE_UNSOLVABLE,
                "the answer depends on which roots of the walk's characteristic polynomial are "
                "small, and that is not decided for these constants");
    return error_hint(walk->provisos->error, "give them values with 'with' or 'set'");
}

static Signs signs_at(const Univariate *q, const Scalar *point, int side, const RandomWalk *walk) {
    g_auto(Scalar) value = SCALAR(0);
    scalar_scale(&value, point, side, 1);
    univariate_evaluate(&value, q, &value);
    return walk_signs(walk, &value);
}

static bool is_strict(Signs signs) {
    return signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE;
}

static bool sort_quadratic(Univariate *kept, const Univariate *q, const Scalar *radius, Signs upper,
                           Signs lower, const RandomWalk *walk) {
    g_auto(Scalar) middle = SCALAR(0), root = SCALAR(0);
    if (upper != lower) {
        scalar_scale(&middle, &q->coefficients[1], -1, 2);
        scalar_neg(&root, &q->coefficients[0]);
        scalar_addmul(&root, &middle, &middle);
        scalar_sqrt(&root, walk->provisos->field, &root);
        g_autoptr(Conditions) known = provisos_known(walk->provisos);
        scalar_resolve(&root, known);
        scalar_addmul(&middle, &root, &SCALAR(upper == SIGN_POSITIVE ? 1 : -1));
        univariate_clear(kept);
        *kept = univariate_with_root(&middle);
        return true;
    }
    scalar_mul(&root, radius, radius);
    scalar_sub(&root, &root, &q->coefficients[0]);
    Signs room = upper == SIGN_NEGATIVE ? SIGN_NEGATIVE : walk_signs(walk, &root);
    if (room == SIGN_POSITIVE)
        univariate_scale(kept, q, &SCALAR(1));
    return is_strict(room) || fail_unsorted(walk);
}

static bool sort_by_signs(Univariate *kept, const Univariate *q, const Scalar *radius,
                          const RandomWalk *walk) {
    Signs upper = signs_at(q, radius, 1, walk), lower = signs_at(q, radius, -1, walk);
    if (q->length > 3 || !is_strict(upper) || !is_strict(lower))
        return fail_unsorted(walk);
    if (q->length == 3)
        return sort_quadratic(kept, q, radius, upper, lower, walk);
    if (upper != lower)
        univariate_scale(kept, q, &SCALAR(1));
    return true;
}

/* The roots times the leading coefficient of q over the integers, so algebraic integers. */
typedef struct {
    const Univariate *q;
    const Scalar *radius;
    Scalar scale;
    int degree, outside; /* the roots outside come first */
    acb_ptr roots;
    slong precision;
} Roots;

static bool enclose(Roots *roots) {
    g_auto(Ball) bound = ball_zero(), size = ball_zero(), scale = ball_zero();
    univariate_enclose_roots(roots->roots, roots->q, roots->precision);
    scalar_enclose(&bound, roots->radius, roots->precision);
    scalar_enclose(&scale, &roots->scale, roots->precision);
    roots->outside = 0;
    for (int i = 0; i < roots->degree; i++) {
        acb_abs(acb_realref(&size), roots->roots + i, roots->precision);
        acb_mul(roots->roots + i, roots->roots + i, &scale, roots->precision);
        if (arb_gt(acb_realref(&size), acb_realref(&bound)))
            acb_swap(roots->roots + i, roots->roots + roots->outside++);
        else if (!arb_lt(acb_realref(&size), acb_realref(&bound)))
            return false;
    }
    return true;
}

/* sums[0] is the product of t - (the product of a choice), over the choices so far. For j > 0,
 * sums[j]/sums[0] is the sum of (coefficient j - 1 of the choice's polynomial)/(t - its product).
 */
static void add_choices(acb_poly_struct *sums, const Roots *roots, acb_ptr chosen, int count,
                        int next) {
    for (int i = next; count < roots->outside && i < roots->degree; i++) {
        acb_set(chosen + count, roots->roots + i);
        add_choices(sums, roots, chosen, count + 1, i + 1);
    }
    if (count < roots->outside)
        return;
    acb_poly_t own, line, part;
    acb_poly_init(own);
    acb_poly_init(line);
    acb_poly_init(part);
    acb_poly_product_roots(own, chosen, count, roots->precision);
    acb_poly_product_roots(line, own->coeffs, 1, roots->precision);
    for (int j = count; j >= 0; j--) {
        acb_poly_mul(sums + j, sums + j, line, roots->precision);
        if (!j)
            break;
        acb_poly_scalar_mul(part, sums, own->coeffs + j - 1, roots->precision);
        acb_poly_add(sums + j, sums + j, part, roots->precision);
    }
    acb_poly_clear(own);
    acb_poly_clear(line);
    acb_poly_clear(part);
}

/* An array of Univariate, or NULL if the precision is too low. */
static GArray *resolvents(const Roots *roots) {
    int count = roots->outside + 1;
    g_autofree acb_poly_struct *sums = g_new(acb_poly_struct, count);
    acb_ptr chosen = _acb_vec_init(count);
    g_autoptr(GArray) exact = univariate_array_new((guint)count);
    for (int j = 0; j < count; j++)
        acb_poly_init(sums + j);
    acb_poly_one(sums);
    add_choices(sums, roots, chosen, 0, 0);
    bool unique = true;
    for (int j = 0; j < count; j++) {
        for (int k = 0; unique && k < sums[j].length; k++) {
            g_auto(Scalar) coefficient = SCALAR(0);
            unique = acb_get_unique_fmpz(fmpq_numref(&coefficient.rational), sums[j].coeffs + k);
            univariate_set_coefficient(univariate_at(exact, j), k, &coefficient);
        }
        acb_poly_clear(sums + j);
    }
    _acb_vec_clear(chosen, count);
    return unique ? g_steal_pointer(&exact) : NULL;
}

/* The constant coefficient for the roots outside, and its minimal polynomial. */
static bool find_generator(Scalar *generator, Univariate *minimal, const Roots *roots,
                           const Univariate *resolvent, Field *field) {
    g_auto(Ball) product = ball_zero(), value = ball_zero();
    acb_set_si(&product, roots->outside % 2 ? -1 : 1);
    for (int i = 0; i < roots->outside; i++)
        acb_mul(&product, &product, roots->roots + i, roots->precision);
    g_autoptr(Annihilator) factors = annihilator_of(resolvent);
    int found = 0;
    for (guint i = 0; i < factors->len; i++) {
        univariate_enclose(&value, &eigenfactor_at(factors, i)->factor, &product, roots->precision);
        if (acb_contains_zero(&value) && !found++)
            univariate_scale(minimal, &eigenfactor_at(factors, i)->factor, &SCALAR(1));
    }
    if (found != 1 || arb_contains_zero(acb_realref(&product)))
        return false;
    /* The root that is named is the product of the true roots, or its opposite. */
    g_auto(Scalar) unit = SCALAR(0), coefficient = SCALAR(0);
    g_auto(Univariate) named = UNIVARIATE_ZERO;
    scalar_pow(&unit, &roots->scale, roots->outside);
    scalar_scale(&unit, &unit, arb_is_negative(acb_realref(&product)) ? -1 : 1, 1);
    for (int k = 0; k < minimal->length; k++) {
        scalar_pow(&coefficient, &unit, k);
        scalar_mul(&coefficient, &coefficient, &minimal->coefficients[k]);
        univariate_set_coefficient(&named, k, &coefficient);
    }
    g_assert(named.length > 2);
    scalar_largest_root(generator, field, &named);
    scalar_mul(generator, generator, &unit);
    return true;
}

static bool split(Univariate *kept, const Roots *roots, Field *field) {
    g_autoptr(GArray) sums = resolvents(roots);
    g_auto(Scalar) generator = SCALAR(0), coefficient = SCALAR(0), power = SCALAR(0);
    g_auto(Univariate) minimal = UNIVARIATE_ZERO, inverse = UNIVARIATE_ZERO, part = UNIVARIATE_ZERO,
                       outer = UNIVARIATE_ZERO;
    if (!sums || !find_generator(&generator, &minimal, roots, univariate_at(sums, 0), field))
        return false;
    univariate_derivative(&inverse, univariate_at(sums, 0));
    if (!univariate_invmod(&inverse, &inverse, &minimal))
        return false;
    univariate_set_coefficient(&outer, roots->outside, &SCALAR(1));
    for (int j = 0; j < roots->outside; j++) {
        univariate_mulmod(&part, univariate_at(sums, j + 1), &inverse, &minimal);
        univariate_evaluate(&coefficient, &part, &generator);
        scalar_pow(&power, &roots->scale, j - roots->outside);
        scalar_mul(&coefficient, &coefficient, &power);
        univariate_set_coefficient(&outer, j, &coefficient);
    }
    univariate_divide(kept, &part, roots->q, &outer);
    return !part.length;
}

static bool has_few_choices(const Roots *roots) {
    g_auto(Integer) choices = 0;
    fmpz_bin_uiui(&choices, (ulong)roots->degree, (ulong)roots->outside);
    return fmpz_cmp_si(&choices, LIMIT_ROOT_CHOICES) <= 0;
}

static bool sort_numbers(Univariate *kept, Roots *roots, const RandomWalk *walk) {
    for (; roots->precision <= 4 * LAST_PRECISION; roots->precision *= 2) {
        if (!enclose(roots))
            continue;
        if (!roots->outside)
            univariate_scale(kept, roots->q, &SCALAR(1));
        if (!roots->outside || roots->outside == roots->degree)
            return true;
        if (!has_few_choices(roots))
            return walk_refuse(
                walk, CAUSE_LIMIT,
                "the answer is an algebraic number whose degree may exceed the limit of %d",
                LIMIT_ROOT_CHOICES);
        if (split(kept, roots, walk->provisos->field))
            return true;
    }
    return fail_unsorted(walk);
}

/* Also gives the least common denominator. */
static bool is_cyclotomic(Scalar *denominator, const Univariate *q) {
    fmpq_poly_t rational;
    fmpz_poly_t integral;
    fmpq_poly_init(rational);
    fmpz_poly_init(integral);
    univariate_get_fmpq_poly(rational, q);
    fmpq_poly_get_numerator(integral, rational);
    scalar_set_integer(denominator, fmpq_poly_denref(rational));
    bool cyclotomic = fmpz_poly_is_cyclotomic(integral);
    fmpq_poly_clear(rational);
    fmpz_poly_clear(integral);
    return cyclotomic;
}

bool is_on_unit_circle(const Univariate *q) {
    g_auto(Scalar) denominator = SCALAR(1);
    return !univariate_field(q) && is_cyclotomic(&denominator, q);
}

bool sort_roots(Univariate *kept, const Univariate *q, const Scalar *radius,
                const RandomWalk *walk) {
    g_auto(Scalar) scale = SCALAR(1);
    univariate_clear(kept);
    univariate_set_coefficient(kept, 0, &SCALAR(1));
    if (!univariate_field(q) && is_cyclotomic(&scale, q) && scalar_is_one(radius)) {
        univariate_scale(kept, q, &SCALAR(1));
        return true;
    }
    if (univariate_field(q) || q->length <= 3)
        return sort_by_signs(kept, q, radius, walk);
    Roots roots = {
        q, radius, scale, q->length - 1, 0, _acb_vec_init(q->length - 1), 2 * FIRST_PRECISION};
    bool sorted = sort_numbers(kept, &roots, walk);
    _acb_vec_clear(roots.roots, roots.degree);
    return sorted;
}
