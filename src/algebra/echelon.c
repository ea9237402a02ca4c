#include "algebra/echelon.h"

#include "algebra/numeric.h"

#define coordinate_at(vector, i) (&g_array_index((vector), Coordinate, (i)))

static void coordinate_clear(void *coordinate) {
    scalar_clear(&((Coordinate *)coordinate)->value);
}

Vector *vector_new(void) {
    Vector *v = g_array_new(false, false, sizeof(Coordinate));
    g_array_set_clear_func(v, coordinate_clear);
    return v;
}

void vector_append(Vector *v, int index, const Scalar *value) {
    g_assert(!v->len || coordinate_at(v, v->len - 1)->index < index);
    if (!scalar_is_zero(value))
        g_array_append_vals(v, &(Coordinate){index, scalar_copy(value)}, 1);
}

void vector_addmul(Vector *r, const Vector *v, const Scalar *factor) {
    gsize count = 0, i = 0;
    g_autofree Coordinate *old = g_array_steal(r, &count);
    FOR_COORDINATES(other, v) {
        for (; i < count && old[i].index < other->index; i++)
            g_array_append_val(r, old[i]);
        Coordinate sum = {other->index, SCALAR(0)};
        if (i < count && old[i].index == other->index)
            sum = old[i++];
        scalar_addmul(&sum.value, &other->value, factor);
        if (!scalar_is_zero(&sum.value))
            g_array_append_val(r, sum);
    }
    if (i < count)
        g_array_append_vals(r, old + i, (guint)(count - i));
}

/* A vector that ends in a 1, and its coefficients in the members. */
typedef struct {
    Vector *reduced, *origin;
} Pivot;

struct Echelon {
    GHashTable *pivots; /* from an index to the Pivot that ends there */
};

static void pivot_free(void *data) {
    Pivot *pivot = data;
    g_array_unref(pivot->reduced);
    g_array_unref(pivot->origin);
    g_free(pivot);
}

Echelon *echelon_new(void) {
    Echelon echelon = {g_hash_table_new_full(NULL, NULL, NULL, pivot_free)};
    return g_memdup2(&echelon, sizeof echelon);
}

void echelon_free(Echelon *echelon) {
    if (echelon)
        g_hash_table_unref(echelon->pivots);
    g_free(echelon);
}

int echelon_rank(const Echelon *echelon) {
    return (int)g_hash_table_size(echelon->pivots);
}

/* `rest` is the new member less the combination `taken` of the others. */
static void add_pivot(Echelon *echelon, const Vector *rest, Vector *taken) {
    const Coordinate *last = coordinate_at(rest, rest->len - 1);
    Pivot pivot = {vector_new(), vector_new()};
    g_auto(Scalar) factor = SCALAR(0);
    scalar_div(&factor, &SCALAR(1), &last->value);
    vector_addmul(pivot.reduced, rest, &factor);
    vector_append(taken, echelon_rank(echelon), &SCALAR(-1));
    scalar_neg(&factor, &factor);
    vector_addmul(pivot.origin, taken, &factor);
    g_hash_table_insert(echelon->pivots, GINT_TO_POINTER(last->index),
                        g_memdup2(&pivot, sizeof pivot));
}

Vector *echelon_add(Echelon *echelon, const Vector *v) {
    g_autoptr(Vector) rest = vector_new(), taken = vector_new();
    g_auto(Scalar) factor = SCALAR(0);
    vector_addmul(rest, v, &SCALAR(1));
    while (rest->len) {
        const Coordinate *last = coordinate_at(rest, rest->len - 1);
        const Pivot *pivot = g_hash_table_lookup(echelon->pivots, GINT_TO_POINTER(last->index));
        if (pivot) {
            vector_addmul(taken, pivot->origin, &last->value);
            scalar_neg(&factor, &last->value);
            vector_addmul(rest, pivot->reduced, &factor);
        } else if (scalar_vanishes(&last->value) == TRUTH_YES) {
            g_array_set_size(rest, rest->len - 1);
        } else {
            add_pivot(echelon, rest, taken);
            return NULL;
        }
    }
    return g_steal_pointer(&taken);
}
