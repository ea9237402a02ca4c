#include "summation/values.h"

#include "base/each.h"

enum { KEPT_VALUES = 256 };

static void multiply_by_sums(Scalar *r, const GPtrArray *sums, const Symbol *n, slong point);

static void add_next_term(NestedSum *sum, const Symbol *n) {
    g_auto(Scalar) term = SCALAR(0);
    if (sum->reached == sum->values->len && sum->reached < KEPT_VALUES)
        scalar_array_add(sum->values, &sum->value);
    rational_at(&term, &sum->letter, n, sum->reached);
    multiply_by_sums(&term, sum->inner, n, sum->reached);
    scalar_addmul(&sum->value, &term, &sum->weight);
    rational_at(&term, &sum->kernel, n, sum->reached++);
    scalar_mul(&sum->weight, &sum->weight, &term);
}

static const Scalar *sum_value(NestedSum *sum, const Symbol *n, slong point) {
    if (sum->recurrence)
        return scalar_at(recurrence_vector(sum->recurrence, point), sum->state);
    if (point < sum->values->len)
        return scalar_at(sum->values, point);
    if (point < sum->reached) {
        sum->reached = 0;
        scalar_clear(&sum->value);
        scalar_set_si(&sum->weight, 1, 1);
    }
    while (sum->reached < point)
        add_next_term(sum, n);
    return &sum->value;
}

static void multiply_by_sums(Scalar *r, const GPtrArray *sums, const Symbol *n, slong point) {
    FOR_EACH (NestedSum, sum, sums)
        scalar_mul(r, r, sum_value(sum, n, point));
}

bool closed_value(Scalar *r, const Closed *c, slong point) {
    g_auto(Scalar) total = SCALAR(0), part = SCALAR(0), weight = SCALAR(0);
    const Scalar *weighed = NULL;
    FOR_CLOSED(term, c) {
        if (!rational_at(&part, &term->coefficient, c->n, point))
            return false;
        if (!weighed || !scalar_equal(weighed, &term->kernel))
            rational_product(&weight, &term->kernel, c->n, 0, point);
        weighed = &term->kernel;
        multiply_by_sums(&part, term->sums, c->n, point);
        scalar_addmul(&total, &part, &weight);
    }
    scalar_swap(r, &total);
    return true;
}

typedef struct {
    const Symbol *n;
    bool numeric;
} Search;

static void note_constants(const Scalar *s, void *data) {
    Search *search = data;
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    FOR_EACH (const Symbol, symbol, symbols)
        search->numeric &= symbol->numeric || symbol == search->n;
}

bool closed_is_numeric(const Closed *c) {
    Search search = {c->n, true};
    closed_visit(c, note_constants, &search);
    return search.numeric;
}

bool closed_value_fits(const Closed *c, const fmpz *point) {
    bool stepwise = false;
    FOR_CLOSED(term, c) {
        stepwise |= term->sums->len || scalar_mentions(&term->kernel, c->n);
        if (!scalar_is_one(&term->kernel) && !scalar_equal(&term->kernel, &SCALAR(-1)) &&
            !scalar_pow_fits(&term->kernel, point))
            return false;
    }
    return !stepwise || fmpz_cmp_si(point, closed_is_numeric(c) ? LIMIT_SUMMED_TERMS
                                                                : LIMIT_SYMBOLIC_TERMS) <= 0;
}
