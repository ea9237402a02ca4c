/* `show`, `cache` and `clear`. */
#include "base/each.h"
#include "commands/commands.h"
#include "model/ranges.h"

static Phrase *range_phrase(const Range *range) {
    Phrase *phrase = phrase_new("");
    g_auto(Scalar) gap = SCALAR(0);
    for (guint i = 0, end; i < range->len; i = end + 1) {
        for (end = i; end + 1 < range->len && scalar_is_integer(scalar_at(range, i)); end++) {
            scalar_sub(&gap, scalar_at(range, end + 1), scalar_at(range, end));
            if (!scalar_is_one(&gap))
                break;
        }
        end = end < i + 3 ? i : end;
        phrase_append(phrase, i ? ", %S" : "%S", scalar_at(range, i));
        if (end > i)
            phrase_append(phrase, "..%S", scalar_at(range, end));
    }
    return phrase;
}

static void show_ranges(Result *result, const Program *program) {
    g_autoptr(GHashTable) ranges = program_ranges_for(program, program->variables);
    Datum *object = datum_record();
    FOR_EACH (const Atom, variable, program->variables) {
        if (name_is_hidden(variable->name))
            continue;
        const Range *range = g_hash_table_lookup(ranges, variable);
        g_autoptr(Phrase) values = range ? range_phrase(range) : NULL;
        if (range)
            result_say(result, "%T in {%P}", node_name(variable->name), values);
        else
            result_say(result, "%T has no known finite range", node_name(variable->name));
        datum_set(object, variable->name, range ? datum_phrase("%P", values) : datum_null());
    }
    result_set(result, "ranges", object);
}

bool run_show(Call *call) {
    bool ranges = parser_accept(call->parser, "ranges");
    if (!parser_expect_end(call->parser))
        return false;
    const Loop *loop = call->interpreter->loop;
    g_autofree char *text = g_strchomp(loop_text(loop, true));
    if (!*text)
        result_say(call->result, "the loop is empty: try 'init x := 0' or 'examples'");
    else if (ranges)
        show_ranges(call->result, workspace_program(call->interpreter->workspace));
    else
        result_listing(call->result, 0, text);
    return true;
}

bool run_cache(Call *call) {
    if (!parser_expect_end(call->parser))
        return false;
    int held = engine_recurrences(call_engine(call, NULL));
    long computed = workspace_computed(call->interpreter->workspace);
    result_say(call->result, "%d recurrence%s held, %ld computed since the start", held,
               held == 1 ? "" : "s", computed);
    result_set(call->result, "recurrences", datum_integer(held));
    result_set(call->result, "computed", datum_integer(computed));
    return true;
}

bool run_clear(Call *call) {
    if (!parser_at_end(call->parser) && call->parser->next->kind == TOKEN_NAME) {
        parser_expect_end(call->parser);
        return error_hint(call->error,
                          "'drop x' removes a variable, 'unset p' a value, and 'reset' everything");
    }
    call->result->fresh_page = true;
    if (loop_has_statements(call->interpreter->loop))
        result_add(call->result, BLOCK_ASIDE, "The loop stays; 'reset' forgets it.");
    return parser_expect_end(call->parser);
}
