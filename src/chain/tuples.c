/* Open addressing. A bucket holds the hash above the tuple's number plus one, so that a probe
 * seldom touches the words. */
#include "chain/tuples.h"

#include <stdbool.h>
#include <string.h>

enum { FIRST_CAPACITY = 16 };

Tuples *tuples_new(void) {
    Tuples *tuples = g_new(Tuples, 1);
    *tuples = (Tuples){g_array_sized_new(false, false, sizeof(int32_t), FIRST_CAPACITY),
                       g_array_new(false, true, sizeof(int)), g_new0(uint64_t, FIRST_CAPACITY),
                       FIRST_CAPACITY, 0};
    g_array_set_size(tuples->starts, 1);
    return tuples;
}

void tuples_free(Tuples *tuples) {
    if (!tuples)
        return;
    g_array_unref(tuples->words);
    g_array_unref(tuples->starts);
    g_free(tuples->buckets);
    g_free(tuples);
}

static uint32_t hash_of(const int32_t *words, int length) {
    uint64_t hash = (uint64_t)length;
    for (int i = 0; i < length; i++) {
        hash = (hash + (uint32_t)words[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return (uint32_t)hash;
}

static void grow(Tuples *tuples) {
    size_t capacity = 2 * tuples->capacity;
    uint64_t *buckets = g_new0(uint64_t, capacity);
    for (size_t i = 0; i < tuples->capacity; i++) {
        if (!tuples->buckets[i])
            continue;
        size_t place = (tuples->buckets[i] >> 32) & (capacity - 1);
        while (buckets[place])
            place = (place + 1) & (capacity - 1);
        buckets[place] = tuples->buckets[i];
    }
    g_free(tuples->buckets);
    tuples->buckets = buckets;
    tuples->capacity = capacity;
}

int tuples_intern(Tuples *tuples, const int32_t *words, int length) {
    uint64_t hash = hash_of(words, length);
    size_t place = hash & (tuples->capacity - 1);
    for (; tuples->buckets[place]; place = (place + 1) & (tuples->capacity - 1)) {
        int number = (int)(uint32_t)tuples->buckets[place] - 1;
        if (tuples->buckets[place] >> 32 == hash && tuples_length(tuples, number) == length &&
            !memcmp(tuples_at(tuples, number), words, (size_t)length * sizeof *words))
            return number;
    }
    tuples->buckets[place] = hash << 32 | (uint32_t)++tuples->count;
    g_array_append_vals(tuples->words, words, (guint)length);
    g_array_append_val(tuples->starts, tuples->words->len);
    if (2 * (size_t)tuples->count > tuples->capacity)
        grow(tuples);
    return tuples->count - 1;
}
