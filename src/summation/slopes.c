#include "summation/slopes.h"

#include "algebra/elementary.h"
#include "base/each.h"
#include "summation/sums.h"
#include "summation/values.h"

/* The sum over 0 <= k < n of a form without poles there. Takes it over. */
static Closed *sum_from_zero(Closed *summand) {
    g_autoptr(Closed) own = summand, sum = own ? closed_antidifference(own, NULL) : NULL;
    g_auto(Scalar) start = SCALAR(0);
    if (!sum || closed_regular_from(sum) || !closed_value(&start, sum, 0))
        return NULL;
    scalar_neg(&start, &start);
    closed_add_term(sum, &start, &SCALAR(1), NULL);
    return g_steal_pointer(&sum);
}

static bool add_slope(Closed *r, const ClosedTerm *term, const Symbol *constant) {
    g_auto(Scalar) slope = SCALAR(0);
    scalar_derivative(&slope, &term->coefficient, constant);
    closed_add_term(r, &slope, &term->kernel, term->sums);
    scalar_derivative(&slope, &term->kernel, constant);
    scalar_div(&slope, &slope, &term->kernel);
    g_autoptr(Closed) rate = sum_from_zero(closed_rational(r->n, &slope)),
                      whole = closed_term(r->n, &term->coefficient, &term->kernel, term->sums);
    if (!rate)
        return false;
    closed_add_product(r, whole, rate);
    FOR_EACH (const NestedSum, sum, term->sums) {
        g_autoptr(GPtrArray) others = sums_slice(term->sums, 0, term->sums->len);
        g_ptr_array_remove_index(others, sum_index);
        g_autoptr(Closed) summand = closed_term(r->n, &sum->letter, &sum->kernel, sum->inner);
        g_autoptr(Closed) own = sum_from_zero(closed_derivative(summand, constant)),
                          rest = closed_term(r->n, &term->coefficient, &term->kernel, others);
        if (!own)
            return false;
        closed_add_product(r, rest, own);
    }
    return true;
}

Closed *closed_derivative(const Closed *c, const Symbol *constant) {
    g_autoptr(Closed) r = closed_zero(c->n);
    if (closed_is_recurrent(c))
        return NULL;
    FOR_CLOSED(term, c)
    if (!add_slope(r, term, constant))
        return NULL;
    return g_steal_pointer(&r);
}
