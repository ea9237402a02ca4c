#include "commands/call.h"

const Renderer *call_renderer(const Call *call) {
    return renderer_of(call->request->style.format);
}

static void append(char **slot, char *text) {
    g_autofree char *before = *slot, *added = text;
    *slot = before ? g_strconcat(before, added, NULL) : g_steal_pointer(&added);
}

void call_emit(const Call *call, const Result *result) {
    append(&call->reply->out, call_renderer(call)->result(result, call->request->style));
}

void call_emit_error(const Call *call, const Error *error, const Loop *loop) {
    const Renderer *renderer = call_renderer(call);
    append(renderer->for_programs ? &call->reply->out : &call->reply->err,
           renderer->error(error, loop, call->request->style));
}

void call_present(const Call *call, const Answer *answer) {
    g_autoptr(Answer) before = call->interpreter->last;
    call->interpreter->last = answer_ref(answer);
    result_answer(call->result, answer);
    if (call->interpreter->maimed)
        result_add(call->result, BLOCK_ASIDE,
                   "This is without the line that was left out; see 'show'.");
}

Loop *call_edit(const Call *call) {
    Interpreter *interpreter = call->interpreter;
    if (!interpreter->original)
        interpreter->original = loop_copy(interpreter->loop);
    interpreter->stale = true;
    return interpreter->loop;
}

Engine *call_engine(const Call *call, const GPtrArray *with) {
    Interpreter *interpreter = call->interpreter;
    if (interpreter->stale) {
        if (!workspace_define(interpreter->workspace, interpreter->loop, call->error))
            return NULL;
        interpreter->stale = false;
        interpreter->compiled = true;
        g_hash_table_remove_all(interpreter->answers);
        if (interpreter->walk)
            result_add(call->result, BLOCK_ASIDE,
                       "the loop has changed, so the expansion ends here");
        g_clear_pointer(&interpreter->walk, walk_free);
    }
    return workspace_engine(interpreter->workspace, with, call->error);
}
