#include "history.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include <readline/history.h>

#include "base/descriptor.h"
#include "base/files.h"

enum { KEPT_ENTRIES = 1000, LONGEST_ENTRY = 1 << 16 };

/* An entry is one line of the file; this stands for the line breaks of a pasted listing. */
static const char INNER_BREAK[] = "\v";

/* Held until it is closed. Trimming replaces the history file, so the lock is on another. */
static int lock_history(const char *folder) {
    g_autofree char *path = g_build_filename(folder, "history.lock", NULL);
    int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock >= 0)
        (void)flock(lock, LOCK_EX);
    return lock;
}

/* The file is trimmed once it has grown to twice what is kept. */
static void restore_from(const char *path) {
    g_autofree char *contents = NULL;
    if (!g_file_get_contents(path, &contents, NULL, NULL))
        return;
    g_auto(GStrv) entries = g_strsplit(contents, "\n", -1);
    int first = MAX((int)g_strv_length(entries) - 1 - KEPT_ENTRIES, 0);
    if (first > KEPT_ENTRIES) {
        g_autofree char *newest = g_strjoinv("\n", entries + first);
        (void)file_write_text(path, newest, NULL);
    }
    for (char **entry = entries + first; *entry; entry++)
        if (**entry)
            add_history(g_strdelimit(*entry, INNER_BREAK, '\n'));
}

void history_restore(const char *folder) {
    using_history();
    if (!folder)
        return;
    g_autofree char *path = g_build_filename(folder, "history", NULL);
    int lock = lock_history(folder);
    restore_from(path);
    descriptor_close(&lock);
}

static void append_entry(const char *folder, const char *entry) {
    g_autofree char *path = g_build_filename(folder, "history", NULL);
    g_autofree char *flat = g_strdelimit(g_strdup(entry), "\n", INNER_BREAK[0]);
    g_autofree char *line = g_strconcat(flat, "\n", NULL);
    int lock = lock_history(folder);
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    if (file >= 0)
        (void)descriptor_write(file, line, strlen(line));
    descriptor_close(&file);
    descriptor_close(&lock);
}

void history_record(const char *folder, const char *entry) {
    g_autofree char *text = g_strchomp(g_strdup(entry));
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (!*text || (last && g_str_equal(last->line, text)))
        return;
    add_history(text);
    if (folder && strlen(text) <= LONGEST_ENTRY)
        append_entry(folder, text);
}
