/* Starting and ending worker processes. Nothing here forks, or touches a signal's handler, so it
 * suits a host with threads. */
#pragma once

#include <sys/types.h>

#include "session/host.h"

typedef struct {
    pid_t id;   /* 0 for none */
    int socket; /* for messages; -1 once the process is dead or dying */
    int log;    /* its standard output and standard error; -1 once they have ended */
} Process;

#define NO_PROCESS ((Process){0, -1, -1})

/* Returns 0 or an errno. */
int process_start(Process *process, const Host *host, guint64 memory);
/* Appends what one read of the log gives, up to a limit in all; `logged` may be NULL. */
void process_read_log(Process *process, GString *logged);
/* Does not wait: the system takes a while to release much memory. */
void process_kill(Process *process);
/* Closes the socket, at which an idle worker ends, and waits so long for that; -1 is forever.
 * If it has ended, this gives its wait status and leaves NO_PROCESS. */
bool process_reap(Process *process, int milliseconds, GString *logged, int *status);
