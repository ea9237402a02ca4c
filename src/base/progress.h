/* Long work says how far it has come, to whoever listens on this thread. */
#pragma once

typedef void (*ProgressListener)(void *data, const char *what, long count);

/* NULL stops the listening. */
void progress_listen(ProgressListener listener, void *data);
/* As in ("states", 120000). Cheap enough to call every few thousand steps. */
void progress_report(const char *what, long count);
