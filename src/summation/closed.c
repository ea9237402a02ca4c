#include "summation/closed.h"

#include <string.h>

#include "base/each.h"

GPtrArray *sum_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)nested_sum_unref);
}

static NestedSum *sum_with_key(NestedSum sum, GString *key) {
    sum.key = g_string_free(key, false);
    sum.values = scalar_array_new(0);
    sum.value = SCALAR(0);
    sum.weight = SCALAR(1);
    return g_rc_box_dup(sizeof sum, &sum);
}

/* Harmonic sums come first, by their order, so that the others take them in. */
NestedSum *nested_sum_new(const NestedSum *model) {
    NestedSum sum = {scalar_copy(&model->letter),
                     scalar_copy(&model->kernel),
                     g_ptr_array_ref(model->inner),
                     scalar_copy(&model->base),
                     model->order,
                     model->power,
                     .depth = 1};
    FOR_EACH (const NestedSum, inner, sum.inner)
        sum.depth = MAX(sum.depth, inner->depth + 1);
    GString *key = g_string_new(NULL);
    g_string_printf(key, "%04d %d %04d ", sum.depth, !scalar_is_one(&sum.kernel), sum.order);
    scalar_append_key(key, &sum.kernel);
    g_string_append_c(key, ' ');
    scalar_append_key(key, &sum.letter);
    FOR_EACH (const NestedSum, inner, sum.inner)
        g_string_append_printf(key, "(%s)", inner->key);
    return sum_with_key(sum, key);
}

NestedSum *nested_sum_ref(const NestedSum *sum) {
    return g_rc_box_acquire((NestedSum *)sum);
}

static void nested_sum_clear(void *data) {
    NestedSum *sum = data;
    scalar_clear(&sum->letter);
    scalar_clear(&sum->kernel);
    scalar_clear(&sum->base);
    scalar_clear(&sum->value);
    scalar_clear(&sum->weight);
    g_ptr_array_unref(sum->inner);
    g_array_unref(sum->values);
    recurrence_unref(sum->recurrence);
    g_free(sum->key);
}

void nested_sum_unref(NestedSum *sum) {
    g_rc_box_release_full(sum, nested_sum_clear);
}

int nested_sum_compare(const NestedSum *a, const NestedSum *b) {
    return a == b ? 0 : strcmp(a->key, b->key);
}

GPtrArray *sums_slice(const GPtrArray *sums, guint first, guint end) {
    GPtrArray *slice = sum_array_new();
    for (guint i = first; i < end; i++)
        g_ptr_array_add(slice, nested_sum_ref(sums->pdata[i]));
    return slice;
}

/* The greatest sum decides first, so that a difference always lowers a product. */
int sums_compare(const GPtrArray *a, const GPtrArray *b) {
    guint i = a ? a->len : 0, j = b ? b->len : 0;
    while (i && j) {
        int order = nested_sum_compare(a->pdata[--i], b->pdata[--j]);
        if (order)
            return order;
    }
    return (i > 0) - (j > 0);
}

static GPtrArray *sums_mul(const GPtrArray *a, const GPtrArray *b) {
    if (!a->len || !b->len)
        return g_ptr_array_ref((GPtrArray *)(a->len ? a : b));
    GPtrArray *product = sum_array_new();
    for (guint i = 0, j = 0; i < a->len || j < b->len;) {
        bool left =
            j == b->len || (i < a->len && nested_sum_compare(a->pdata[i], b->pdata[j]) <= 0);
        g_ptr_array_add(product, nested_sum_ref(left ? a->pdata[i++] : b->pdata[j++]));
    }
    return product;
}

static void term_clear(void *data) {
    ClosedTerm *term = data;
    scalar_clear(&term->coefficient);
    scalar_clear(&term->kernel);
    g_ptr_array_unref(term->sums);
}

Closed *closed_zero(const Symbol *n) {
    Closed *c = g_new(Closed, 1);
    *c = (Closed){n, g_array_new(false, false, sizeof(ClosedTerm))};
    g_array_set_clear_func(c->terms, term_clear);
    return c;
}

Closed *closed_term(const Symbol *n, const Scalar *coefficient, const Scalar *kernel,
                    const GPtrArray *sums) {
    Closed *c = closed_zero(n);
    closed_add_term(c, coefficient, kernel, sums);
    return c;
}

Closed *closed_rational(const Symbol *n, const Scalar *f) {
    return closed_term(n, f, &SCALAR(1), NULL);
}

Closed *closed_of_sum(const Symbol *n, const NestedSum *sum) {
    g_autoptr(GPtrArray) alone = sum_array_new();
    g_ptr_array_add(alone, nested_sum_ref(sum));
    return closed_term(n, &SCALAR(1), &SCALAR(1), alone);
}

