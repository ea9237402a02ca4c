/* A cursor over tokens, and the grammar of expressions. Commands read their arguments with it. */
#pragma once

#include "base/error.h"
#include "syntax/lexer.h"
#include "syntax/node.h"

typedef struct {
    GArray *tokens;
    const Token *next;
    Span span;
    int depth;
    bool in_query; /* E[...] is a bracket form, where a loop would read a choice */
    Error **error;
} Parser;

Parser parser_open(Span span, Error **error);
void parser_close(Parser *parser);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parser, parser_close)

const Token *parser_advance(Parser *parser);
bool parser_sees(const Parser *parser, const char *text);
bool parser_accept(Parser *parser, const char *text);
bool parser_at_end(const Parser *parser);
/* From `first` through the last token taken. */
Span parser_span_from(const Parser *parser, const Token *first);

/* These fail with "expected ...". */
bool parser_expected(Parser *parser, const char *what);
bool parser_expect(Parser *parser, const char *text);
bool parser_expect_end(Parser *parser);
/* Counts one level of nesting against the limit; the caller decrements `depth`. */
bool parser_descend(Parser *parser);

/* Each returns NULL on an error. */
Node *parse_name(Parser *parser, const char *what);
Node *parse_sum(Parser *parser);
/* Comparisons and logic over sums. */
Node *parse_condition(Parser *parser);
/* Also `a if c else b` and `c ? a : b`. */
Node *parse_conditional(Parser *parser);
/* The right side of an assignment: a choice between sums. */
Node *parse_value(Parser *parser);
Node *parse_assignment(Parser *parser);
