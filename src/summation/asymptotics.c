#include "summation/asymptotics.h"

#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"
#include "formula/limit.h"
#include "formula/peaks.h"
#include "model/arithmetic.h"
#include "summation/calls.h"
#include "summation/constants.h"
#include "summation/expansion.h"
#include "summation/patches.h"
#include "summation/ratios.h"
#include "summation/sequences.h"

static Expansion *expand(const Formula *f, Expander *expander);
static Expansion *expand_closed(const Closed *c, Expander *expander);

static Expansion *bounded(Expander *expander) {
    return expansion_vague(expansion_constant(&SCALAR(1)), expander);
}

/* Long division, from the highest powers. */
static Expansion *expand_rational(const Scalar *f, const Symbol *n, Expander *expander) {
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO, step = UNIVARIATE_ZERO;
    rational_split(&top, &bottom, f, n);
    int lift = MAX(0, expander->depth - (top.length - bottom.length));
    univariate_set_coefficient(&step, lift, &SCALAR(1));
    univariate_mul(&top, &top, &step);
    univariate_divide(&top, &step, &top, &bottom);
    int least = step.length ? MAX(0, top.length - 1 - expander->depth) : 0;
    Expansion *sum =
        expansion_vague(expansion_term(&SCALAR(step.length), least - lift - 1, 0), expander);
    for (int k = least; k < top.length; k++)
        sum = expansion_add(sum, expansion_term(&top.coefficients[k], k - lift, 0), expander);
    return sum;
}

static Expansion *expand_kernel(const Scalar *kernel, const Symbol *n, Expander *expander) {
    g_auto(Order) front = ORDER_OF(1);
    g_auto(Scalar) start = SCALAR(0);
    g_autoptr(GArray) factors = rational_plain_factors(&front.base, kernel, n);
    Expansion *product = expansion_of(&front);
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *factor = shifted_at(factors, i);
        rational_at(&start, &factor->base, n, 0);
        Expansion *run =
            factor->degree == 1 && scalar_gamma(&start, n->field, &start)
                ? expansion_gamma(expand_rational(&factor->base, n, expander), expander)
                : expander_fail(expander, "a product has no known constant");
        if (run)
            scalar_pow(&start, &start, -1);
        run = expansion_pow(expansion_scaled(run, &start, expander), &SCALAR(factor->exponent),
                            expander);
        product = expansion_mul(product, run, expander);
    }
    return product;
}

static Expansion *expand_sum(const NestedSum *sum, const Symbol *n, Expander *expander) {
    if (sum->recurrence)
        return expander_fail(expander, "it is known only by a recurrence");
    g_autoptr(Closed) summand = closed_term(n, &sum->letter, &sum->kernel, sum->inner);
    g_auto(Scalar) constant = SCALAR(0);
    Expansion *rest = expansion_sum(expand_closed(summand, expander), expander);
    return expansion_add(rest,
                         sum_constant(&constant, sum, expander->provisos)
                             ? expansion_constant(&constant)
                             : bounded(expander),
                         expander);
}

static Expansion *expand_closed(const Closed *c, Expander *expander) {
    g_autoptr(GHashTable) known =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_array_unref);
    Expansion *total = expansion_zero();
    FOR_CLOSED(term, c) {
        Expansion *product = expansion_mul(expand_rational(&term->coefficient, c->n, expander),
                                           expand_kernel(&term->kernel, c->n, expander), expander);
        FOR_EACH (const NestedSum, sum, term->sums) {
            Expansion *own = g_hash_table_lookup(known, sum->key);
            if (!own && (own = expand_sum(sum, c->n, expander)))
                g_hash_table_insert(known, sum->key, own);
            product = expansion_mul(product, expansion_ref(own), expander);
        }
        if (!(total = expansion_add(total, product, expander)))
            break;
    }
    return total;
}

/* Splits off the constant term, if all the others tend to 0. */
static Expansion *small_part(Scalar *limit, const Expansion *e, Expander *expander) {
    g_autoptr(Expansion) small = expansion_zero();
    scalar_clear(limit);
    for (guint i = 0; small && i < e->len; i++) {
        const Order *order = order_at(e, i);
        Signs size = orders_compare(order, &ORDER_OF(1), true, expander);
        if (size == SIGN_NEGATIVE)
            small = expansion_add(small, expansion_of(order), expander);
        else if (size == SIGN_ZERO && !order->vague && scalar_is_one(&order->base))
            scalar_set(limit, &order->coefficient);
        else
            return NULL;
    }
    return g_steal_pointer(&small);
}

