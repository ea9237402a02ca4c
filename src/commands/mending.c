#include "commands/mending.h"

#include <string.h>

#include "syntax/listing.h"
#include "syntax/script.h"

static Span whole_span(Source *source) {
    return (Span){source, 0, (int)strlen(source->text)};
}

/* A command at its end closes the block, and is no part of it. */
static bool is_one_chunk(const char *text) {
    g_autoptr(Script) script = script_new();
    script_feed(script, text);
    g_autoptr(Chunk) ready = script_take(script);
    return !ready;
}

/* An error only counts if more text could not mend it, and if it is in the line at `last`. */
static bool reads_so_far(const char *text, int last, Error **error) {
    g_autoptr(Source) source = source_new(NULL, text, 1);
    g_autoptr(Error) problem = NULL;
    g_auto(Parser) parser = parser_open(whole_span(source), &problem);
    g_auto(Listing) listing = listing_empty();
    if (parse_listing(&parser, &listing) || parser_at_end(&parser) || !problem->places->len)
        return true;
    return g_array_index(problem->places, Span, 0).start < last || error_pass(error, &problem);
}

bool block_rehearse(const char *text, Error **error) {
    const char *newline = g_strrstr_len(text, (gssize)strlen(text) - 1, "\n");
    const char *line = newline ? newline + 1 : text;
    /* A header is whole only with a body. */
    g_autofree char *nested =
        g_strdup_printf("%s%.*s pass\n", text, (int)strspn(line, " \t"), line);
    return !is_one_chunk(text) || reads_so_far(nested, (int)(line - text), NULL) ||
           reads_so_far(text, (int)(line - text), error);
}

/* The first token of the statement that holds the place, which an open bracket may have begun
 * some lines before. */
static const Token *line_head(const GArray *tokens, Span place) {
    const Token *head = &g_array_index(tokens, Token, 0);
    for (const Token *token = head; token->kind != TOKEN_END && token->span.start < place.start;
         token++)
        if (token->kind == TOKEN_NEWLINE)
            head = token + 1;
    return head;
}

static const char *stand_in(const Token *head, Span line) {
    static const char *const HEADERS[][2] = {{"while", "while true:"}, {"for", "repeat 1:"},
                                             {"repeat", "repeat 1:"},  {"if", "if true:"},
                                             {"elif", "elif true:"},   {"else", "else:"}};
    const Token *next = head;
    while (next->kind != TOKEN_END && (next->span.start <= line.end || next->kind == TOKEN_NEWLINE))
        next++;
    g_autofree char *rest =
        g_strndup(line.source->text + line.end, MAX(next->span.start - line.end, 0));
    const char *margin = strrchr(rest, '\n');
    if (next->kind == TOKEN_END || !margin ||
        (int)strlen(margin + 1) <= head->span.start - line.start)
        return "pass";
    for (size_t i = 0; i < G_N_ELEMENTS(HEADERS); i++)
        if (token_is(head, HEADERS[i][0]))
            return HEADERS[i][1];
    return "if true:";
}

char *block_without_fault(const char *text, const Error *error) {
    const char *newline = strchr(text, '\n');
    Span place = error->places->len ? g_array_index(error->places, Span, 0) : NO_SPAN;
    if (!newline || !newline[strspn(newline, " \t\n")] || !place.source ||
        !g_str_equal(place.source->text, text))
        return NULL;
    g_autoptr(GArray) tokens = lex(whole_span(place.source));
    const Token *head = line_head(tokens, place);
    if (head->kind == TOKEN_END || head->kind == TOKEN_NEWLINE)
        return NULL;
    Span line = span_line(head->span);
    return g_strdup_printf("%.*s%s  # left out: %s", head->span.start, text, stand_in(head, line),
                           text + head->span.start);
}
