#include "base/progress.h"

static _Thread_local struct {
    ProgressListener listener;
    void *data;
} current;

void progress_listen(ProgressListener listener, void *data) {
    current.listener = listener;
    current.data = data;
}

void progress_report(const char *what, long count) {
    if (current.listener)
        current.listener(current.data, what, count);
}
