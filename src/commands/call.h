/* What every command works with. A command reads its arguments up to the end, acts, and fills in
 * its result. If it returns false, the result is dropped and the definitions are as they were. */
#pragma once

#include "commands/interpreter.h"
#include "commands/walk.h"
#include "notation/trees.h"
#include "query/workspace.h"
#include "render/answer.h"
#include "render/renderer.h"
#include "syntax/query.h"

typedef struct {
    Interpreter *interpreter;
    const Request *request;
    Parser *parser; /* after the command's name, unless the command is a query */
    Result *result;
    Reply *reply;
    int depth; /* how many files are being loaded */
    Error **error;
    Epoch epoch; /* of a word before the command, as in `after plot x` */
} Call;

typedef enum {
    EFFECT_ANSWERS,
    EFFECT_TIMED, /* it answers, and `after` or `limit` can stand before it */
    EFFECT_QUERY, /* it answers, and can stand wherever a query can */
    EFFECT_EDITS,
    EFFECT_ACTS, /* on files or on the shell, so a loaded file may not use it */
} Effect;

typedef struct {
    const char *name;
    bool (*run)(Call *call);
    Effect effect;
    Completion completion;
    const char *group, *usage, *summary;
    const char *details; /* or NULL */
    const char *example; /* lines that run in a fresh shell */
} Command;

/* How commands are reached from within others, none of which knows the table. */
typedef struct {
    const Command *commands; /* up to an entry that has no name */
    bool (*statements)(Call *call);
    bool (*query)(Call *call);
} Repertoire;

struct Interpreter {
    const Repertoire *repertoire;
    char *library; /* its folder */
    Workspace *workspace;
    Error *broken; /* why the library could not be read, or NULL */
    Loop *loop;
    bool stale;             /* the loop has changed since the workspace compiled it */
    Loop *original;         /* the loop before this request, if the request has touched it */
    bool compiled;          /* this request has changed the workspace */
    char *file, *file_text; /* what `save` wrote last */
    GHashTable *answers;    /* from the text of a query to its Answer, since the last change */
    Answer *last;           /* or NULL */
    GPtrArray *watches;
    Walk *walk;
    bool maimed;   /* the last change left a bad line out */
    bool stepping; /* the last command was a step of the walk */
};

const Renderer *call_renderer(const Call *call);
/* These print into the reply. */
void call_emit(const Call *call, const Result *result);
void call_emit_error(const Call *call, const Error *error, const Loop *loop);

/* Adds the answer to the result, and keeps it as the last. */
void call_present(const Call *call, const Answer *answer);

/* The loop, to be changed. */
Loop *call_edit(const Call *call);
/* Compiles the loop if it has changed, and gives the engine for these values of constants. */
Engine *call_engine(const Call *call, const GPtrArray *with);
