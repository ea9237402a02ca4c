/* The commands that run another: `watch` and `time`. */
#include "base/each.h"
#include "commands/commands.h"
#include "commands/dispatch.h"

static char *rest_of_line(const Parser *parser) {
    const Token *last = &g_array_index(parser->tokens, Token, parser->tokens->len - 1);
    return g_strstrip(span_text(span_join(parser->next->span, last->span)));
}

static void announce_watches(const Call *call) {
    GString *text = g_string_new(NULL);
    FOR_EACH (const char, watch, call->interpreter->watches)
        g_string_append_printf(text, "watch %s\n", watch);
    g_free(call->reply->watches);
    call->reply->watches = g_string_free(text, false);
}

bool run_watch(Call *call) {
    GPtrArray *watches = call->interpreter->watches;
    const Token *word = call->parser->next;
    if (parser_at_end(call->parser)) {
        FOR_EACH (const char, watch, watches)
            result_listing(call->result, 0, watch);
        return watches->len || parser_expected(call->parser, "a question to watch");
    }
    const Command *command = command_find(call, word->text);
    if (token_starts_statement(word) ||
        (command && (command->effect > EFFECT_QUERY || command->run == run_watch ||
                     command->run == run_unwatch || command->run == run_time)))
        return fail(call->error, word->span, "only a question can be watched");
    g_autofree char *text = rest_of_line(call->parser);
    Call inner = *call;
    inner.depth++;
    if (!call_run(&inner))
        return false;
    if (!g_ptr_array_find_with_equal_func(watches, text, g_str_equal, NULL))
        g_ptr_array_add(watches, g_steal_pointer(&text));
    announce_watches(call);
    return true;
}

bool run_unwatch(Call *call) {
    GPtrArray *watches = call->interpreter->watches;
    g_autofree char *text = rest_of_line(call->parser);
    guint index;
    if (!*text)
        g_ptr_array_set_size(watches, 0);
    else if (g_ptr_array_find_with_equal_func(watches, text, g_str_equal, &index))
        g_ptr_array_remove_index(watches, index);
    else
        return fail(call->error, NO_SPAN, "'%s' is not being watched", text);
    announce_watches(call);
    return true;
}

bool run_time(Call *call) {
    if (parser_at_end(call->parser) || parser_sees(call->parser, "time"))
        return parser_expected(call->parser, "a command to time");
    call->parser->in_query = false;
    gint64 start = g_get_monotonic_time();
    if (!call_run(call) || !call_engine(call, NULL))
        return false;
    gint64 microseconds = g_get_monotonic_time() - start;
    bool brief = microseconds < G_USEC_PER_SEC;
    g_autofree char *time =
        g_strdup_printf("%.*f %s", brief ? 3 : 2,
                        (double)microseconds / (brief ? 1000 : G_USEC_PER_SEC), brief ? "ms" : "s");
    result_say(call->result, "time: %s", time);
    result_set(call->result, "seconds", datum_real((double)microseconds / G_USEC_PER_SEC));
    return true;
}