Closed *closed_of_state(const Recurrence *recurrence, int state) {
    GString *key = g_string_new(NULL);
    g_string_printf(key, "state %p %d", (const void *)recurrence, state);
    g_autoptr(NestedSum) sum =
        sum_with_key((NestedSum){SCALAR(0), SCALAR(1), sum_array_new(), SCALAR(1),
                                 .recurrence = recurrence_ref(recurrence), .state = state},
                     key);
    return closed_of_sum(recurrence->n, sum);
}

Closed *closed_copy(const Closed *c) {
    return closed_scaled(c, &SCALAR(1));
}

void closed_free(Closed *c) {
    if (!c)
        return;
    g_array_unref(c->terms);
    g_free(c);
}

GPtrArray *closed_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)closed_free);
}

void closed_replace(Closed **r, Closed *value) {
    closed_free(*r);
    *r = value;
}

void closed_add_term(Closed *r, const Scalar *coefficient, const Scalar *kernel,
                     const GPtrArray *sums) {
    if (scalar_is_zero(coefficient))
        return;
    guint low = 0, high = r->terms->len;
    while (low < high) {
        guint middle = low + (high - low) / 2;
        if (sums_compare(closed_term_at(r, middle)->sums, sums) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < r->terms->len && !sums_compare(closed_term_at(r, low)->sums, sums); low++) {
        ClosedTerm *term = closed_term_at(r, low);
        if (!scalar_equal(&term->kernel, kernel))
            continue;
        scalar_add(&term->coefficient, &term->coefficient, coefficient);
        if (scalar_is_zero(&term->coefficient))
            g_array_remove_index(r->terms, low);
        return;
    }
    ClosedTerm term = {scalar_copy(coefficient), scalar_copy(kernel),
                       sums ? g_ptr_array_ref((GPtrArray *)sums) : sum_array_new()};
    g_array_insert_val(r->terms, low, term);
}

void closed_addmul(Closed *r, const Closed *c, const Scalar *factor) {
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_CLOSED(term, c) {
        scalar_mul(&coefficient, &term->coefficient, factor);
        closed_add_term(r, &coefficient, &term->kernel, term->sums);
    }
}

void closed_add_product(Closed *r, const Closed *a, const Closed *b) {
    g_auto(Scalar) coefficient = SCALAR(0), kernel = SCALAR(0);
    FOR_CLOSED(left, a)
    FOR_CLOSED(right, b) {
        g_autoptr(GPtrArray) sums = sums_mul(left->sums, right->sums);
        scalar_mul(&coefficient, &left->coefficient, &right->coefficient);
        scalar_mul(&kernel, &left->kernel, &right->kernel);
        closed_add_term(r, &coefficient, &kernel, sums);
    }
}

Closed *closed_scaled(const Closed *c, const Scalar *factor) {
    Closed *r = closed_zero(c->n);
    closed_addmul(r, c, factor);
    return r;
}

Closed *closed_mul(const Closed *a, const Closed *b) {
    Closed *r = closed_zero(a->n);
    closed_add_product(r, a, b);
    return r;
}

Closed *closed_pow(const Closed *c, int exponent) {
    Closed *r = closed_rational(c->n, &SCALAR(1));
    for (int i = 0; i < exponent; i++)
        closed_replace(&r, closed_mul(r, c));
    return r;
}

Closed *closed_reciprocal(const Closed *c) {
    if (c->terms->len != 1 || closed_term_at(c, 0)->sums->len)
        return NULL;
    g_auto(Scalar) coefficient = SCALAR(0), kernel = SCALAR(0);
    scalar_pow(&coefficient, &closed_term_at(c, 0)->coefficient, -1);
    scalar_pow(&kernel, &closed_term_at(c, 0)->kernel, -1);
    return closed_term(c->n, &coefficient, &kernel, NULL);
}

Closed *closed_map_sums(const Closed *c, Closed *(*map)(const NestedSum *, const void *),
                        const void *data) {
    g_autoptr(GHashTable) images =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)closed_free);
    g_autoptr(Closed) r = closed_zero(c->n);
    FOR_CLOSED(term, c) {
        g_autoptr(Closed) product = closed_rational(c->n, &SCALAR(1));
        FOR_EACH (const NestedSum, sum, term->sums) {
            Closed *image = g_hash_table_lookup(images, sum->key);
            if (!image && !(image = map(sum, data)))
                return NULL;
            if (!g_hash_table_contains(images, sum->key))
                g_hash_table_insert(images, sum->key, image);
            closed_replace(&product, closed_mul(product, image));
        }
        g_autoptr(Closed) front = closed_term(c->n, &term->coefficient, &term->kernel, NULL);
        closed_add_product(r, front, product);
    }
    return g_steal_pointer(&r);
}

