/* The process that holds the interpreter, seen from outside. One FLINT call can run for minutes
 * or abort, so stopping a computation means killing this process. */
#pragma once

#include "base/error.h"
#include "commands/interpreter.h"
#include "options.h"

typedef struct Worker Worker;

/* Borrows its arguments. The process starts with the first request. */
Worker *worker_new(const Options *options, const char *library);
/* Waits for the process to end. False if it ends badly, as it does when it has leaked. */
bool worker_free(Worker *worker);

/* If not, the next request meets a new interpreter. */
bool worker_is_alive(Worker *worker);

/* Fails if no reply comes: on Ctrl-C, at a limit or in a crash. The process is then gone. */
bool worker_ask(Worker *worker, const Request *request, Reply *reply, Error **error);
