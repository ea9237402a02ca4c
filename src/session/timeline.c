#include "session/timeline.h"

#include <string.h>

struct Timeline {
    GPtrArray *versions;
    guint current;
    size_t bytes, most_bytes;
};

static size_t version_size(const Version *version) {
    return strlen(version->snapshot) + strlen(version->cause);
}

static void version_free(void *data) {
    Version *version = data;
    g_free(version->snapshot);
    g_free(version->cause);
    g_free(version);
}

static void append(Timeline *timeline, const char *snapshot, const char *cause) {
    Version *version = g_new(Version, 1);
    *version = (Version){g_strdup(snapshot), g_strdup(cause)};
    timeline->bytes += version_size(version);
    g_ptr_array_add(timeline->versions, version);
}

static void forget(Timeline *timeline, guint index) {
    timeline->bytes -= version_size(timeline->versions->pdata[index]);
    g_ptr_array_remove_index(timeline->versions, index);
}

Timeline *timeline_new(size_t most_bytes) {
    Timeline *timeline = g_new(Timeline, 1);
    *timeline = (Timeline){g_ptr_array_new_with_free_func(version_free), 0, 0, most_bytes};
    append(timeline, "", "");
    return timeline;
}

void timeline_free(Timeline *timeline) {
    g_ptr_array_unref(timeline->versions);
    g_free(timeline);
}

const Version *timeline_at(const Timeline *timeline, int offset) {
    gint64 index = (gint64)timeline->current + offset;
    return index >= 0 && index < timeline->versions->len ? timeline->versions->pdata[index] : NULL;
}

void timeline_move(Timeline *timeline, int offset) {
    timeline->current += offset;
}

void timeline_amend(Timeline *timeline, const char *snapshot) {
    Version *version = timeline->versions->pdata[timeline->current];
    timeline->bytes += strlen(snapshot) - strlen(version->snapshot);
    g_free(version->snapshot);
    version->snapshot = g_strdup(snapshot);
}

void timeline_push(Timeline *timeline, const char *snapshot, const char *cause) {
    GPtrArray *versions = timeline->versions;
    if (g_str_equal(snapshot, ((Version *)versions->pdata[timeline->current])->snapshot))
        return;
    while (versions->len > timeline->current + 1)
        forget(timeline, versions->len - 1);
    append(timeline, snapshot, cause);
    /* The last change can always be undone. */
    while (timeline->bytes > timeline->most_bytes && versions->len > 2)
        forget(timeline, 0);
    timeline->current = versions->len - 1;
}
