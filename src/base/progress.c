#include "base/progress.h"

static _Thread_local const ProgressListener *current;

void progress_listen(const ProgressListener *listener) {
    current = listener;
}

void progress_report(const char *what, long count) {
    if (current)
        current->count(current->data, what, count);
}

void progress_offer(const char *output, int milliseconds) {
    if (current)
        current->offer(current->data, output, milliseconds);
}
