#include "summation/expansion.h"

#include <flint/arith.h>

#include "algebra/elementary.h"
#include "formula/peaks.h"
#include "model/arithmetic.h"

enum { MOST_ORDERS = 600 };

static const Scalar HALF = {{1, 2}, NULL};

Order order_copy(const Order *order) {
    return (Order){scalar_copy(&order->coefficient), scalar_copy(&order->tower),
                   scalar_copy(&order->base),        scalar_copy(&order->power),
                   scalar_copy(&order->logs),        order->vague};
}

void order_release(Order *order) {
    scalar_clear(&order->coefficient);
    scalar_clear(&order->tower);
    scalar_clear(&order->base);
    scalar_clear(&order->power);
    scalar_clear(&order->logs);
}

Expansion *expander_fail(Expander *expander, const char *trouble) {
    expander->trouble = expander->trouble ? expander->trouble : trouble;
    return NULL;
}

static Signs signs_of(const Scalar *value, const Expander *expander) {
    if (scalar_is_numeric(value))
        return scalar_vanishes(value) == TRUTH_YES ? SIGN_ZERO : scalar_numeric_signs(value);
    g_autoptr(Conditions) known = provisos_known(expander->provisos);
    return scalar_signs(value, known);
}

Signs orders_compare(const Order *a, const Order *b, bool choose, Expander *expander) {
    const Scalar *pairs[][2] = {
        {&a->tower, &b->tower}, {&a->base, &b->base}, {&a->power, &b->power}, {&a->logs, &b->logs}};
    g_auto(Scalar) gap = SCALAR(0), sum = SCALAR(0);
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        if (scalar_equal(pairs[i][0], pairs[i][1]))
            continue;
        scalar_sub(&gap, pairs[i][0], pairs[i][1]);
        scalar_add(&sum, &a->base, &b->base);
        if (pairs[i][0] == &a->base)
            scalar_mul(&gap, &gap, &sum);
        Signs signs = signs_of(&gap, expander);
        if (signs == SIGN_ZERO)
            continue;
        if (signs == SIGN_NEGATIVE || signs == SIGN_POSITIVE)
            return signs;
        return !choose                                                     ? SIGN_ANY
               : provisos_suppose(expander->provisos, &gap, SIGN_NEGATIVE) ? SIGN_NEGATIVE
               : provisos_suppose(expander->provisos, &gap, SIGN_POSITIVE) ? SIGN_POSITIVE
                                                                           : SIGN_ANY;
    }
    return SIGN_ZERO;
}

Expansion *expansion_zero(void) {
    Expansion *e = g_array_new(false, false, sizeof(Order));
    g_array_set_clear_func(e, (GDestroyNotify)order_release);
    return e;
}

Expansion *expansion_of(const Order *order) {
    Expansion *e = expansion_zero();
    if (order->vague || !scalar_is_zero(&order->coefficient)) {
        Order copy = order_copy(order);
        g_array_append_val(e, copy);
    }
    return e;
}

Expansion *expansion_constant(const Scalar *value) {
    return expansion_term(value, 0, 0);
}

Expansion *expansion_term(const Scalar *coefficient, slong power, slong logs) {
    return expansion_of(
        &(Order){*coefficient, SCALAR(0), SCALAR(1), SCALAR(power), SCALAR(logs), false});
}

Expansion *expansion_ref(const Expansion *e) {
    return e ? g_array_ref((Expansion *)e) : NULL;
}

static bool is_within(const Order *order, const Order *vague, Expander *expander) {
    return vague->vague && !(orders_compare(order, vague, false, expander) & SIGN_POSITIVE);
}

