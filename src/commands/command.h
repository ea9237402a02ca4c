/* What the commands share. A command reads its arguments up to the end, acts, and writes its
 * report. If it returns false, the report is dropped and the definitions are as they were. */
#pragma once

#include "commands/interpreter.h"
#include "notation/trees.h"
#include "query/workspace.h"
#include "render/answer.h"
#include "syntax/query.h"

typedef struct Walk Walk;

struct Interpreter {
    char *library; /* its folder */
    Workspace *workspace;
    Error *broken; /* why the library could not be read, or NULL */
    Loop *loop;
    bool stale;             /* the loop has changed since the workspace compiled it */
    Loop *original;         /* the loop before this request, if the request has touched it */
    bool compiled;          /* this request has changed the workspace */
    char *file, *file_text; /* what `save` wrote last */
    GHashTable *answers;    /* from the text of a query to its Answer, since the last change */
    GPtrArray *watches;
    Walk *walk;
};

typedef struct {
    Interpreter *interpreter;
    Parser *parser; /* after the command's name */
    Report *report;
    Reply *reply;
    int depth; /* how many files are being loaded */
    Error **error;
} Call;

typedef enum {
    EFFECT_ANSWERS,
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

/* Ends with an entry that has no name. */
extern const Command COMMANDS[];
const Command *command_find(const char *name);

/* Runs the command or the statements at the parser. */
bool call_run(Call *call);
/* Runs one chunk. */
bool call_run_text(const Call *call, const char *text, const char *file, int line);
/* Runs a whole text, and prints each answer in it. */
bool call_run_script(const Call *call, const char *text, const char *file);

void reply_add_report(Reply *reply, const Report *report);
void reply_add_error(Reply *reply, const Error *error, const Loop *loop, Style style);

/* The loop, to be changed. */
Loop *call_edit(const Call *call);
/* Compiles the loop if it has changed, and gives the engine for these values of constants. */
Engine *call_engine(const Call *call, const GPtrArray *with);
/* The same for a query, but it may hold only at the query's `at`, where it decides more. */
Engine *call_engine_at(const Call *call, const Query *query);
/* Reads a query up to the end, and gives its engine. */
Engine *call_query(Call *call, Query *query);
/* read_formula, with errors that name the query. */
Formula *call_formula(AnswerDraft *draft, const Node *expression);
/* Says that the query has no closed form, if that is what the error means. Returns false. */
bool blame_query(Error **error, const Node *expression);
/* The formula, or its value if the query has an `at`. */
Answer *call_answer(AnswerDraft *draft, const Query *query, const Node *label, const Formula *f);

/* The rest of the line as a file name, without its quotes. NULL on an error. */
char *call_file_name(Call *call);
/* Reads `to FILE` or `to! FILE` at the end of a command, if it is there, and then the end. */
typedef struct {
    char *path; /* NULL if there is none */
    bool force;
} Destination;
void destination_clear(Destination *destination);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Destination, destination_clear)
bool call_destination(Call *call, Destination *destination);
/* Writes atomically and reports it. Refuses inside `load`, and to replace other contents unforced.
 */
bool call_write(Call *call, const Destination *destination, const char *text);

/* editing.c */
bool run_statements(Call *call), run_init(Call *call), run_update(Call *call), run_dist(Call *call),
    run_insert(Call *call), run_replace(Call *call), run_drop(Call *call), run_guard(Call *call),
    run_set(Call *call), run_unset(Call *call), run_assume(Call *call), run_digits(Call *call),
    run_reset(Call *call);
/* files.c */
bool run_load(Call *call), run_save(Call *call), run_examples(Call *call);
/* questions.c */
bool run_query(Call *call), run_invariants(Call *call), run_diff(Call *call), run_latex(Call *call);
/* limits.c */
bool run_limit(Call *call), run_asymptotic(Call *call), run_after(Call *call);
/* checking.c */
bool run_check(Call *call);
/* stepping.c */
bool run_expand(Call *call), run_step(Call *call);
void walk_free(Walk *walk);
/* systems.c */
bool run_system(Call *call);
/* deriving.c */
bool run_derive(Call *call);
/* looking.c */
bool run_show(Call *call), run_cache(Call *call), run_watch(Call *call), run_unwatch(Call *call),
    run_time(Call *call), run_action(Call *call);
/* Answers each watched question again. */
void run_watches(const Call *call);
/* tabulating.c, plotting.c, simulating.c and tails.c */
bool run_table(Call *call), run_plot(Call *call), run_simulate(Call *call), run_tail(Call *call),
    run_quantile(Call *call);
/* help.c */
bool run_help(Call *call);
