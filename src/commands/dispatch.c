#include "commands/dispatch.h"

#include <string.h>

#include "base/each.h"
#include "syntax/script.h"
#include "syntax/spelling.h"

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

static Meaning meaning_in(const void *program, const char *name) {
    return program_variable(program, name)       ? MEANING_VARIABLE
           : program_has_constant(program, name) ? MEANING_CONSTANT
                                                 : MEANING_NONE;
}

static Meaning meaning_of(const Call *call, const char *name) {
    return meaning_in(workspace_program(call->interpreter->workspace), name);
}

/* A line that starts with an unknown word is more likely a command than a formula. */
static bool looks_like_command(const Call *call) {
    const Token *word = call->parser->next;
    if (word->kind != TOKEN_NAME || token_is(word, "n") || token_is(word, "pi") ||
        (word[1].kind == TOKEN_OPERATOR && !token_is(word + 1, "!")))
        return false;
    return !meaning_of(call, word->text);
}

static bool fail_unknown_command(const Call *call) {
    const Token *word = call->parser->next;
    static const struct {
        const char *words[6], *hint;
    } ELSEWHERE[] = {
        {{"distribution", "pmf", "pdf", "hist", "histogram"},
         "'plot x at 10' or 'after plot x' shows a distribution"},
        {{"simplify"}, "'factor', 'expanded' and 'collect p' reshape the last answer"},
        {{"run", "sample"}, "'simulate' runs the program"},
        {{"list", "ls", "vars", "who"}, "'show' lists the program"},
        {{"delete", "del", "remove", "rm"}, "'drop' removes a line or a variable"},
        {{"let", "int", "float", "const"}, "an assignment needs no word before it, as in x := 0"},
        {{"return"}, "a program returns nothing: ask about a variable, as in 'mean x'"},
    };
    g_autoptr(GPtrArray) names = command_names(call);
    fail(call->error, word->span, "unknown command '%.40s'", word->text);
    for (size_t i = 0; i < G_N_ELEMENTS(ELSEWHERE); i++)
        if (g_strv_contains(ELSEWHERE[i].words, word->text))
            return error_hint(call->error, "%s", ELSEWHERE[i].hint);
    error_suggest(call->error, word->text, names);
    return error_hint(call->error, "'help' lists the commands");
}

/* Before an operator, a command's name may be that of a constant. */
static const Command *command_at(const Call *call, const Token *word) {
    if (token_is(word, "?"))
        return command_find(call, "help");
    if (word->kind != TOKEN_NAME || token_is(word + 1, "["))
        return NULL;
    bool infix = word[1].kind == TOKEN_OPERATOR && strchr("*/^+-", *word[1].text) &&
                 (word->span.end == word[1].span.start) == (word[1].span.end == word[2].span.start);
    return infix && meaning_of(call, word->text) ? NULL : command_find(call, word->text);
}

/* Appends the name as a product of known names. False if it is none. */
static bool spell_product(const Call *call, const char *name, GString *product) {
    for (int length = (int)strlen(name); length > 0; length--) {
        g_autofree char *factor = g_strndup(name, (gsize)length);
        if (!meaning_of(call, factor) && !g_str_equal(factor, "n"))
            continue;
        g_string_append_printf(product, "%s%s", product->len ? "*" : "", factor);
        return !name[length] || spell_product(call, name + length, product);
    }
    return false;
}

/* For an error about one word such as np. Returns false. */
static bool hint_at_product(const Call *call) {
    enum { LONGEST_PRODUCT = 20 };
    const Error *error = call->error ? *call->error : NULL;
    if (!error || error->hint || !error->places->len)
        return false;
    g_autofree char *word = span_text(g_array_index(error->places, Span, 0));
    word[strcspn(word, "(")] = '\0';
    g_autoptr(GString) product = g_string_new(NULL);
    if (strlen(word) <= LONGEST_PRODUCT && spell_product(call, word, product) &&
        strchr(product->str, '*'))
        error_hint(call->error, "for a product, write %s", product->str);
    return false;
}

static bool asks(const Command *command) {
    return !command || command->effect <= EFFECT_QUERY;
}

/* Past the command's own name, which may be an alias only where it is a query. */
static bool respell(Call *call, const Command *command) {
    if (command && !(asks(command) && command->completion & COMPLETE_NAMES))
        return true;
    Glossary glossary = {meaning_in, workspace_program(call->interpreter->workspace)};
    return respell_question(call->parser, glossary);
}

static bool run_command(Call *call, const Command *command) {
    Parser *parser = call->parser;
    Span line = span_line(parser->next->span);
    if (asks(command))
        call->reply->answered = true;
    parser->in_query = asks(command);
    call->interpreter->stepping = false;
    if (command && command->effect != EFFECT_QUERY) {
        parser_advance(parser);
        if (respell(call, command) && command->run(call))
            return true;
    } else if (respell(call, command)) {
        if (!command_at(call, parser->next) && looks_like_command(call))
            return fail_unknown_command(call);
        if (call->interpreter->repertoire->query(call))
            return true;
    }
    if (asks(command))
        hint_at_product(call);
    return error_locate(call->error, line);
}

/* The first lines of a pasted Python program, which need no counterpart. */
static bool is_import(const Call *call, const Token *word) {
    return (token_is(word, "import") || token_is(word, "from")) && word[1].kind == TOKEN_NAME &&
           !meaning_of(call, word->text);
}

bool call_run(Call *call) {
    Parser *parser = call->parser;
    while (parser_accept(parser, "\n"))
        ;
    const Token *word = parser->next;
    if (parser_at_end(parser) || token_starts_statement(word))
        return call->interpreter->repertoire->statements(call);
    if (is_import(call, word))
        return true;
    const Command *command = command_at(call, word);
    const Command *second = epoch_named(word->text) ? command_at(call, word + 1) : NULL;
    if (second && second->effect == EFFECT_TIMED &&
        (word[2].kind != TOKEN_END || !meaning_of(call, second->name))) {
        call->epoch = epoch_named(parser_advance(parser)->text);
        command = second;
    }
    if (command && command->effect == EFFECT_ACTS && call->depth)
        return fail(call->error, word->span,
                    "'%s' cannot be used in a loaded file, which only defines and asks",
                    word->text);
    return ((command && command->effect == EFFECT_EDITS) || call_engine(call, NULL)) &&
           run_command(call, command);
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
        Call inner = {call->interpreter, call->request, NULL, &result, &own, 1, &error, EPOCH_NONE};
        if (call_run_text(&inner, watch, NULL, 1))
            call_emit(call, &result);
        else if (error)
            call_emit_error(call, error, call->interpreter->loop);
    }
}