static void include(Expansion *r, const Order *order, Expander *expander) {
    for (guint i = 0; i < r->len; i++) {
        Order *other = order_at(r, i);
        if (is_within(order, other, expander))
            return;
        if (order->vague || !scalar_equal(&order->power, &other->power) ||
            !scalar_equal(&order->logs, &other->logs) ||
            !scalar_equal(&order->base, &other->base) ||
            !scalar_equal(&order->tower, &other->tower))
            continue;
        scalar_add(&other->coefficient, &other->coefficient, &order->coefficient);
        if (scalar_vanishes(&other->coefficient) == TRUTH_YES)
            g_array_remove_index(r, i);
        return;
    }
    for (guint i = r->len; order->vague && i--;)
        if (is_within(order_at(r, i), order, expander))
            g_array_remove_index(r, i);
    Order copy = order_copy(order);
    g_array_append_val(r, copy);
}

Expansion *expansion_add(Expansion *a, Expansion *b, Expander *expander) {
    g_autoptr(Expansion) left = a, right = b;
    Expansion *sum = left && right ? expansion_zero() : NULL;
    for (guint i = 0; sum && i < left->len + right->len; i++)
        include(sum, i < left->len ? order_at(left, i) : order_at(right, i - left->len), expander);
    return sum;
}

/* The vague products come first, so that most of the others are dropped at once. */
Expansion *expansion_mul(Expansion *a, Expansion *b, Expander *expander) {
    g_autoptr(Expansion) left = a, right = b, product = expansion_zero();
    if (!left || !right)
        return NULL;
    g_auto(Order) order = ORDER_OF(1);
    for (int vague = 1; vague >= 0; vague--)
        for (guint i = 0; i < left->len * right->len; i++) {
            const Order *x = order_at(left, i / right->len), *y = order_at(right, i % right->len);
            order.vague = x->vague || y->vague;
            if (order.vague != vague)
                continue;
            if (!vague)
                scalar_mul(&order.coefficient, &x->coefficient, &y->coefficient);
            scalar_add(&order.tower, &x->tower, &y->tower);
            scalar_mul(&order.base, &x->base, &y->base);
            scalar_add(&order.power, &x->power, &y->power);
            scalar_add(&order.logs, &x->logs, &y->logs);
            include(product, &order, expander);
            if (product->len > MOST_ORDERS)
                return expander_fail(expander, "the expansion has too many terms");
        }
    return g_steal_pointer(&product);
}

Expansion *expansion_scaled(Expansion *e, const Scalar *factor, Expander *expander) {
    return expansion_mul(e, expansion_constant(factor), expander);
}

Expansion *expansion_vague(Expansion *e, Expander *expander) {
    Order bounded = ORDER_OF(1);
    bounded.vague = true;
    return expansion_mul(e, expansion_of(&bounded), expander);
}

static const Order *greatest(const Expansion *e, Expander *expander) {
    const Order *best = order_at(e, 0);
    for (int choose = 0; choose < 2; choose++)
        for (guint i = 0; i < e->len; i++)
            if (orders_compare(order_at(e, i), best, choose && !order_at(e, i)->vague, expander) ==
                SIGN_POSITIVE)
                best = order_at(e, i);
    return best;
}

const Order *expansion_leader(const Expansion *e, Expander *expander) {
    if (!e || !e->len)
        return (Order *)(void *)expander_fail(expander, "a divisor is zero");
    const Order *best = greatest(e, expander);
    const char *trouble =
        best->vague ? "its terms cancel, or a sum in it tends to a constant with no known formula"
                    : NULL;
    expander->shallow |= best->vague;
    for (guint i = 0; i < e->len && !trouble; i++) {
        Signs signs = order_at(e, i) == best ? SIGN_NEGATIVE
                                             : orders_compare(order_at(e, i), best, true, expander);
        if (signs != SIGN_NEGATIVE)
            trouble = signs == SIGN_ZERO ? "the leading term oscillates" : "a sign is undecided";
    }
    if (!trouble && (scalar_vanishes(&best->coefficient) != TRUTH_NO ||
                     !provisos_suppose(expander->provisos, &best->coefficient, SIGN_NOT_ZERO)))
        trouble = "the leading coefficient may be zero";
    return trouble ? (Order *)(void *)expander_fail(expander, trouble) : best;
}

