#include "syntax/parser.h"

#include "base/limits.h"

Parser parser_open(Span span, Error **error) {
    GArray *tokens = lex(span);
    return (Parser){tokens, &g_array_index(tokens, Token, 0), span, 0, false, error};
}

void parser_close(Parser *parser) {
    g_array_unref(parser->tokens);
}

const Token *parser_advance(Parser *parser) {
    return parser_at_end(parser) ? parser->next : parser->next++;
}

bool parser_sees(const Parser *parser, const char *text) {
    return token_is(parser->next, text);
}

bool parser_accept(Parser *parser, const char *text) {
    return parser_sees(parser, text) && parser_advance(parser);
}

bool parser_at_end(const Parser *parser) {
    return parser->next->kind == TOKEN_END;
}

Span parser_span_from(const Parser *parser, const Token *first) {
    return parser->next > first ? span_join(first->span, parser->next[-1].span) : first->span;
}

static bool sees_decimal_comma(const Parser *parser) {
    const Token *comma = parser->next;
    return token_is(comma, ",") && comma != &g_array_index(parser->tokens, Token, 0) &&
           comma[-1].kind == TOKEN_NUMBER && comma[1].kind == TOKEN_NUMBER &&
           comma[-1].span.end + 1 == comma[1].span.start;
}

bool parser_expected(Parser *parser, const char *what) {
    const Token *token = parser->next;
    if (sees_decimal_comma(parser))
        return fail(parser->error, span_join(token[-1].span, token[1].span),
                    "'%s,%s' looks like a decimal comma; write %s.%s", token[-1].text,
                    token[1].text, token[-1].text, token[1].text);
    if (token->kind == TOKEN_INVALID) {
        gunichar c = g_utf8_get_char(token->text);
        if (c == '.' && token != &g_array_index(parser->tokens, Token, 0) &&
            token[-1].kind == TOKEN_NAME) {
            fail(parser->error, token->span, "there are no modules: '%s.' means nothing here",
                 token[-1].text);
            return error_hint(parser->error,
                              "'help distributions' has the names and parameters of the draws");
        }
        return g_unichar_isgraph(c)
                   ? fail(parser->error, token->span, "unexpected character '%s'", token->text)
                   : fail(parser->error, token->span, "unexpected character U+%04X", c);
    }
    if (token->kind == TOKEN_END || token->kind == TOKEN_NEWLINE)
        return fail(parser->error, token->span, "expected %s at the end of the line", what);
    return fail(parser->error, token->span, "expected %s, found '%.40s'", what, token->text);
}

bool parser_expect(Parser *parser, const char *text) {
    if (parser_accept(parser, text))
        return true;
    g_autofree char *quoted = g_strdup_printf("'%s'", text);
    return parser_expected(parser, quoted);
}

bool parser_expect_end(Parser *parser) {
    while (parser_accept(parser, ";") || parser_accept(parser, "\n"))
        ;
    return parser_at_end(parser) || parser_expected(parser, "the end of the command");
}

bool parser_descend(Parser *parser) {
    return ++parser->depth <= LIMIT_NESTING ||
           fail(parser->error, parser->next->span, "this exceeds the nesting limit of %d",
                LIMIT_NESTING);
}

Node *parse_name(Parser *parser, const char *what) {
    if (parser->next->kind != TOKEN_NAME) {
        parser_expected(parser, what);
        return NULL;
    }
    const Token *token = parser_advance(parser);
    return node_at(node_name(token->text), token->span);
}
