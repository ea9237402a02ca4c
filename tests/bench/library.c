/* Times a cached question through libmomenta, and fails if it takes a millisecond. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "session/momenta.h"

enum { QUESTIONS = 2000 };

static double milliseconds(void) {
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

int main(void) {
    momenta_session *session = momenta_open();
    if (!session)
        return 1;
    momenta_free(momenta_run(session, "load stuttering_a\nvar s"));
    int answered = 0;
    double started = milliseconds();
    for (int i = 0; i < QUESTIONS; i++) {
        char *lines = momenta_run(session, "var s");
        answered += strstr(lines, "\"formula\"") != NULL;
        momenta_free(lines);
    }
    double each = (milliseconds() - started) / QUESTIONS;
    momenta_close(session);
    printf("a cached question through libmomenta: %.3f ms (budget 1 ms)\n", each);
    return answered != QUESTIONS || each >= 1;
}
