/* A binary heap of 64-bit keys, the least first. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
    uint64_t *keys;
    size_t count, capacity;
} Heap;

static inline void heap_clear(Heap *heap) {
    g_free(heap->keys);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Heap, heap_clear)

static inline void heap_push(Heap *heap, uint64_t key) {
    if (heap->count == heap->capacity) {
        heap->capacity = 2 * heap->capacity + 16;
        heap->keys = g_renew(uint64_t, heap->keys, heap->capacity);
    }
    size_t place = heap->count++;
    for (; place && heap->keys[(place - 1) / 2] > key; place = (place - 1) / 2)
        heap->keys[place] = heap->keys[(place - 1) / 2];
    heap->keys[place] = key;
}

static inline uint64_t heap_pop(Heap *heap) {
    uint64_t least = heap->keys[0], last = heap->keys[--heap->count];
    size_t place = 0;
    for (size_t child = 1; child < heap->count; place = child, child = 2 * child + 1) {
        child += child + 1 < heap->count && heap->keys[child + 1] < heap->keys[child];
        if (heap->keys[child] >= last)
            break;
        heap->keys[place] = heap->keys[child];
    }
    heap->keys[place] = last;
    return least;
}
