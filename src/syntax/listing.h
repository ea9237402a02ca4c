/* Statements and blocks. However a listing marks its blocks, by indentation, `end` or braces, it
 * becomes a flat list of lines with depths: the form that `show` numbers and the editor changes. */
#pragma once

#include "syntax/parser.h"

typedef enum {
    LINE_ASSIGN,
    LINE_IF,
    LINE_ELIF,
    LINE_ELSE,
    LINE_WHILE,
    LINE_TYPE,
    LINE_DIST,
    LINE_SET,
    LINE_ASSUME,
} LineKind;

typedef struct {
    LineKind kind;
    int depth; /* how many branches enclose it */
    /* The assignment or condition. For `else`, the word. For a type, the call with the variable
     * as its `given`. */
    Node *node;
    char *above;  /* whole comment lines, each with its newline; or NULL */
    char *beside; /* the comment at its end, or NULL */
} Line;

/* Takes over the node. */
Line *line_new(LineKind kind, int depth, Node *node);
Line *line_copy(const Line *line);
void line_free(Line *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Line, line_free)
/* An array that owns its lines. */
GPtrArray *line_array_new(void);
/* As `show` prints it, without indentation or comments. */
char *line_text(const Line *line);
bool line_assigns(const Line *line, const char *name);

/* The index after line `index` and the lines nested in it. */
guint lines_skip_block(const GPtrArray *lines, guint index);
/* The same, and after the `elif` and `else` parts that belong to it. */
guint lines_skip_statement(const GPtrArray *lines, guint index);

typedef struct {
    GPtrArray *types, *init, *body;
    Line *guard; /* NULL if there is no `while` */
    char *below; /* comments after the last statement, or NULL */
} Listing;

Listing listing_empty(void);
void listing_clear(Listing *listing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listing, listing_clear)

/* Reads statements up to the end of the parser's text. */
bool parse_listing(Parser *parser, Listing *listing);
/* Reads `while C:`, `if C:` or `elif C:` without a block; the word and the colon are optional. */
Line *parse_header(Parser *parser, LineKind kind);
