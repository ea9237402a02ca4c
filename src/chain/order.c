/* Markowitz's rule: next comes the vertex with the least product of its edges in and out. */
#include "chain/order.h"

#include <math.h>

#include "base/limits.h"
#include "chain/heap.h"

enum { VERTEX_BITS = 26, HUB_FACTOR = 10 };

/* It may still list vertices that are gone, which `alive` does not count. */
typedef struct {
    int *items;
    int count, capacity, alive;
} Neighbours;

typedef struct {
    Neighbours *out, *in;
    int *place; /* -1 until the vertex has one */
    bool *open; /* it is still in the graph */
    long *marks, clock, fill;
    int placed, remaining;
    Heap heap;
} Ordering;

static void add(Neighbours *list, int vertex) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        list->items = g_renew(int, list->items, list->capacity);
    }
    list->items[list->count++] = vertex;
    list->alive++;
}

/* Drops the vertices that are gone, and marks the others. */
static void sweep(Ordering *ordering, Neighbours *list) {
    int kept = 0;
    ordering->clock++;
    for (int i = 0; i < list->count; i++)
        if (ordering->open[list->items[i]]) {
            ordering->marks[list->items[i]] = ordering->clock;
            list->items[kept++] = list->items[i];
        }
    list->count = kept;
}

static void link_new(Ordering *ordering, int from, const int *targets, int count) {
    sweep(ordering, &ordering->out[from]);
    for (int i = 0; i < count; i++) {
        int to = targets[i];
        if (to == from || !ordering->open[to] || ordering->marks[to] == ordering->clock)
            continue;
        ordering->marks[to] = ordering->clock;
        add(&ordering->out[from], to);
        add(&ordering->in[to], from);
        ordering->fill++;
    }
}

static uint64_t key_of(const Ordering *ordering, int vertex) {
    uint64_t cost = (uint64_t)ordering->out[vertex].alive * (uint64_t)ordering->in[vertex].alive;
    return MIN(cost, UINT32_MAX) << VERTEX_BITS | (uint64_t)vertex;
}

static void eliminate(Ordering *ordering, int vertex) {
    Neighbours *out = &ordering->out[vertex], *in = &ordering->in[vertex];
    ordering->open[vertex] = false;
    ordering->place[vertex] = ordering->placed++;
    ordering->remaining--;
    sweep(ordering, out);
    sweep(ordering, in);
    for (int i = 0; i < in->count; i++) {
        ordering->out[in->items[i]].alive--;
        link_new(ordering, in->items[i], out->items, out->count);
    }
    for (int i = 0; i < out->count; i++)
        ordering->in[out->items[i]].alive--;
    for (int i = 0; i < in->count; i++)
        heap_push(&ordering->heap, key_of(ordering, in->items[i]));
    for (int i = 0; i < out->count; i++)
        heap_push(&ordering->heap, key_of(ordering, out->items[i]));
}

/* Once the rest is dense, or has outgrown the limit, its order makes no difference. */
static void eliminate_sparse(Ordering *ordering) {
    while (ordering->heap.count && ordering->fill <= LIMIT_CHAIN_FILL) {
        uint64_t key = heap_pop(&ordering->heap), left = (uint64_t)ordering->remaining;
        int vertex = (int)(key & ((1U << VERTEX_BITS) - 1));
        if (!ordering->open[vertex] || key != key_of(ordering, vertex))
            continue;
        if (left > HUB_FACTOR && 8 * (key >> VERTEX_BITS) >= left * left)
            return;
        eliminate(ordering, vertex);
    }
}

int *elimination_order(Graph graph, const bool *kept) {
    G_STATIC_ASSERT(LIMIT_CHAIN_UNKNOWNS < 1 << VERTEX_BITS);
    int count = graph.count;
    g_autofree Neighbours *lists = g_new0(Neighbours, 2 * (size_t)count + 1);
    g_autofree bool *open = g_new(bool, count + 1);
    g_autofree long *marks = g_new0(long, count + 1);
    Ordering ordering = {lists, lists + count, g_new(int, count + 1), open, .marks = marks};
    /* A vertex with very many edges would be searched over and over, and goes last anyway. */
    for (int v = 0; v < count; v++) {
        open[v] = !(kept && kept[v]) &&
                  graph.first[v + 1] - graph.first[v] <= HUB_FACTOR * (1 + sqrt(count));
        ordering.remaining += open[v];
        ordering.place[v] = -1;
    }
    for (int v = 0; v < count; v++)
        if (open[v])
            link_new(&ordering, v, graph.targets + graph.first[v],
                     graph.first[v + 1] - graph.first[v]);
    for (int v = 0; v < count; v++)
        if (open[v])
            heap_push(&ordering.heap, key_of(&ordering, v));
    eliminate_sparse(&ordering);
    for (int last = 0; last < 3; last++)
        for (int v = 0; v < count; v++)
            if (ordering.place[v] < 0 && (open[v] ? 0 : kept && kept[v] ? 2 : 1) == last)
                ordering.place[v] = ordering.placed++;
    for (size_t i = 0; i < 2 * (size_t)count; i++)
        g_free(lists[i].items);
    heap_clear(&ordering.heap);
    return ordering.place;
}
