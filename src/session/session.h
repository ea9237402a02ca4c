/* A loop that outlasts its workers. The session keeps every snapshot and the watches, and fills
 * each new worker from them. Whatever goes wrong comes back as a failed reply. */
#pragma once

#include "commands/interpreter.h"
#include "session/host.h"

typedef struct Session Session;

/* Borrows the host. One thread at a time may use a session, and sessions share nothing. */
Session *session_new(const Host *host);
/* As worker_free. */
bool session_free(Session *session, bool patient);

/* The style is the host's, whatever the request says. */
Reply session_run(Session *session, Request request);
/* Takes a whole loop file as one change, which `cause` names when it is undone. */
Reply session_replace(Session *session, const char *text, const char *file, const char *cause);
/* Undoes for -1 and redoes for 1. On success `*cause` borrows the command concerned. */
Reply session_travel(Session *session, int direction, const char **cause);
/* A failed reply with this message, made printable. */
Reply session_refuse(const Session *session, const char *format, ...) G_GNUC_PRINTF(2, 3);

const char *session_snapshot(const Session *session);
/* As in a Reply. */
const char *session_names(Session *session);

/* Whether the definitions are nowhere but here. */
bool session_is_unsaved(const Session *session);
void session_mark_saved(Session *session);
