/* Runs chunks of input against one loop and its cache. It prints nothing and starts no program:
 * it lives in the worker process, and all that must outlast it is in the snapshot. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "render/style.h"

typedef struct {
    const char *text; /* one chunk of a script; valid UTF-8 */
    const char *file; /* any bytes; NULL for what was typed or given with -e */
    int line;         /* where the chunk starts in that file */
    /* The text is instead a whole loop file, whose definitions replace the current ones. */
    bool replace;
    /* A person typed it. A bad line of a block is reported and left out, and the rest stands. An
     * empty text takes the next step, just after one. */
    bool forgiving;
    /* The text is a block so far. Nothing is run, and the request fails if its last line is bad. */
    bool unfinished;
    bool renews; /* it is part of a notebook's cell, so a loop in it replaces the old ones */
    bool latin1; /* the text was decoded from Latin-1, and so are the file names in it */
    Style style;
} Request;

/* Commands that only the shell around the interpreter can carry out. */
typedef enum {
    ACTION_NONE,
    ACTION_QUIT,
    ACTION_UNDO,
    ACTION_REDO,
    ACTION_EDIT,
    ACTION_RECOVER,
    ACTION_TUTORIAL,
} Action;

typedef struct {
    char *out, *err; /* for standard output and standard error, ready to print */
    bool failed;     /* an error: a script stops, with status 1 */
    bool refuted;    /* a `check` that does not hold: a script goes on, and ends with status 1 */
    bool answered;   /* something was asked, as opposed to defined */
    bool saved;      /* the definitions are now those of a file: after `save` or `load` */
    Action action;
    char *snapshot; /* the definitions as a loop file if they changed, else NULL */
    /* With a snapshot: lines "variable x", "constant p", "distribution d", "function f" and
     * "keyword k"; and "command help 8", "timed plot 5" or "query mean 1", each with the Completion
     * of its arguments. */
    char *names;
    char *watches; /* if they changed: the `watch` commands that set them up again, one a line */
} Reply;

void reply_clear(Reply *reply);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reply, reply_clear)

typedef struct Interpreter Interpreter;

/* `library` is the folder of the standard library: distributions.prob, and loops/NAME.prob. */
Interpreter *interpreter_new(const char *library);
void interpreter_free(Interpreter *interpreter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Interpreter, interpreter_free)

/* A request that fails changes nothing. */
Reply interpreter_run(Interpreter *interpreter, const Request *request);

/* An error of the shell's own, such as a timeout, in the form that the style asks for. */
Reply interpreter_refusal(const char *message, Style style);

/* What may follow a command's name, for completion. */
typedef enum {
    COMPLETE_NOTHING = 0,
    COMPLETE_NAMES = 1 << 0, /* variables and constants */
    COMPLETE_DISTRIBUTIONS = 1 << 1,
    COMPLETE_QUERIES = 1 << 2, /* the commands that are queries */
    COMPLETE_COMMANDS = 1 << 3,
    COMPLETE_EXAMPLES = 1 << 4,
    COMPLETE_FILES = 1 << 5,
    COMPLETE_TIMED = 1 << 6, /* the commands that can follow `after` */
    COMPLETE_KEYWORDS = 1 << 7,
} Completion;
