#include "syntax/script.h"

#include <string.h>

#include "syntax/lexer.h"

struct Script {
    GQueue ready;
    GString *held;
    int held_from, lines;
    bool continues;
    int parentheses, braces;
    int blocks; /* opened by a header at the end of a line, and not yet closed by `end` */
};

void chunk_free(Chunk *chunk) {
    g_free(chunk->text);
    g_free(chunk);
}

Script *script_new(void) {
    Script *script = g_new0(Script, 1);
    script->held = g_string_new(NULL);
    return script;
}

void script_free(Script *script) {
    g_queue_clear_full(&script->ready, (GDestroyNotify)chunk_free);
    g_string_free(script->held, true);
    g_free(script);
}

static void push(Script *script, const char *text, int line) {
    Chunk *chunk = g_new(Chunk, 1);
    *chunk = (Chunk){g_strdup(text), line};
    g_queue_push_tail(&script->ready, chunk);
}

void script_flush(Script *script) {
    if (script->held->str[strspn(script->held->str, " \t\n")])
        push(script, script->held->str, script->held_from);
    g_string_truncate(script->held, 0);
    script->continues = false;
    script->parentheses = script->braces = script->blocks = 0;
}

void script_end_flat_block(Script *script) {
    if (script->blocks == 1 && !script->continues && !script->braces &&
        !strstr(script->held->str, "\n ") && !strstr(script->held->str, "\n\t"))
        g_string_append(script->held, "end\n");
}

bool script_is_open(const Script *script) {
    return script->continues || script->braces > 0 || script->blocks > 0;
}

Chunk *script_take(Script *script) {
    return g_queue_pop_head(&script->ready);
}

/* No command ends so. A misspelt header then stays with its block. */
static bool ends_with_colon(const Token *token) {
    while (token[1].kind != TOKEN_END)
        token++;
    return token_is(token, ":");
}

static bool is_statement(const Script *script, const Token *first) {
    if (first->kind == TOKEN_END || script->continues || token_starts_statement(first) ||
        ends_with_colon(first))
        return true;
    /* In a block, `x : Finite(...)` is a type, and an indented line is meant as a statement. */
    return script_is_open(script) && (token_is(first + 1, ":") || first->indent > 0);
}

static void track_blocks(Script *script, const Token *first) {
    const Token *last = first;
    for (const Token *token = first; token->kind != TOKEN_END; last = token++) {
        script->parentheses += token_is(token, "(") - token_is(token, ")");
        script->braces += token_is(token, "{") - token_is(token, "}");
    }
    bool is_word = !token_starts_assignment(first);
    bool opens = token_starts_loop(first) || token_is(first, "if") || token_is(first, "types") ||
                 (ends_with_colon(first) && !token_starts_statement(first));
    bool has_body = false;
    for (const Token *token = first + 1; token <= last; token++)
        has_body |= (token_starts_statement(token) &&
                     !(token == first + 1 && token_is(first, "for")) && !token_is(token, "then"));
    if (is_word && opens && !has_body)
        script->blocks++;
    else if (is_word && script->blocks && (token_is(first, "end") || token_is(first, "{")))
        script->blocks--;
    script->continues = script->parentheses > 0 || token_needs_more(last);
}

static void feed_line(Script *script, const char *line) {
    g_autoptr(Source) source = source_new(NULL, line, 1);
    g_autoptr(GArray) tokens = lex((Span){source, 0, (int)strlen(source->text)});
    const Token *first = &g_array_index(tokens, Token, 0);
    script->lines++;
    if (!is_statement(script, first)) {
        script_flush(script);
        push(script, line, script->lines);
        return;
    }
    if (!script->held->len)
        script->held_from = script->lines;
    g_string_append_printf(script->held, "%s\n", line);
    if (first->kind != TOKEN_END)
        track_blocks(script, first);
}

void script_feed(Script *script, const char *lines) {
    do {
        size_t length = strcspn(lines, "\n");
        g_autofree char *line = g_strndup(lines, length);
        feed_line(script, line);
        lines += length + (lines[length] == '\n');
    } while (*lines);
}
