/* The process that holds the interpreter, seen from outside. One FLINT call can run for minutes
 * or abort, so stopping a computation means killing this process. */
#pragma once

#include "base/error.h"
#include "commands/interpreter.h"
#include "session/host.h"

typedef struct Worker Worker;

/* Borrows the host. The process starts with the first request. */
Worker *worker_new(const Host *host);
/* Ends the process; false if that ends badly, as it does when it has leaked. A program that is
 * about to exit need not be `patient` while the system takes back a huge one. */
bool worker_free(Worker *worker, bool patient);

/* If not, the next request meets a new interpreter. */
bool worker_is_alive(Worker *worker);

/* The host's time limit counts from `started`, by g_get_monotonic_time. Fails if no reply comes:
 * on an interrupt, at a limit or in a crash. The process is then gone, as it is when its offer
 * stands for the reply. */
bool worker_ask(Worker *worker, const Request *request, gint64 started, Reply *reply,
                Error **error);
