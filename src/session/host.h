/* What a front end gives a session: its limits, and the ways to reach its user. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "render/style.h"
#include "session/installation.h"

typedef struct {
    double seconds;
    const char *what; /* the last thing counted, as in progress_report, or NULL */
    gint64 count;
} Progress;

typedef struct {
    const Installation *installation;
    double timeout; /* seconds for one command; 0 for no limit */
    guint64 memory; /* bytes for the worker; 0 for half of the machine's */
    int interrupt;  /* a descriptor that is readable while the user wants the work stopped */
    bool shares_descriptors; /* so that `load /dev/stdin` and `load /dev/fd/63` work */
    /* These run on the thread that uses the session. All but the first may be NULL. */
    Style (*style)(const void *data);
    void (*notice)(const void *data, const char *text);
    /* Called while work takes long, and with NULL when that ends. */
    void (*progress)(const void *data, const Progress *progress);
    const void *data;
} Host;
