#include "commands/dispatch.h"

#include <string.h>

#include "base/each.h"
#include "syntax/script.h"

const Command *command_find(const Call *call, const char *name) {
    for (const Command *command = call->interpreter->repertoire->commands; command->name; command++)
        if (g_str_equal(command->name, name))
            return command;
    return NULL;
}

GPtrArray *command_names(const Call *call) {
    GPtrArray *names = g_ptr_array_new();
    for (const Command *command = call->interpreter->repertoire->commands; command->name; command++)
        g_ptr_array_add(names, (void *)command->name);
    return names;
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
    g_autoptr(GPtrArray) names = command_names(call);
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
        return call->interpreter->repertoire->statements(call);
    const Command *command = word->kind == TOKEN_NAME && !token_is(word + 1, "[")
                                 ? command_find(call, word->text)
                                 : NULL;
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
    return (command ? command->run : call->interpreter->repertoire->query)(call) ||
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
        g_auto(Result) result = result_open();
        Call inner = *call;
        inner.result = &result;
        if (!call_run_text(&inner, chunk->text, file, chunk->line))
            return false;
        call_emit(call, &result);
    }
}

void call_run_watches(const Call *call) {
    FOR_EACH (const char, watch, call->interpreter->watches) {
        g_autoptr(Error) error = NULL;
        g_auto(Result) result = result_open();
        g_auto(Reply) own = {0};
        Call inner = {call->interpreter, call->request, NULL, &result, &own, 1, &error};
        if (call_run_text(&inner, watch, NULL, 1))
            call_emit(call, &result);
        else if (error)
            call_emit_error(call, error, call->interpreter->loop);
    }
}
