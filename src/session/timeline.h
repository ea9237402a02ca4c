/* The snapshots that `undo` and `redo` move between. It starts with the empty one. */
#pragma once

#include <glib.h>

typedef struct {
    char *snapshot;
    char *cause; /* the command that led to it */
} Version;

typedef struct Timeline Timeline;

/* The oldest versions are forgotten once all together exceed `most_bytes`. */
Timeline *timeline_new(size_t most_bytes);
void timeline_free(Timeline *timeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Timeline, timeline_free)

/* The version so many steps after the current one, or NULL. Valid until the next push. */
const Version *timeline_at(const Timeline *timeline, int offset);
/* There must be a version at that offset. */
void timeline_move(Timeline *timeline, int offset);
/* Replaces the current snapshot, without a step to undo. */
void timeline_amend(Timeline *timeline, const char *snapshot);
/* Makes it current and forgets what could be redone, unless it equals the current one. */
void timeline_push(Timeline *timeline, const char *snapshot, const char *cause);
