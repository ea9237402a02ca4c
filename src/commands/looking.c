/* Commands about the loop and the shell, rather than about moments. */
#include <string.h>

#include "base/each.h"
#include "commands/command.h"
#include "model/ranges.h"
#include "notation/print.h"

static char *range_text(const Range *range) {
    GString *text = g_string_new(NULL);
    g_auto(Scalar) gap = SCALAR(0);
    for (guint i = 0, end; i < range->len; i = end + 1) {
        for (end = i; end + 1 < range->len && scalar_is_integer(scalar_at(range, i)); end++) {
            scalar_sub(&gap, scalar_at(range, end + 1), scalar_at(range, end));
            if (!scalar_is_one(&gap))
                break;
        }
        end = end < i + 3 ? i : end;
        g_autoptr(Node) low = scalar_tree(scalar_at(range, i));
        g_autoptr(Node) high = scalar_tree(scalar_at(range, end));
        g_autofree char *first = node_text(low), *last = node_text(high);
        g_string_append_printf(text, "%s%s%s%s", i ? ", " : "", first, end > i ? ".." : "",
                               end > i ? last : "");
    }
    return g_string_free(text, false);
}

static void show_ranges(Report *report, const Program *program) {
    g_autoptr(GHashTable) ranges = program_ranges_for(program, program->variables);
    json_t *object = json_object();
    FOR_EACH (const Atom, variable, program->variables) {
        const Range *range = g_hash_table_lookup(ranges, variable);
        g_autofree char *text = range ? range_text(range) : NULL;
        if (range)
            report_wrapped(report, 4, "%s in {%s}", variable->name, text);
        else
            report_line(report, "%s has no known finite range", variable->name);
        json_object_set_new(object, variable->name, range ? json_string(text) : json_null());
    }
    report_set(report, "ranges", object);
}

bool run_show(Call *call) {
    bool ranges = parser_accept(call->parser, "ranges");
    if (!parser_expect_end(call->parser))
        return false;
    const Loop *loop = call->interpreter->loop;
    g_autofree char *text = g_strchomp(loop_text(loop, true));
    if (!*text)
        report_line(call->report, "the loop is empty: try 'init x := 0' or 'examples'");
    else if (ranges)
        show_ranges(call->report, workspace_program(call->interpreter->workspace));
    else
        report_line(call->report, "%s", text);
    return true;
}

bool run_cache(Call *call) {
    if (!parser_expect_end(call->parser))
        return false;
    int held = cache_size(engine_cache(call_engine(call, NULL)));
    long computed = workspace_computed(call->interpreter->workspace);
    report_line(call->report, "%d recurrence%s held, %ld computed since the start", held,
                held == 1 ? "" : "s", computed);
    report_set(call->report, "recurrences", json_integer(held));
    report_set(call->report, "computed", json_integer(computed));
    return true;
}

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
            report_line(call->report, "%s", watch);
        return watches->len || parser_expected(call->parser, "a question to watch");
    }
    const Command *command = command_find(word->text);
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

/* A watch that fails is shown, but the edit stands. */
void run_watches(const Call *call) {
    FOR_EACH (const char, watch, call->interpreter->watches) {
        g_autoptr(Error) error = NULL;
        g_auto(Report) report = report_open(call->report->style);
        g_auto(Reply) own = {0};
        Call inner = {call->interpreter, NULL, &report, &own, 1, &error};
        if (call_run_text(&inner, watch, NULL, 1))
            reply_add_report(call->reply, &report);
        else if (error)
            reply_add_error(call->reply, error, call->interpreter->loop, report.style);
    }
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
    report_line(call->report, "time: %.*f %s", brief ? 3 : 2,
                (double)microseconds / (brief ? 1000 : G_USEC_PER_SEC), brief ? "ms" : "s");
    report_set(call->report, "seconds", json_real((double)microseconds / G_USEC_PER_SEC));
    return true;
}

bool run_action(Call *call) {
    static const char *const NAMES[] = {
        [ACTION_QUIT] = "quit", [ACTION_UNDO] = "undo",       [ACTION_REDO] = "redo",
        [ACTION_EDIT] = "edit", [ACTION_RECOVER] = "recover", [ACTION_TUTORIAL] = "tutorial"};
    const Token *word = call->parser->next - 1;
    if (!parser_expect_end(call->parser))
        return false;
    call->reply->action = ACTION_QUIT;
    for (Action action = ACTION_QUIT; action < G_N_ELEMENTS(NAMES); action++)
        if (token_is(word, NAMES[action]))
            call->reply->action = action;
    return true;
}
