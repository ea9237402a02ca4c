/* The inside of the worker process. */
#pragma once

#include <glib.h>
#include <sys/types.h>

typedef struct {
    int socket; /* requests and replies */
    int log;    /* takes the place of standard output and standard error */
    pid_t shell;
    const char *library;
    guint64 memory;
} Service;

/* Answers requests until the socket closes, then ends the process. */
G_NORETURN void serve(const Service *service);

/* For a new child of `shell`: it gets the signal when that dies, where the system offers this. */
void signal_when_orphaned(pid_t shell, int number);
