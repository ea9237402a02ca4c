/* Unsaved loops on disk. Each shell at a prompt keeps a record of its own and holds a lock on it,
 * so a record that nobody locks is an orphan: its shell was killed or lost its terminal. */
#pragma once

#include <glib.h>

typedef struct Recovery Recovery;

/* With a NULL folder, nothing is kept or found. */
Recovery *recovery_new(const char *folder);
/* Leaves the record, if there is one, as an orphan. */
void recovery_free(Recovery *recovery);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recovery, recovery_free)

/* Brings the record up to date, as far as the disk allows. NULL removes it. */
void recovery_keep(Recovery *recovery, const char *snapshot);

typedef struct {
    char *path, *text;
    gint64 written; /* seconds since 1970 */
} Orphan;

/* The newest, or NULL. */
Orphan *recovery_find(const Recovery *recovery);
/* Tells the user of it, if there is one. */
void recovery_offer(const Recovery *recovery);
/* Removes its file. */
void orphan_discard(const Orphan *orphan);
void orphan_free(Orphan *orphan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Orphan, orphan_free)
