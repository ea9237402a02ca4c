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
    LINE_FOR,
    LINE_REPEAT,
    LINE_JUMP, /* `break` or `continue` */
    LINE_OBSERVE,
    LINE_TYPE,
    LINE_DIST,
    LINE_SET,
    LINE_ASSUME,
} LineKind;

typedef struct {
    LineKind kind;
    int depth; /* how many branches and loops enclose it, the main loop aside */
    /* The assignment or condition. For `else` and a jump, the word. For a type, the call with the
     * variable as its `given`. For `for`, a call with the index, two bounds and perhaps a step: of
     * "range" if the second bound is left out, and else of "through". */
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
bool line_is_loop(const Line *line);
bool line_opens_block(const Line *line);

/* The index after line `index` and the lines nested in it. */
guint lines_skip_block(const GPtrArray *lines, guint index);
/* The same, and after the `elif` and `else` parts that belong to it. */
guint lines_skip_statement(const GPtrArray *lines, guint index);

/* A program, cut at its main loop: the last outermost `while`. */
typedef struct {
    GPtrArray *types, *init, *body, *final;
    Line *guard; /* NULL if there is no main loop */
    char *below; /* comments after the last statement, or NULL */
} Listing;

Listing listing_empty(void);
void listing_clear(Listing *listing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listing, listing_clear)

/* Moves all the statements into `init`, the main loop's too. */
void listing_flatten(Listing *listing);
/* Cuts it anew, where a part has gained an outermost `while` that is now the last. */
void listing_settle(Listing *listing);

/* Reads statements up to the end of the parser's text. */
bool parse_listing(Parser *parser, Listing *listing);
/* Reads the line that opens a loop or a branch, without its block; the word and the colon are
 * optional. */
Line *parse_header(Parser *parser, LineKind kind);
