/* Long work says how far it has come, to whoever listens on this thread. */
#pragma once

typedef struct {
    void (*count)(void *data, const char *what, long count);
    void (*offer)(void *data, const char *output, int milliseconds);
    void *data;
} ProgressListener;

/* Borrows it. NULL stops the listening. */
void progress_listen(const ProgressListener *listener);
/* As in ("states", 120000). Cheap enough to call every few thousand steps. */
void progress_report(const char *what, long count);
/* The output of a request that has changed nothing, to be shown in place of its reply if that takes
 * so much longer or never comes. The listener may then end the process. */
void progress_offer(const char *output, int milliseconds);