static Closed *sum_after(const NestedSum *sum, const void *n) {
    if (!sum->recurrence) {
        Closed *next = closed_of_sum(n, sum);
        closed_add_term(next, &sum->letter, &sum->kernel, sum->inner);
        return next;
    }
    Closed *next = closed_zero(n);
    const GArray *row = sum->recurrence->rows->pdata[sum->state];
    for (guint i = 0; i < row->len; i++) {
        g_autoptr(Closed) state = closed_of_state(sum->recurrence, entry_at(row, i)->column);
        closed_addmul(next, state, &entry_at(row, i)->coefficient);
    }
    return next;
}

static Closed *sum_before(const NestedSum *sum, const void *n) {
    if (sum->recurrence)
        return NULL;
    g_autoptr(Closed) summand = closed_term(n, &sum->letter, &sum->kernel, sum->inner);
    g_autoptr(Closed) last = closed_shift(summand, -1);
    Closed *previous = closed_of_sum(n, sum);
    closed_addmul(previous, last, &SCALAR(-1));
    return previous;
}

static Closed *step(const Closed *c, slong direction) {
    g_autoptr(Closed) moved = closed_zero(c->n);
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_CLOSED(term, c) {
        if (direction > 0) {
            rational_shift(&coefficient, &term->coefficient, c->n, 1);
            scalar_mul(&coefficient, &coefficient, &term->kernel);
        } else {
            scalar_div(&coefficient, &term->coefficient, &term->kernel);
            rational_shift(&coefficient, &coefficient, c->n, -1);
        }
        closed_add_term(moved, &coefficient, &term->kernel, term->sums);
    }
    return closed_map_sums(moved, direction > 0 ? sum_after : sum_before, c->n);
}

Closed *closed_shift(const Closed *c, slong offset) {
    Closed *r = offset ? step(c, offset > 0 ? 1 : -1) : closed_copy(c);
    for (slong i = 1; r && i < ABS(offset); i++)
        closed_replace(&r, step(r, offset > 0 ? 1 : -1));
    return r;
}

bool closed_get_rational(Scalar *f, const Closed *c) {
    const ClosedTerm *first = c->terms->len ? closed_term_at(c, 0) : NULL;
    scalar_set(f, first ? &first->coefficient : &SCALAR(0));
    return !first || (c->terms->len == 1 && !first->sums->len && scalar_is_one(&first->kernel));
}

GPtrArray *closed_sums(const Closed *c) {
    GPtrArray *sums = g_ptr_array_new();
    FOR_CLOSED(term, c)
    FOR_EACH (NestedSum, sum, term->sums) {
        guint i = 0;
        while (i < sums->len && nested_sum_compare(sums->pdata[i], sum) < 0)
            i++;
        if (i == sums->len || nested_sum_compare(sums->pdata[i], sum))
            g_ptr_array_insert(sums, (int)i, sum);
    }
    return sums;
}

bool closed_is_recurrent(const Closed *c) {
    FOR_CLOSED(term, c)
    FOR_EACH (const NestedSum, sum, term->sums)
        if (sum->recurrence)
            return true;
    return false;
}

slong closed_regular_from(const Closed *c) {
    g_auto(Scalar) common = SCALAR(1);
    slong from = 0;
    FOR_CLOSED(term, c) {
        scalar_gcd(&common, &common, &term->coefficient);
        FOR_EACH (const NestedSum, sum, term->sums)
            from = MAX(from, sum->recurrence ? sum->recurrence->from : 0);
    }
    slong poles = rational_past_poles(&common, c->n);
    return MAX(from, poles);
}

static void visit_sum(const NestedSum *sum, void (*visit)(const Scalar *, void *), void *data) {
    visit(&sum->letter, data);
    visit(&sum->kernel, data);
    if (sum->recurrence)
        recurrence_visit(sum->recurrence, visit, data);
    FOR_EACH (const NestedSum, inner, sum->inner)
        visit_sum(inner, visit, data);
}

void closed_visit(const Closed *c, void (*visit)(const Scalar *, void *), void *data) {
    FOR_CLOSED(term, c) {
        visit(&term->coefficient, data);
        visit(&term->kernel, data);
    }
    g_autoptr(GPtrArray) sums = closed_sums(c);
    FOR_EACH (const NestedSum, sum, sums)
        visit_sum(sum, visit, data);
}