/* By Taylor's series at the limit of the argument. */
static Expansion *expand_smooth(const char *name, const Expansion *argument, Expander *expander) {
    Field *field = expander->provisos->field;
    g_auto(Scalar) limit = SCALAR(0), slope = counter_plus(field_bound(field, "x"), 0);
    g_autoptr(Expansion) small = small_part(&limit, argument, expander);
    if (!small)
        return bounded(expander);
    g_autoptr(GArray) taylor = scalar_array_new((guint)expander->depth + 1);
    bool smooth = checked_function(&slope, field, name, &slope, NULL);
    for (guint k = 0; smooth && k < taylor->len; k++) {
        smooth = scalar_specialise(scalar_at(taylor, k), &slope, field_bound(field, "x"), &limit);
        scalar_derivative(&slope, &slope, field_bound(field, "x"));
        scalar_scale(&slope, &slope, 1, k + 1);
    }
    return smooth ? expansion_series(g_steal_pointer(&small), taylor, expander)
                  : expander_fail(expander, "a function is not smooth at the limit");
}

/* 1 or -1 for the sign at large n; else 0. */
static int final_sign(const Expansion *e, Expander *expander) {
    const Order *leader = expansion_leader(e, expander);
    const Provisos *provisos = expander->provisos;
    if (leader && !provisos_suppose(provisos, &leader->base, SIGN_POSITIVE))
        expander_fail(expander, "the values oscillate");
    else if (leader && provisos_suppose(provisos, &leader->coefficient, SIGN_POSITIVE))
        return 1;
    else if (leader && provisos_suppose(provisos, &leader->coefficient, SIGN_NEGATIVE))
        return -1;
    expander_fail(expander, "a sign is undecided");
    return 0;
}

static Expansion *minus(const Expansion *a, const Expansion *b, Expander *expander) {
    return expansion_add(expansion_ref(a),
                         expansion_scaled(expansion_ref(b), &SCALAR(-1), expander), expander);
}

static Expansion *factorial_of(Expansion *x, slong exponent, Expander *expander) {
    g_autoptr(Expansion) next = expansion_add(x, expansion_constant(&SCALAR(1)), expander);
    g_auto(Scalar) value = SCALAR(0);
    bool fixed = next && next->len == 1 && !order_at(next, 0)->vague &&
                 orders_compare(order_at(next, 0), &ORDER_OF(1), false, expander) == SIGN_ZERO &&
                 scalar_is_one(&order_at(next, 0)->base) &&
                 scalar_gamma(&value, expander->provisos->field, &order_at(next, 0)->coefficient);
    return expansion_pow(fixed ? expansion_constant(&value)
                               : expansion_gamma(g_steal_pointer(&next), expander),
                         &SCALAR(exponent), expander);
}

static Expansion *expand_pair(const char *name, const Expansion *a, const Expansion *b,
                              Expander *expander) {
    if (g_str_equal(name, "^"))
        return expansion_exp(
            expansion_mul(expansion_ref(b), expansion_log(expansion_ref(a), expander), expander),
            expander);
    if (g_str_equal(name, "mod"))
        return expansion_vague(expansion_ref(b), expander);
    if (g_str_equal(name, "binomial") || g_str_equal(name, "choose"))
        return expansion_mul(expansion_mul(factorial_of(expansion_ref(a), 1, expander),
                                           factorial_of(expansion_ref(b), -1, expander), expander),
                             factorial_of(minus(a, b, expander), -1, expander), expander);
    if (g_str_equal(name, "rising")) {
        Expansion *before =
            expansion_add(expansion_ref(a), expansion_constant(&SCALAR(-1)), expander);
        Expansion *last = expansion_add(expansion_ref(before), expansion_ref(b), expander);
        return expansion_mul(factorial_of(last, 1, expander), factorial_of(before, -1, expander),
                             expander);
    }
    if (!g_str_equal(name, "min") && !g_str_equal(name, "max"))
        return expander_fail(expander, "a function is not covered");
    g_autoptr(Expansion) gap = minus(a, b, expander);
    int sign = final_sign(gap, expander);
    return sign ? expansion_ref((sign > 0) == g_str_equal(name, "max") ? a : b) : NULL;
}

