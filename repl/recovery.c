#include "recovery.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/files.h"
#include "terminal.h"

static const char PREFIX[] = "unsaved-", SUFFIX[] = ".prob";

struct Recovery {
    char *folder, *path;
    char *kept; /* what the record holds, or NULL if there is none */
    /* Holds the lock. It is fcntl's kind, which the worker does not inherit, and which is lost if
     * this process opens and closes the record a second time. */
    int file;
};

Recovery *recovery_new(const char *folder) {
    Recovery *recovery = g_new(Recovery, 1);
    *recovery = (Recovery){.folder = g_strdup(folder), .file = -1};
    if (folder)
        recovery->path = g_strdup_printf("%s/%s%" G_GINT64_FORMAT "-%ld%s", folder, PREFIX,
                                         g_get_real_time(), (long)getpid(), SUFFIX);
    return recovery;
}

void recovery_free(Recovery *recovery) {
    descriptor_close(&recovery->file);
    g_free(recovery->folder);
    g_free(recovery->path);
    g_free(recovery->kept);
    g_free(recovery);
}

/* The new file is whole and locked before it takes the record's name. Returns it, or -1. */
static int write_record(const char *path, const char *snapshot) {
    g_autofree char *temporary = g_strconcat(path, ".new", NULL);
    int file = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (file < 0)
        return -1;
    (void)fcntl(file, F_SETLK, &(struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET});
    if (!descriptor_write(file, snapshot, strlen(snapshot)) || rename(temporary, path) != 0) {
        (void)unlink(temporary);
        descriptor_close(&file);
    }
    return file;
}

void recovery_keep(Recovery *recovery, const char *snapshot) {
    if (!recovery->path || g_strcmp0(snapshot, recovery->kept) == 0)
        return;
    int file = snapshot ? write_record(recovery->path, snapshot) : -1;
    if (snapshot && file < 0)
        return;
    if (!snapshot)
        (void)unlink(recovery->path);
    descriptor_close(&recovery->file);
    recovery->file = file;
    g_free(recovery->kept);
    recovery->kept = g_strdup(snapshot);
}

static Orphan *read_orphan(const char *path) {
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    struct stat status;
    /* A file without links has just been replaced by its living owner. */
    bool is_orphan = file >= 0 && fcntl(file, F_GETLK, &lock) == 0 && lock.l_type == F_UNLCK &&
                     fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink > 0;
    descriptor_close(&file);
    char *text = is_orphan ? file_read_text(path, NULL) : NULL;
    if (!text)
        return NULL;
    Orphan *orphan = g_new(Orphan, 1);
    *orphan = (Orphan){g_strdup(path), text, status.st_mtime};
    return orphan;
}

/* Within one second, the name decides: it starts with the time at which its shell did. */
static bool is_newer(const Orphan *a, const Orphan *b) {
    return a->written != b->written ? a->written > b->written : strcmp(a->path, b->path) > 0;
}

Orphan *recovery_find(const Recovery *recovery) {
    g_autoptr(GDir) folder = recovery->folder ? g_dir_open(recovery->folder, 0, NULL) : NULL;
    Orphan *newest = NULL;
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_strconcat(recovery->folder, "/", name, NULL);
        if (!g_str_has_prefix(name, PREFIX) || !g_str_has_suffix(name, SUFFIX) ||
            g_str_equal(path, recovery->path))
            continue;
        g_autoptr(Orphan) orphan = read_orphan(path);
        if (orphan && (!newest || is_newer(orphan, newest))) {
            orphan_free(newest);
            newest = g_steal_pointer(&orphan);
        }
    }
    return newest;
}

void recovery_offer(const Recovery *recovery) {
    g_autoptr(Orphan) orphan = recovery_find(recovery);
    if (!orphan)
        return;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(orphan->written);
    g_autofree char *when = time ? g_date_time_format(time, "%Y-%m-%d %H:%M") : NULL;
    terminal_notice("A loop was left unsaved (%s); 'recover' brings it back.", when ? when : "?");
}

void orphan_discard(const Orphan *orphan) {
    (void)unlink(orphan->path);
}

void orphan_free(Orphan *orphan) {
    if (!orphan)
        return;
    g_free(orphan->path);
    g_free(orphan->text);
    g_free(orphan);
}
