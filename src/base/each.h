/* Iteration over a GPtrArray, which may be NULL and may grow meanwhile. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define FOR_EACH(Type, item, array)                                                                \
    for (guint item##_index = 0, item##_once = 1; item##_once; item##_once = 0)                    \
        for (Type * item; (array) && item##_index < (array)->len &&                                \
                          (item = g_ptr_array_index(array, item##_index), true);                   \
             item##_index++)

/* Appends `item` unless the array holds it already. */
static inline void array_include(GPtrArray *array, const void *item) {
    if (!g_ptr_array_find(array, item, NULL))
        g_ptr_array_add(array, (void *)item);
}