static Expansion *expand_function(const char *name, const Expansion *x, Expander *expander) {
    if (g_str_equal(name, "sqrt"))
        return expansion_pow(expansion_ref(x), &(Scalar){{1, 2}, NULL}, expander);
    if (g_str_equal(name, "exp") || g_str_equal(name, "log"))
        return (g_str_equal(name, "exp") ? expansion_exp : expansion_log)(expansion_ref(x),
                                                                          expander);
    if (g_str_equal(name, "abs")) {
        int sign = x->len ? final_sign(x, expander) : 1;
        return sign ? expansion_scaled(expansion_ref(x), &SCALAR(sign), expander) : NULL;
    }
    if (g_str_equal(name, "floor") || g_str_equal(name, "ceil"))
        return expansion_add(expansion_ref(x), bounded(expander), expander);
    if (g_str_equal(name, "gamma"))
        return expansion_gamma(expansion_ref(x), expander);
    if (g_str_equal(name, "factorial"))
        return factorial_of(expansion_ref(x), 1, expander);
    return is_scalar_function(name) ? expand_smooth(name, x, expander)
                                    : expander_fail(expander, "a function is not covered");
}

static Expansion *expand_leaf(const Formula *f, Expander *expander) {
    const char *name;
    g_autoptr(GPtrArray) arguments = formula_get_call(&name, f);
    g_autoptr(Formula) step = formula_get_summand(f);
    g_autoptr(Formula) later = formula_get_patched(NULL, f);
    if (later)
        return expand(later, expander);
    if (step)
        return expansion_add(expansion_sum(expand(step, expander), expander), bounded(expander),
                             expander);
    if (!arguments || arguments->len > 2)
        return expander_fail(expander, "it has no closed form");
    g_autoptr(Expansion) a = expand(arguments->pdata[0], expander),
                         b = arguments->len > 1 ? expand(arguments->pdata[1], expander) : NULL;
    if (!a || (arguments->len > 1 && !b))
        return NULL;
    return b ? expand_pair(name, a, b, expander) : expand_function(name, a, expander);
}

static Expansion *expand(const Formula *f, Expander *expander) {
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    if (ratio_of_formula(&form, f, &(Conversion){expander->provisos, .eager = false})) {
        Expansion *top = expand_closed(form.top, expander);
        return form.bottom ? expansion_mul(top,
                                           expansion_pow(expand_closed(form.bottom, expander),
                                                         &SCALAR(-1), expander),
                                           expander)
                           : top;
    }
    if (f->terms)
        return expand_leaf(f, expander);
    Expansion *result = expand(f->parts->pdata[0], expander);
    if (f->kind == FORMULA_POWER)
        return expansion_pow(result, &SCALAR(f->exponent), expander);
    if (f->kind == FORMULA_FUNCTION) {
        g_autoptr(Expansion) argument = result;
        return argument ? expand_function(f->function, argument, expander) : NULL;
    }
    for (guint i = 1; result && i < f->parts->len; i++)
        result = (f->kind == FORMULA_SUM ? expansion_add : expansion_mul)(
            result, expand(f->parts->pdata[i], expander), expander);
    return result;
}

typedef struct {
    Scalar value;
    int infinite;
    Formula *leading;
} Outcome;

static bool read_limit(Outcome *outcome, const Expansion *e, Expander *expander) {
    g_autoptr(Conditions) before = conditions_new();
    conditions_extend(before, expander->provisos->where);
    g_autoptr(Expansion) small = small_part(&outcome->value, e, expander);
    if (small) {
        provisos_require_defined(expander->provisos, &outcome->value);
        return true;
    }
    g_array_set_size(expander->provisos->where, 0);
    conditions_extend(expander->provisos->where, before);
    outcome->infinite = final_sign(e, expander);
    if (outcome->infinite && orders_compare(&ORDER_OF(1), expansion_leader(e, expander), true,
                                            expander) != SIGN_NEGATIVE)
        return expander_fail(expander, "a sign is undecided");
    return outcome->infinite;
}

