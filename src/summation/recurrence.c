#include "summation/recurrence.h"

#include "algebra/numeric.h"
#include "base/each.h"

enum { RECENT_VECTORS = 8 };

static void entry_clear(void *data) {
    scalar_clear(&((Entry *)data)->coefficient);
}

GArray *row_new(void) {
    GArray *row = g_array_new(false, false, sizeof(Entry));
    g_array_set_clear_func(row, entry_clear);
    return row;
}

void row_add(GArray *row, int column, const Scalar *coefficient) {
    if (!scalar_is_zero(coefficient))
        g_array_append_vals(row, &(Entry){column, scalar_copy(coefficient)}, 1);
}

GPtrArray *vector_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
}

Recurrence *recurrence_new(const Symbol *n, GPtrArray *rows, GPtrArray *first) {
    Recurrence recurrence = {n, rows, (slong)first->len - 1, first, G_QUEUE_INIT, 0};
    return g_rc_box_dup(sizeof recurrence, &recurrence);
}

Recurrence *recurrence_ref(const Recurrence *recurrence) {
    return g_rc_box_acquire((Recurrence *)recurrence);
}

static void recurrence_clear(void *data) {
    Recurrence *recurrence = data;
    g_ptr_array_unref(recurrence->rows);
    g_ptr_array_unref(recurrence->first);
    g_queue_clear_full(&recurrence->recent, (GDestroyNotify)g_array_unref);
}

void recurrence_unref(Recurrence *recurrence) {
    if (recurrence)
        g_rc_box_release_full(recurrence, recurrence_clear);
}

static GArray *next_vector(const Recurrence *recurrence, const GArray *vector, slong point) {
    GArray *next = scalar_array_new(vector->len);
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_EACH (const GArray, row, recurrence->rows)
        for (guint i = 0; i < row->len; i++) {
            rational_at(&coefficient, &entry_at(row, i)->coefficient, recurrence->n, point);
            scalar_addmul(scalar_at(next, row_index), &coefficient,
                          scalar_at(vector, entry_at(row, i)->column));
        }
    return next;
}

const GArray *recurrence_vector(Recurrence *recurrence, slong point) {
    GQueue *recent = &recurrence->recent;
    if (point <= recurrence->from)
        return recurrence->first->pdata[point];
    if (!recent->length || point <= recurrence->reached - recent->length) {
        g_queue_clear_full(recent, (GDestroyNotify)g_array_unref);
        g_queue_push_head(recent, g_array_ref(recurrence->first->pdata[recurrence->from]));
        recurrence->reached = recurrence->from;
    }
    for (; recurrence->reached < point; recurrence->reached++) {
        g_queue_push_head(recent,
                          next_vector(recurrence, g_queue_peek_head(recent), recurrence->reached));
        if (recent->length > RECENT_VECTORS)
            g_array_unref(g_queue_pop_tail(recent));
    }
    return g_queue_peek_nth(recent, (guint)(recurrence->reached - point));
}

void recurrence_enclose(acb_t r, const Recurrence *recurrence, int state, slong point,
                        slong precision) {
    slong size = recurrence->rows->len, start = MIN(point, recurrence->from);
    acb_ptr now = _acb_vec_init(size), next = _acb_vec_init(size);
    g_auto(Scalar) coefficient = SCALAR(0);
    for (slong i = 0; i < size; i++)
        scalar_enclose(now + i, scalar_at((GArray *)recurrence->first->pdata[start], i), precision);
    for (slong k = start; k < point; k++) {
        _acb_vec_zero(next, size);
        FOR_EACH (const GArray, row, recurrence->rows)
            for (guint i = 0; i < row->len; i++) {
                rational_at(&coefficient, &entry_at(row, i)->coefficient, recurrence->n, k);
                scalar_enclose(r, &coefficient, precision);
                acb_addmul(next + row_index, r, now + entry_at(row, i)->column, precision);
            }
        _acb_vec_set(now, next, size);
    }
    acb_set(r, now + state);
    _acb_vec_clear(now, size);
    _acb_vec_clear(next, size);
}

void recurrence_visit(const Recurrence *recurrence, void (*visit)(const Scalar *, void *),
                      void *data) {
    const GArray *start = recurrence->first->pdata[recurrence->from];
    FOR_EACH (const GArray, row, recurrence->rows) {
        visit(scalar_at(start, row_index), data);
        for (guint i = 0; i < row->len; i++)
            visit(&entry_at(row, i)->coefficient, data);
    }
}

static void subtract_multiple(GArray *r, const GArray *vector, const Scalar *factor) {
    for (guint i = 0; i < r->len && !scalar_is_zero(factor); i++)
        scalar_submul(scalar_at(r, i), scalar_at(vector, i), factor);
}

static guint first_nonzero(const GArray *vector, guint end) {
    guint i = 0;
    while (i < end && scalar_vanishes(scalar_at(vector, i)) == TRUTH_YES)
        i++;
    return i;
}

/* Gaussian elimination on the vectors, each extended by a unit vector that records its history. */
GPtrArray *vectors_dependencies(const GPtrArray *vectors) {
    guint width = 0;
    FOR_EACH (const GArray, vector, vectors)
        width = MAX(width, vector->len);
    GPtrArray *dependencies = vector_array_new();
    g_autoptr(GPtrArray) echelon = vector_array_new();
    g_autofree guint *pivots = g_new0(guint, vectors->len + 1);
    g_auto(Scalar) factor = SCALAR(0);
    FOR_EACH (const GArray, vector, vectors) {
        GArray *row = scalar_array_new(width + vectors->len);
        for (guint i = 0; i < vector->len; i++)
            scalar_set(scalar_at(row, i), scalar_at(vector, i));
        scalar_set_si(scalar_at(row, width + vector_index), 1, 1);
        FOR_EACH (const GArray, earlier, echelon) {
            guint pivot = pivots[earlier_index];
            scalar_div(&factor, scalar_at(row, pivot), scalar_at(earlier, pivot));
            subtract_multiple(row, earlier, &factor);
        }
        pivots[echelon->len] = first_nonzero(row, width);
        if (pivots[echelon->len] < width)
            g_ptr_array_add(echelon, row);
        else
            g_ptr_array_add(dependencies, width ? g_array_remove_range(row, 0, width) : row);
    }
    return dependencies;
}
