/* Runs chunks in a session, prints the replies, and carries out the commands that the interpreter
 * hands back. */
#pragma once

#include "options.h"
#include "recovery.h"
#include "session/session.h"
#include "syntax/script.h"

typedef struct {
    const Options *options;
    const char *library;
    Session *session;
    Recovery *recovery; /* NULL except at the prompt */
    char *draft;        /* an edited text that had an error, or NULL */
    bool at_prompt, in_tutorial;
    bool latin1; /* as in a Request */
    bool answered, refuted;
    guint64 chunks_run;
    bool finished;    /* by `quit`, or because the output is lost */
    bool output_lost; /* standard output is closed or full */
} Shell;

/* Borrows its arguments. */
Shell shell_open(const Options *options, const char *library);
/* False if the worker ends badly. */
bool shell_close(Shell *shell);

/* These return false after an error, which they have printed. */

/* Runs the chunks that are ready, up to the first error. `file` is as in a Request. */
bool shell_run_ready(Shell *shell, Script *script, const char *file);
/* Runs a whole script. */
bool shell_run_text(Shell *shell, const char *text, const char *file);
/* Prints the reply and clears it. */
bool shell_report(Shell *shell, Reply reply);