static bool read_leading(Outcome *outcome, const Expansion *e, Expander *expander) {
    const Provisos *provisos = expander->provisos;
    const Order *leader = e->len ? expansion_leader(e, expander) : &ORDER_OF(0);
    if (!leader)
        return false;
    provisos_require_defined(provisos, &leader->coefficient);
    g_auto(Univariate) front = univariate_constant(&leader->coefficient);
    g_autoptr(Formula) n = formula_counter(), log = formula_function("log", formula_counter());
    g_autoptr(Formula) exponent = formula_scaled(formula_counter(), &leader->tower),
                       power = formula_constant(&leader->power),
                       logs = formula_constant(&leader->logs);
    Formula *f = formula_of(sequence_term(&front, &leader->base));
    if (!scalar_is_zero(&leader->tower))
        f = formula_mul(f, formula_written_power(n, exponent, provisos));
    if (!scalar_is_zero(&leader->power))
        f = formula_mul(f, formula_written_power(n, power, provisos));
    if (!scalar_is_zero(&leader->logs))
        f = formula_mul(f, formula_written_power(log, logs, provisos));
    return (outcome->leading = f);
}

/* Deepens the series until the reader is satisfied. */
static bool settle(Outcome *outcome, bool (*read)(Outcome *, const Expansion *, Expander *),
                   const char *what, const Formula *f, const Provisos *provisos) {
    for (int depth = 2;; depth *= 2) {
        g_autoptr(Conditions) where = conditions_new();
        conditions_extend(where, provisos->where);
        Provisos trial = {provisos->field, provisos->facts, where, NULL};
        Expander expander = {&trial, depth, NULL, false};
        g_autoptr(Expansion) e = expand(f, &expander);
        if (e && read(outcome, e, &expander)) {
            conditions_extend(provisos->where, where);
            return true;
        }
        if (!expander.shallow || depth >= LIMIT_EXPANSION_DEPTH)
            return fail(provisos->error, NO_SPAN, "cannot settle the %s: %s", what,
                        expander.trouble);
    }
}

/* A condition on n itself says that the program breaks down at some point. */
static bool expect_lasting(const Provisos *provisos) {
    for (guint i = 0; i < provisos->where->len; i++)
        if (scalar_mentions(&condition_at(provisos->where, i)->value,
                            counter_symbol(provisos->field)))
            return fail(provisos->error, NO_SPAN,
                        "there is no limit: a divisor reaches zero as n grows");
    return true;
}

static bool has_function(const Formula *f) {
    FOR_EACH (const Formula, part, f->parts)
        if (has_function(part))
            return true;
    return f->function;
}

/* The plain way first; its reason stands if the series fail too. */
static bool settle_either(Outcome *outcome, bool leading, const Formula *f,
                          const Provisos *provisos) {
    g_autoptr(Conditions) where = conditions_new();
    g_autoptr(Error) plain = NULL;
    conditions_extend(where, provisos->where);
    Provisos trial = {provisos->field, provisos->facts, where, &plain};
    if (!expect_lasting(provisos))
        return false;
    bool c_finite = formula_is_c_finite(f);
    bool settled =
        c_finite && (leading ? (outcome->leading = formula_leading(f, &trial)) != NULL
                             : formula_limit(&outcome->value, &outcome->infinite, f, &trial));
    Provisos quiet = {provisos->field, provisos->facts, provisos->where,
                      c_finite ? NULL : provisos->error};
    if (!settled && (!c_finite || has_function(f)) &&
        settle(outcome, leading ? read_leading : read_limit, leading ? "leading term" : "limit", f,
               &quiet))
        return true;
    conditions_extend(provisos->where, where);
    return settled || (plain && error_pass(provisos->error, &plain));
}

bool asymptotic_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    Outcome outcome = {SCALAR(0), 0, NULL};
    bool settled = settle_either(&outcome, false, f, provisos);
    scalar_swap(value, &outcome.value);
    scalar_clear(&outcome.value);
    *infinite = outcome.infinite;
    return settled;
}

Formula *asymptotic_leading(const Formula *f, const Provisos *provisos) {
    Outcome outcome = {SCALAR(0), 0, NULL};
    return settle_either(&outcome, true, f, provisos) ? outcome.leading : NULL;
}
