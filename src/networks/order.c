/* Greedy: the next unknown is the one whose neighbours lack the fewest links among themselves.
 * Where the result is dear, the search is repeated with some noise, and the cheapest order is kept.
 */
#include "networks/order.h"

#include <math.h>

#include "base/each.h"

enum { MOST_TRIALS = 200, WORK_PER_TRIAL = 200, MOST_NEIGHBOURS = 40 };

typedef struct {
    GPtrArray *neighbours; /* for each unknown, an array of int; NULL if it is gone */
    const GArray *sizes;
    double *scores;
    GRand *noise; /* or NULL */
} Moral;

void order_clear(Order *order) {
    g_clear_pointer(&order->unknowns, g_array_unref);
}

static void free_neighbours(void *array) {
    if (array)
        g_array_unref(array);
}

static int position_of(const GArray *array, int unknown) {
    for (guint i = 0; i < array->len; i++)
        if (int_at(array, i) == unknown)
            return (int)i;
    return -1;
}

static void link_all(const Moral *graph, const GArray *clique) {
    for (guint i = 0; i < clique->len; i++) {
        void **own = &graph->neighbours->pdata[int_at(clique, i)];
        *own = *own ? *own : g_array_new(false, false, sizeof(int));
        for (guint k = 0; k < clique->len; k++)
            if (k != i && position_of(*own, int_at(clique, k)) < 0)
                g_array_append_val(*own, int_at(clique, k));
    }
}

static double table_size(const Moral *graph, const GArray *scope) {
    double size = 1;
    for (guint i = 0; i < scope->len; i++)
        size *= int_at(graph->sizes, int_at(scope, i));
    return size;
}

static void rate(const Moral *graph, int unknown) {
    const GArray *own = graph->neighbours->pdata[unknown];
    double missing = own->len > MOST_NEIGHBOURS ? G_MAXINT : 0;
    for (guint i = 0; own->len <= MOST_NEIGHBOURS && i < own->len; i++)
        for (guint k = 0; k < i; k++)
            if (position_of(graph->neighbours->pdata[int_at(own, i)], int_at(own, k)) < 0)
                missing +=
                    int_at(graph->sizes, int_at(own, i)) * int_at(graph->sizes, int_at(own, k));
    missing *= graph->noise ? g_rand_double_range(graph->noise, 1, 2) : 1;
    graph->scores[unknown] = missing + log2(MIN(table_size(graph, own), G_MAXINT)) / FLINT_BITS;
}

static void remove_unknown(const Moral *graph, int unknown) {
    g_autoptr(GArray) own = g_steal_pointer(&graph->neighbours->pdata[unknown]);
    graph->scores[unknown] = INFINITY;
    for (guint i = 0; i < own->len; i++) {
        GArray *other = graph->neighbours->pdata[int_at(own, i)];
        g_array_remove_index_fast(other, (guint)position_of(other, unknown));
    }
    link_all(graph, own);
    g_autoptr(GHashTable) rated = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < own->len; i++) {
        const GArray *further = graph->neighbours->pdata[int_at(own, i)];
        for (int k = -1; k < (own->len > 1 ? (int)further->len : 0); k++) {
            int other = k < 0 ? int_at(own, i) : int_at(further, k);
            if (g_hash_table_add(rated, GINT_TO_POINTER(other)))
                rate(graph, other);
        }
    }
}

/* It stops early once a table is past the limit. */
static Order greedy(const GPtrArray *potentials, const GArray *sizes, GRand *noise) {
    g_autoptr(GPtrArray) neighbours = g_ptr_array_new_with_free_func(free_neighbours);
    g_autofree double *scores = g_new(double, sizes->len + 1);
    g_ptr_array_set_size(neighbours, (int)sizes->len);
    Moral graph = {neighbours, sizes, scores, noise};
    FOR_EACH (const Potential, p, potentials)
        link_all(&graph, p->scope);
    for (guint i = 0; i <= sizes->len; i++)
        if (i < sizes->len && neighbours->pdata[i])
            rate(&graph, (int)i);
        else
            scores[i] = INFINITY;
    Order order = {g_array_new(false, false, sizeof(int)), 0, 1};
    while (order.widest <= LIMIT_POTENTIAL) {
        int best = 0;
        for (int i = 1; i < (int)sizes->len; i++)
            best = scores[i] < scores[best] ? i : best;
        if (isinf(scores[best]))
            break;
        g_assert(neighbours->pdata[best]);
        double size = table_size(&graph, neighbours->pdata[best]);
        order.widest = MAX(order.widest, size);
        order.products += size * int_at(sizes, best);
        g_array_append_val(order.unknowns, best);
        remove_unknown(&graph, best);
    }
    order.products = order.widest > LIMIT_POTENTIAL ? INFINITY : order.products;
    return order;
}

Order order_find(const GPtrArray *potentials, const GArray *sizes) {
    Order best = greedy(potentials, sizes, NULL);
    g_autoptr(GRand) noise = g_rand_new_with_seed(1);
    double work = WORK_PER_TRIAL * (double)sizes->len + (double)sizes->len * sizes->len;
    for (int trial = 1;
         trial < MOST_TRIALS && trial * work < MIN(best.products, 20.0 * LIMIT_POTENTIAL);
         trial++) {
        Order other = greedy(potentials, sizes, noise);
        bool better = other.products < best.products;
        order_clear(better ? &best : &other);
        best = better ? other : best;
    }
    return best;
}
