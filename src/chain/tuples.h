/* A set of tuples of integers, numbered in the order in which they came. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
    GArray *words;  /* of int32_t */
    GArray *starts; /* of int: tuple i is words[starts[i]] ... words[starts[i + 1] - 1] */
    uint64_t *buckets;
    size_t capacity;
    int count;
} Tuples;

Tuples *tuples_new(void);
void tuples_free(Tuples *tuples);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tuples, tuples_free)

/* Finds the tuple or adds it. */
int tuples_intern(Tuples *tuples, const int32_t *words, int length);

/* Valid until the next tuple is added. */
static inline const int32_t *tuples_at(const Tuples *tuples, int number) {
    return &g_array_index(tuples->words, int32_t, g_array_index(tuples->starts, int, number));
}

static inline int tuples_length(const Tuples *tuples, int number) {
    const int *start = &g_array_index(tuples->starts, int, number);
    return start[1] - start[0];
}