Expansion *expansion_series(Expansion *small, const GArray *coefficients, Expander *expander) {
    g_autoptr(Expansion) u = small, error = expansion_constant(&SCALAR(1));
    for (guint k = 0; k < coefficients->len; k++)
        error = expansion_mul(error, expansion_vague(expansion_ref(u), expander), expander);
    Expansion *sum = expansion_zero();
    for (guint k = coefficients->len; k--;) {
        sum = expansion_add(expansion_ref(error), expansion_mul(sum, expansion_ref(u), expander),
                            expander);
        sum = expansion_add(sum, expansion_constant(scalar_at(coefficients, k)), expander);
    }
    return sum;
}

/* False for a power that is not real. */
static bool order_pow(Order *r, const Order *order, const Scalar *exponent, Expander *expander) {
    const Provisos *provisos = expander->provisos;
    scalar_mul(&r->tower, &order->tower, exponent);
    scalar_mul(&r->power, &order->power, exponent);
    scalar_mul(&r->logs, &order->logs, exponent);
    Signs allowed = scalar_is_integer(exponent) ? SIGN_NOT_ZERO : SIGN_POSITIVE;
    return provisos_suppose(provisos, &order->coefficient, allowed) &&
           provisos_suppose(provisos, &order->base, allowed) &&
           checked_power(&r->coefficient, provisos->field, &order->coefficient, exponent, NULL) &&
           checked_power(&r->base, provisos->field, &order->base, exponent, NULL);
}

/* e/leader - 1 */
static Expansion *relative_rest(const Expansion *e, const Order *leader, Expander *expander) {
    g_auto(Order) inverse = ORDER_OF(1);
    if (!order_pow(&inverse, leader, &SCALAR(-1), expander))
        return expander_fail(expander, "a divisor may be zero");
    return expansion_add(expansion_mul(expansion_ref(e), expansion_of(&inverse), expander),
                         expansion_constant(&SCALAR(-1)), expander);
}

Expansion *expansion_pow(Expansion *e, const Scalar *exponent, Expander *expander) {
    g_autoptr(Expansion) base = e;
    slong times;
    if (scalar_get_si(&times, exponent, 0, MOST_ORDERS)) {
        Expansion *power = base ? expansion_constant(&SCALAR(1)) : NULL;
        while (times--)
            power = expansion_mul(power, expansion_ref(base), expander);
        return power;
    }
    if (base && !base->len && scalar_numeric_signs(exponent) == SIGN_POSITIVE)
        return expansion_zero();
    const Order *leader = expansion_leader(base, expander);
    g_auto(Order) front = ORDER_OF(1);
    if (!leader || !order_pow(&front, leader, exponent, expander))
        return expander_fail(expander, "a power has a negative base");
    g_autoptr(GArray) binomials = scalar_array_new((guint)expander->depth);
    scalar_set_si(scalar_at(binomials, 0), 1, 1);
    for (guint k = 1; k < binomials->len; k++) {
        scalar_sub(scalar_at(binomials, k), exponent, &SCALAR(k - 1));
        scalar_mul(scalar_at(binomials, k), scalar_at(binomials, k), scalar_at(binomials, k - 1));
        scalar_scale(scalar_at(binomials, k), scalar_at(binomials, k), 1, k);
    }
    return expansion_mul(
        expansion_of(&front),
        expansion_series(relative_rest(base, leader, expander), binomials, expander), expander);
}

/* Puts the exponential of a multiple of n*log(n), n, log(n) or 1 into `front`. */
static bool exponentiate(Order *front, const Order *order, Field *field) {
    slong power, logs;
    if (!scalar_is_zero(&order->tower) || !scalar_is_one(&order->base) ||
        !scalar_get_si(&power, &order->power, 0, 1) || !scalar_get_si(&logs, &order->logs, 0, 1))
        return false;
    if (logs)
        scalar_set(power ? &front->tower : &front->power, &order->coefficient);
    else
        scalar_exp(power ? &front->base : &front->coefficient, field, &order->coefficient);
    return true;
}

