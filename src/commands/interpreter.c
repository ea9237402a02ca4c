/* Runs one request as a transaction, and reports what it changed. */
#include <stdlib.h>
#include <string.h>

#include "base/each.h"
#include "commands/dispatch.h"
#include "commands/mending.h"
#include "commands/table.h"

enum { MOST_FAULTS = 4 };

static Paths forced_paths(void) {
    static const GDebugKey KEYS[] = {{"exact", PATH_EXACT},
                                     {"modular", PATH_MODULAR},
                                     {"krylov", PATH_KRYLOV},
                                     {"composed", PATH_COMPOSED},
                                     {"joint", PATH_JOINT}};
    return (Paths)g_parse_debug_string(getenv("MOMENTA_PATHS"), KEYS, G_N_ELEMENTS(KEYS));
}

Interpreter *interpreter_new(const char *library) {
    Interpreter *interpreter = g_new0(Interpreter, 1);
    g_autofree char *path = g_build_filename(library, "distributions.prob", NULL);
    GPtrArray *distributions = read_distributions(path, &interpreter->broken);
    interpreter->repertoire = &REPERTOIRE;
    interpreter->library = g_strdup(library);
    interpreter->workspace =
        workspace_new(distributions ? distributions : line_array_new(), forced_paths());
    interpreter->loop = loop_new();
    interpreter->answers =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)answer_free);
    interpreter->watches = g_ptr_array_new_with_free_func(g_free);
    return interpreter;
}

void interpreter_free(Interpreter *interpreter) {
    g_clear_pointer(&interpreter->walk, walk_free);
    g_ptr_array_unref(interpreter->watches);
    g_hash_table_unref(interpreter->answers);
    answer_free(interpreter->last);
    loop_free(interpreter->loop);
    workspace_free(interpreter->workspace);
    error_free(interpreter->broken);
    g_free(interpreter->library);
    g_free(interpreter->file);
    g_free(interpreter->file_text);
    g_free(interpreter);
}

static char *list_names(const Program *program) {
    static const char *const FUNCTIONS[] = {"floor", "ceil", "sqrt", "range"};
    static const char *const KEYWORDS[] = {"while", "for",      "repeat",
                                           "break", "continue", "observe"};
    GString *names = g_string_new(NULL);
    FOR_EACH (const Atom, variable, program->variables)
        if (!name_is_hidden(variable->name))
            g_string_append_printf(names, "variable %s\n", variable->name);
    FOR_EACH (const char, constant, program->constants)
        g_string_append_printf(names, "constant %s\n", constant);
    FOR_EACH (const Line, line, program->library)
        g_string_append_printf(names, "distribution %s\n", line->node->name);
    FOR_EACH (const Line, line, program->loop->declarations)
        if (line->kind == LINE_DIST)
            g_string_append_printf(names, "distribution %s\n", line->node->name);
    g_string_append(names, "distribution categorical\n");
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++)
        g_string_append_printf(names, "function %s\n", FUNCTIONS[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(KEYWORDS); i++)
        g_string_append_printf(names, "keyword %s\n", KEYWORDS[i]);
    for (const Command *command = REPERTOIRE.commands; command->name; command++)
        g_string_append_printf(names, "%s %s %d\n",
                               command->effect == EFFECT_QUERY   ? "query"
                               : command->effect == EFFECT_TIMED ? "timed"
                                                                 : "command",
                               command->name, command->completion);
    return g_string_free(names, false);
}

static bool carry_out(Call *call, const Request *request) {
    Interpreter *interpreter = call->interpreter;
    if (interpreter->broken)
        return fail(call->error, NO_SPAN, "cannot read the standard library: %s",
                    interpreter->broken->message);
    if (request->unfinished)
        return block_rehearse(request->text, call->error) ||
               error_hint(call->error, "the block is still open: type this line again");
    if (request->forgiving && !*request->text)
        return !interpreter->stepping || !interpreter->walk || call_run_text(call, "step", NULL, 1);
    if (request->replace) {
        loop_free(call_edit(call));
        interpreter->loop = loop_new();
        call->depth = 1;
        return call_run_script(call, request->text, request->file) && call_engine(call, NULL);
    }
    return call_run_text(call, request->text, request->file, request->line) &&
           call_engine(call, NULL);
}

static void announce_change(Call *call, const Request *request) {
    Interpreter *interpreter = call->interpreter;
    g_autofree char *before = loop_text(interpreter->original, false);
    g_autofree char *after = loop_text(interpreter->loop, false);
    bool changed = !g_str_equal(before, after);
    if (changed || request->replace) {
        call->reply->snapshot = g_steal_pointer(&after);
        call->reply->names = list_names(workspace_program(interpreter->workspace));
    }
    interpreter->maimed &= !changed;
    if (changed)
        call_run_watches(call);
}

static void roll_back(Interpreter *interpreter) {
    if (!interpreter->original)
        return;
    loop_free(interpreter->loop);
    interpreter->loop = g_steal_pointer(&interpreter->original);
    interpreter->stale = interpreter->compiled;
}

/* Adds to the reply. Returns the error, which it has printed, or NULL. */
static Error *transact(Interpreter *interpreter, const Request *request, Reply *reply) {
    Error *error = NULL;
    g_auto(Result) result = result_open();
    Call call = {interpreter, request, NULL, &result, reply, 0, &error, EPOCH_NONE};
    if (carry_out(&call, request)) {
        call_emit(&call, &result);
        if (interpreter->original)
            announce_change(&call, request);
        g_clear_pointer(&error, error_free);
    } else {
        /* A rejected edit's own lines have no numbers yet. */
        const Loop *numbered =
            interpreter->stale && interpreter->original ? interpreter->original : interpreter->loop;
        fail(&error, NO_SPAN, "this has no answer");
        call_emit_error(&call, error, numbered);
        reply->failed = true;
        reply->saved = false;
        roll_back(interpreter);
    }
    interpreter->compiled = false;
    g_clear_pointer(&interpreter->original, loop_free);
    return error;
}

/* Tries the block again without each line that fails. Takes over the first error. */
static void salvage(Interpreter *interpreter, Request request, Reply *reply, Error *first) {
    g_autoptr(Error) error = first;
    g_autofree char *text = NULL;
    int faults = 0;
    for (; error && faults < MOST_FAULTS; faults++) {
        char *mended = block_without_fault(request.text, error);
        if (!mended)
            return;
        g_free(text);
        request.text = text = mended;
        error_free(error);
        error = transact(interpreter, &request, reply);
    }
    if (error)
        return;
    interpreter->maimed = true;
    g_auto(Result) result = result_open();
    result_say(&result, "%s left out, and the rest stands. 'show' lists it, and 'edit' mends it.",
               faults > 1 ? "Those lines are" : "That line is");
    g_autofree char *errors = reply->err,
                    *notice = renderer_of(FORMAT_TEXT)->result(&result, request.style);
    reply->err = g_strconcat(errors ? errors : "", notice, NULL);
}

Reply interpreter_run(Interpreter *interpreter, const Request *request) {
    Reply reply = {0};
    Error *error = transact(interpreter, request, &reply);
    if (error && request->forgiving)
        salvage(interpreter, *request, &reply, error);
    else
        error_free(error);
    return reply;
}
