/* Text to tokens. What a PDF or a word processor pastes becomes its plain spelling here. */
#pragma once

#include "base/source.h"

typedef enum {
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_OPERATOR,
    TOKEN_NEWLINE, /* none inside parentheses, or after an operator that needs more */
    TOKEN_INVALID,
    TOKEN_END,
} TokenKind;

typedef struct {
    TokenKind kind;
    char *text; /* the plain spelling */
    Span span;
    int indent; /* of its line */
} Token;

/* An array of Token that ends with TOKEN_END. It borrows the source. */
GArray *lex(Span span);

/* Whether it is this name or operator. */
bool token_is(const Token *token, const char *text);
/* Whether an assignment starts here: names, separated by commas, and an assignment sign. */
bool token_starts_assignment(const Token *token);
/* Whether a statement or a part of a block starts here. */
bool token_starts_statement(const Token *token);
/* These words are not reserved: what follows one tells whether it is a name. */
bool token_starts_loop(const Token *token);
bool token_is_jump(const Token *token);
/* Whether a line that ends with it goes on. */
bool token_needs_more(const Token *token);