Expansion *expansion_exp(Expansion *e, Expander *expander) {
    g_autoptr(Expansion) argument = e, small = expansion_zero();
    g_auto(Order) front = ORDER_OF(1);
    for (guint i = 0; argument && i < argument->len; i++) {
        const Order *order = order_at(argument, i);
        if (!order->vague && exponentiate(&front, order, expander->provisos->field))
            continue;
        expander->shallow |= order->vague;
        if (orders_compare(order, &ORDER_OF(1), true, expander) != SIGN_NEGATIVE)
            return expander_fail(expander, "an exponent grows at a rate that is not covered");
        include(small, order, expander);
    }
    g_autoptr(GArray) inverses = scalar_array_new((guint)expander->depth);
    for (guint k = 0; k < inverses->len; k++)
        scalar_scale(scalar_at(inverses, k), k ? scalar_at(inverses, k - 1) : &SCALAR(1), 1,
                     MAX(k, 1));
    return argument ? expansion_mul(expansion_of(&front),
                                    expansion_series(g_steal_pointer(&small), inverses, expander),
                                    expander)
                    : NULL;
}

Expansion *expansion_log(Expansion *e, Expander *expander) {
    g_autoptr(Expansion) argument = e;
    const Order *leader = expansion_leader(argument, expander);
    const Provisos *provisos = expander->provisos;
    if (!leader || !scalar_is_zero(&leader->logs))
        return expander_fail(expander, "the logarithm of a logarithm is not covered");
    if (!provisos_suppose(provisos, &leader->coefficient, SIGN_POSITIVE) ||
        !provisos_suppose(provisos, &leader->base, SIGN_POSITIVE))
        return expander_fail(expander, "a logarithm has a negative argument");
    g_autoptr(GArray) inverses = scalar_array_new((guint)expander->depth + 1);
    for (guint k = 1; k < inverses->len; k++)
        scalar_set_si(scalar_at(inverses, k), k % 2 ? 1 : -1, k);
    Expansion *sum =
        expansion_series(relative_rest(argument, leader, expander), inverses, expander);
    g_auto(Scalar) value = SCALAR(0);
    for (slong power = 0; power < 2; power++) {
        scalar_log(&value, provisos->field, power ? &leader->base : &leader->coefficient);
        sum = expansion_add(sum, expansion_term(&value, power, 0), expander);
        sum = expansion_add(sum, expansion_term(power ? &leader->tower : &leader->power, power, 1),
                            expander);
    }
    return sum;
}

/* Stirling's series. */
Expansion *expansion_gamma(Expansion *x, Expander *expander) {
    g_autoptr(Expansion) argument = x;
    const Order *leader = expansion_leader(argument, expander);
    if (!leader || orders_compare(&ORDER_OF(1), leader, true, expander) != SIGN_NEGATIVE)
        return expander_fail(expander, "the argument of a factorial does not grow");
    g_autoptr(GArray) bernoulli = scalar_array_new((guint)expander->depth + 1);
    for (guint k = 1; k < bernoulli->len; k += 2) {
        arith_bernoulli_number(&scalar_at(bernoulli, k)->rational, k + 1);
        scalar_scale(scalar_at(bernoulli, k), scalar_at(bernoulli, k), 1, (ulong)k * (k + 1));
    }
    g_auto(Scalar) constant = SCALAR(0);
    scalar_neg(&constant, &HALF);
    Expansion *sum =
        expansion_add(expansion_ref(argument), expansion_constant(&constant), expander);
    sum = expansion_mul(sum, expansion_log(expansion_ref(argument), expander), expander);
    sum = expansion_add(sum, expansion_scaled(expansion_ref(argument), &SCALAR(-1), expander),
                        expander);
    Expansion *inverse = expansion_pow(expansion_ref(argument), &SCALAR(-1), expander);
    sum = expansion_add(sum, expansion_series(inverse, bernoulli, expander), expander);
    scalar_set_pi(&constant, expander->provisos->field);
    scalar_scale(&constant, &constant, 2, 1);
    scalar_sqrt(&constant, expander->provisos->field, &constant);
    return expansion_scaled(expansion_exp(sum, expander), &constant, expander);
}

