/* Summation by parts, greatest product of sums first. What the reduction leaves of a coefficient
 * is the first term in the difference of exactly one product of nested sums. */
#include "summation/sums.h"

#include "base/each.h"
#include "summation/reduction.h"
#include "summation/values.h"

/* The new sum takes in the least sums of the product, until it is no greater than the next one. */
static void add_nested(Closed *g, const Remainder *remainder, const ClosedTerm *term) {
    const GPtrArray *sums = term->sums;
    g_autoptr(NestedSum) sum = NULL;
    guint taken = 0;
    for (;; taken++) {
        g_autoptr(GPtrArray) inner = sums_slice(sums, 0, taken);
        sum = nested_sum_new(&(NestedSum){remainder->letter, term->kernel, inner, remainder->base,
                                          remainder->order, .power = remainder->power});
        if (taken == sums->len || nested_sum_compare(sum, sums->pdata[taken]) <= 0)
            break;
        nested_sum_unref(sum);
    }
    g_autoptr(GPtrArray) product = sums_slice(sums, taken, sums->len);
    g_ptr_array_insert(product, 0, nested_sum_ref(sum));
    ulong power = 0;
    FOR_EACH (const NestedSum, factor, product)
        power += !nested_sum_compare(factor, sum);
    g_auto(Scalar) weight = SCALAR(0);
    scalar_scale(&weight, &remainder->weight, 1, power);
    closed_add_term(g, &weight, &SCALAR(1), product);
}

/* A form whose difference starts with the term. */
static Closed *leading_antidifference(const ClosedTerm *term, const Symbol *n, Error **error) {
    g_auto(Scalar) coefficient = SCALAR(0);
    g_autoptr(GArray) remainders =
        reduce_term(&coefficient, &term->coefficient, &term->kernel, n, error);
    if (!remainders)
        return NULL;
    Closed *g = closed_term(n, &coefficient, &term->kernel, term->sums);
    for (guint i = 0; i < remainders->len; i++)
        add_nested(g, &g_array_index(remainders, Remainder, i), term);
    return g;
}

Closed *closed_antidifference(const Closed *f, Error **error) {
    if (closed_is_recurrent(f)) {
        fail(error, NO_SPAN, "this sums a sequence that has no formula");
        error_mark(error, CAUSE_UNSOLVABLE);
        return NULL;
    }
    g_autoptr(Closed) rest = closed_copy(f), total = closed_zero(f->n);
    while (rest->terms->len) {
        g_autoptr(Closed) g =
            leading_antidifference(closed_term_at(rest, rest->terms->len - 1), f->n, error);
        if (!g)
            return NULL;
        g_autoptr(Closed) next = closed_shift(g, 1);
        closed_addmul(next, g, &SCALAR(-1));
        closed_addmul(rest, next, &SCALAR(-1));
        closed_addmul(total, g, &SCALAR(1));
    }
    return g_steal_pointer(&total);
}

static int by_offset(const void *a, const void *b) {
    slong left = ((const ShiftedFactor *)a)->offset, right = ((const ShiftedFactor *)b)->offset;
    return (left > right) - (left < right);
}

/* The power of base(n + place) in the product: each factor adds one from its offset to 0. */
static slong exponent_at(const GArray *factors, const Scalar *base, slong place) {
    slong exponent = 0;
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *factor = shifted_at(factors, i);
        if (scalar_equal(&factor->base, base))
            exponent += factor->exponent * ((place < factor->offset) - (place < 0));
    }
    return exponent;
}

/* The next offset of this base after that of factor i, with 0 counted as one. */
static slong stretch_end(const GArray *factors, guint i) {
    const ShiftedFactor *factor = shifted_at(factors, i);
    for (guint j = i + 1; j < factors->len; j++)
        if (scalar_equal(&shifted_at(factors, j)->base, &factor->base))
            return shifted_at(factors, j)->offset;
    return factor->offset;
}

Closed *closed_product(const Scalar *ratio, const Symbol *n, Error **error) {
    g_auto(Scalar) kernel = SCALAR(0), coefficient = SCALAR(1), power = SCALAR(0);
    g_autoptr(GArray) factors = rational_factors(&kernel, ratio, n);
    for (guint i = factors->len; i--;) {
        ShiftedFactor origin = {scalar_copy(&shifted_at(factors, i)->base), 0, 0, 0};
        scalar_pow(&power, &origin.base, shifted_at(factors, i)->exponent);
        scalar_mul(&kernel, &kernel, &power);
        g_array_append_val(factors, origin);
    }
    g_array_sort(factors, by_offset);
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *factor = shifted_at(factors, i);
        slong exponent = exponent_at(factors, &factor->base, factor->offset);
        slong end = exponent ? stretch_end(factors, i) : factor->offset;
        if (end - factor->offset > LIMIT_SHIFT) {
            fail_shift_limit(error);
            return NULL;
        }
        for (slong place = factor->offset; place < end; place++) {
            rational_shift(&power, &factor->base, n, place);
            scalar_pow(&power, &power, exponent);
            scalar_mul(&coefficient, &coefficient, &power);
        }
    }
    return closed_term(n, &coefficient, &kernel, NULL);
}

void first_order_clear(FirstOrder *solution) {
    closed_free(solution->factor);
    closed_free(solution->summand);
    closed_free(solution->sum);
}

bool first_order_solve(FirstOrder *solution, const Scalar *ratio, const Closed *forcing,
                       Error **error) {
    if (!(solution->factor = closed_product(ratio, forcing->n, error)))
        return false;
    g_autoptr(Closed) next = closed_scaled(solution->factor, ratio);
    g_autoptr(Closed) inverse = closed_reciprocal(next);
    solution->summand = closed_mul(forcing, inverse);
    if (!(solution->sum = closed_antidifference(solution->summand, error)))
        return false;
    const Closed *parts[] = {solution->factor, inverse, forcing, solution->sum};
    solution->from =
        rational_past_zeros(&closed_term_at(solution->factor, 0)->coefficient, next->n);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        slong from = closed_regular_from(parts[i]);
        solution->from = MAX(solution->from, from);
    }
    return true;
}

Closed *first_order_through(const FirstOrder *solution, slong point, const Scalar *value) {
    g_auto(Scalar) constant = SCALAR(0), part = SCALAR(0);
    g_assert(point >= solution->from);
    closed_value(&part, solution->factor, point);
    scalar_div(&constant, value, &part);
    closed_value(&part, solution->sum, point);
    scalar_sub(&constant, &constant, &part);
    Closed *y = closed_mul(solution->factor, solution->sum);
    closed_addmul(y, solution->factor, &constant);
    return y;
}
