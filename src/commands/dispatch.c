/* From text to the command that it names. */
#include <string.h>

#include "base/each.h"
#include "commands/command.h"
#include "syntax/script.h"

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
        if (interpreter->walk && call->report->style.format != FORMAT_JSON)
            report_line(call->report, "the loop has changed, so the expansion ends here");
        g_clear_pointer(&interpreter->walk, walk_free);
    }
    return workspace_engine(interpreter->workspace, with, call->error);
}

/* A line that starts with an unknown word is more likely a command than a formula. */
static bool looks_like_command(const Call *call) {
    const Token *word = call->parser->next;
    if (word->kind != TOKEN_NAME || token_is(word, "n") || token_is(word, "pi") ||
        token_is(word + 1, "[") || (word[1].kind == TOKEN_OPERATOR && !token_is(word + 1, "!")))
        return false;
    const Program *program = workspace_program(call->interpreter->workspace);
    return !program_variable(program, word->text) && !program_has_constant(program, word->text);
}

static bool fail_unknown_command(const Call *call) {
    const Token *word = call->parser->next;
    g_autoptr(GPtrArray) names = command_names(false);
    fail(call->error, word->span, "unknown command '%.40s'", word->text);
    error_suggest(call->error, word->text, names);
    return error_hint(call->error, "'help' lists the commands");
}

bool call_run(Call *call) {
    Parser *parser = call->parser;
    while (parser_accept(parser, "\n"))
        ;
    const Token *word = parser->next;
    if (parser_at_end(parser) || token_starts_statement(word))
        return run_statements(call);
    const Command *command =
        word->kind == TOKEN_NAME && !token_is(word + 1, "[") ? command_find(word->text) : NULL;
    Effect effect = command ? command->effect : EFFECT_QUERY;
    if (effect == EFFECT_ACTS && call->depth)
        return fail(call->error, word->span,
                    "'%s' cannot be used in a loaded file, which only defines and asks",
                    word->text);
    if (effect != EFFECT_EDITS && !call_engine(call, NULL))
        return false;
    if (!command && looks_like_command(call))
        return fail_unknown_command(call);
    if (effect != EFFECT_QUERY)
        parser_advance(parser);
    call->reply->answered |= effect <= EFFECT_QUERY;
    parser->in_query = effect <= EFFECT_QUERY;
    return (command ? command->run(call) : run_query(call)) ||
           error_locate(call->error, span_line(word->span));
}

bool call_run_text(const Call *call, const char *text, const char *file, int line) {
    g_autoptr(Source) source = source_new(file, text, line);
    g_auto(Parser) parser = parser_open((Span){source, 0, (int)strlen(source->text)}, call->error);
    Call inner = *call;
    inner.parser = &parser;
    return call_run(&inner);
}

bool call_run_script(const Call *call, const char *text, const char *file) {
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    script_flush(script);
    for (;;) {
        g_autoptr(Chunk) chunk = script_take(script);
        if (!chunk)
            return true;
        g_auto(Report) report = report_open(call->report->style);
        Call inner = *call;
        inner.report = &report;
        if (!call_run_text(&inner, chunk->text, file, chunk->line))
            return false;
        reply_add_report(call->reply, &report);
    }
}