/* The term at n + 1, less the term at n. */
static Expansion *difference_of(const Order *order, Expander *expander) {
    g_autoptr(Expansion) next =
        expansion_add(expansion_term(&SCALAR(1), 1, 0), expansion_constant(&SCALAR(1)), expander);
    g_autoptr(Expansion) log = expansion_log(expansion_ref(next), expander);
    g_auto(Order) front = ORDER_OF(1);
    scalar_mul(&front.coefficient, &order->coefficient, &order->base);
    scalar_set(&front.base, &order->base);
    Expansion *exponent =
        expansion_add(expansion_scaled(expansion_ref(next), &order->tower, expander),
                      expansion_constant(&order->power), expander);
    Expansion *moved =
        expansion_exp(expansion_mul(exponent, expansion_ref(log), expander), expander);
    moved =
        expansion_mul(moved, expansion_pow(expansion_ref(log), &order->logs, expander), expander);
    return expansion_add(expansion_mul(moved, expansion_of(&front), expander),
                         expansion_scaled(expansion_of(order), &SCALAR(-1), expander), expander);
}

/* Turns the term into one whose difference starts with it. */
static bool integrate(Order *order, Expander *expander) {
    g_auto(Scalar) divisor = SCALAR(-1);
    Signs rise = scalar_numeric_signs(&order->tower);
    if (rise == SIGN_POSITIVE) {
        scalar_exp(&divisor, expander->provisos->field, &order->tower);
        scalar_mul(&divisor, &divisor, &order->base);
        scalar_sub(&order->power, &order->power, &order->tower);
    } else if (rise == SIGN_ZERO && !scalar_is_one(&order->base)) {
        scalar_add(&divisor, &divisor, &order->base);
    } else if (rise == SIGN_ZERO) {
        scalar_add(&order->power, &order->power, &SCALAR(1));
        if (scalar_is_zero(&order->power))
            scalar_add(&order->logs, &order->logs, &SCALAR(1));
        scalar_set(&divisor, scalar_is_zero(&order->power) ? &order->logs : &order->power);
    }
    if (rise == SIGN_ANY || scalar_vanishes(&divisor) != TRUTH_NO ||
        !provisos_suppose(expander->provisos, &divisor, SIGN_NOT_ZERO))
        return false;
    scalar_div(&order->coefficient, &order->coefficient, &divisor);
    return true;
}

Expansion *expansion_sum(Expansion *summand, Expander *expander) {
    g_autoptr(Expansion) rest = summand, sum = expansion_zero();
    for (int steps = 0; rest && sum && steps < MOST_ORDERS; steps++) {
        const Order *best = NULL;
        for (guint i = 0; i < rest->len; i++)
            if (!order_at(rest, i)->vague &&
                (!best ||
                 orders_compare(order_at(rest, i), best, false, expander) == SIGN_POSITIVE))
                best = order_at(rest, i);
        /* What is left sums to a constant, and at most n*log(n) times itself. */
        if (!best)
            return expansion_add(
                g_steal_pointer(&sum),
                expansion_mul(g_steal_pointer(&rest), expansion_term(&SCALAR(1), 1, 1), expander),
                expander);
        g_auto(Order) order = order_copy(best);
        if (!integrate(&order, expander))
            break;
        sum = expansion_add(sum, expansion_of(&order), expander);
        rest = expansion_add(
            rest, expansion_scaled(difference_of(&order, expander), &SCALAR(-1), expander),
            expander);
    }
    return expander_fail(expander, "a sum grows at a rate that is not covered");
}
