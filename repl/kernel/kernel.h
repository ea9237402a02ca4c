/* The Jupyter kernel's state, and its answers to requests. The main thread owns the shell channel
 * and the session; a second one serves control and heartbeat, so those answer during long work. */
#pragma once

#include "connection.h"
#include "session/bell.h"
#include "session/session.h"

typedef struct {
    Connection connection;
    Bell interrupt, shutdown;
    const char *library; /* the folder of the standard library */
    Session *session;
    const Letter *running; /* the execute request under way */
    int count;             /* of the cells that have run */
    bool aborting;         /* a cell has failed, so those that were queued behind it do not run */
} Kernel;

/* requests.c: answers the message that is waiting on the channel. */
void kernel_serve(Kernel *kernel, Channel channel);
/* Takes over the content. */
void kernel_publish(Kernel *kernel, const Letter *parent, const char *type, json_t *content);
/* The text under "code", which is NULL if it holds a zero byte. */
const char *code_of(const Letter *letter);
/* An array with an object for each display in the reply. */
json_t *displays_of(const Reply *reply);

/* Each gives the content of its reply. */
/* execution.c */
json_t *answer_execute(Kernel *kernel, const Letter *letter);
/* assistance.c */
json_t *answer_complete(Kernel *kernel, const Letter *letter);
json_t *answer_inspect(Kernel *kernel, const Letter *letter);
json_t *answer_is_complete(Kernel *kernel, const Letter *letter);
