/* Runs one request as a transaction, and reports what it changed. */
#include <stdlib.h>
#include <string.h>

#include "base/each.h"
#include "commands/dispatch.h"
#include "commands/table.h"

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
    loop_free(interpreter->loop);
    workspace_free(interpreter->workspace);
    error_free(interpreter->broken);
    g_free(interpreter->library);
    g_free(interpreter->file);
    g_free(interpreter->file_text);
    g_free(interpreter);
}

static char *list_names(const Program *program) {
    GString *names = g_string_new(NULL);
    FOR_EACH (const Atom, variable, program->variables)
        g_string_append_printf(names, "variable %s\n", variable->name);
    FOR_EACH (const char, constant, program->constants)
        g_string_append_printf(names, "constant %s\n", constant);
    FOR_EACH (const Line, line, program->library)
        g_string_append_printf(names, "distribution %s\n", line->node->name);
    FOR_EACH (const Line, line, program->loop->declarations)
        if (line->kind == LINE_DIST)
            g_string_append_printf(names, "distribution %s\n", line->node->name);
    g_string_append(names, "distribution categorical\n");
    for (const Command *command = REPERTOIRE.commands; command->name; command++)
        g_string_append_printf(names, "%s %s %d\n",
                               command->effect == EFFECT_QUERY ? "query" : "command", command->name,
                               command->completion);
    return g_string_free(names, false);
}

static bool carry_out(Call *call, const Request *request) {
    Interpreter *interpreter = call->interpreter;
    if (interpreter->broken)
        return fail(call->error, NO_SPAN, "cannot read the standard library: %s",
                    interpreter->broken->message);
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
    if (changed)
        call_run_watches(call);
}

Reply interpreter_run(Interpreter *interpreter, const Request *request) {
    Reply reply = {0};
    g_autoptr(Error) error = NULL;
    g_auto(Result) result = result_open();
    Call call = {interpreter, request, NULL, &result, &reply, 0, &error};
    if (carry_out(&call, request)) {
        call_emit(&call, &result);
        if (interpreter->original)
            announce_change(&call, request);
    } else {
        /* A rejected edit's own lines have no numbers yet. */
        const Loop *numbered =
            interpreter->stale && interpreter->original ? interpreter->original : interpreter->loop;
        fail(&error, NO_SPAN, "this has no answer");
        call_emit_error(&call, error, numbered);
        reply.failed = true;
        reply.saved = false;
        if (interpreter->original) {
            loop_free(interpreter->loop);
            interpreter->loop = g_steal_pointer(&interpreter->original);
            interpreter->stale = interpreter->compiled;
        }
    }
    interpreter->compiled = false;
    g_clear_pointer(&interpreter->original, loop_free);
    return reply;
}
