#include "syntax/listing.h"

#include "base/limits.h"

#include <string.h>

static bool parse_statement(Parser *parser, Listing *listing, GPtrArray *lines, int depth);

static const Token *after_separators(const Token *token) {
    while (token->kind == TOKEN_NEWLINE || token_is(token, ";"))
        token++;
    return token;
}

static bool is_keyword(const Token *token, const char *word) {
    return token_is(token, word) && !token_starts_assignment(token);
}

static bool ends_block(const Token *token) {
    return token->kind == TOKEN_END || token_is(token, "}") || is_keyword(token, "end") ||
           is_keyword(token, "elif") || is_keyword(token, "else");
}

static bool expect_statement_end(Parser *parser) {
    return parser->next != after_separators(parser->next) || ends_block(parser->next) ||
           parser_expected(parser, "the end of the statement");
}

/* How a block is delimited. An indented one ends where the indentation does; a flat one, whose
 * indentation was lost, needs its `end`. */
typedef enum { BLOCK_BRACED, BLOCK_INLINE, BLOCK_INDENTED, BLOCK_FLAT } Layout;

static Layout open_block(Parser *parser, const Token *header) {
    const Token *first = after_separators(parser->next);
    if (is_keyword(first, "then") || is_keyword(first, "do")) {
        parser->next = first + 1;
        first = after_separators(parser->next);
    }
    if (token_is(first, "{")) {
        parser->next = first + 1;
        return BLOCK_BRACED;
    }
    if (first == parser->next)
        return BLOCK_INLINE;
    return first->indent > header->indent ? BLOCK_INDENTED : BLOCK_FLAT;
}

/* After `if c: A`, `; B` is still inside. After `if c then A`, it is only if an `else` or an `end`
 * follows on the line. */
static bool continues_inline(const Parser *parser, bool after_colon) {
    if (!parser_sees(parser, ";") || parser->next[1].kind == TOKEN_NEWLINE)
        return false;
    for (const Token *token = parser->next; !after_colon; token++) {
        if (token->kind == TOKEN_NEWLINE || token->kind == TOKEN_END || is_keyword(token, "if"))
            return false;
        if (token_is(token, "else") || token_is(token, "end"))
            break;
    }
    return true;
}

static bool parse_statements(Parser *parser, Listing *listing, GPtrArray *lines, int depth,
                             const Token *header, Layout layout) {
    bool after_colon = token_is(parser->next - 1, ":");
    for (const Token *next; !ends_block(next = after_separators(parser->next));) {
        if (layout == BLOCK_INDENTED && next->indent <= header->indent)
            break;
        parser->next = next;
        if (!parse_statement(parser, listing, lines, depth))
            return false;
        if (layout == BLOCK_INLINE && !continues_inline(parser, after_colon))
            break;
    }
    if (layout != BLOCK_BRACED)
        return true;
    parser->next = after_separators(parser->next);
    return parser_expect(parser, "}") || error_add_place(parser->error, header->span);
}

static bool parse_block(Parser *parser, Listing *listing, GPtrArray *lines, int depth,
                        const Token *header, Layout *layout) {
    *layout = open_block(parser, header);
    bool ok =
        parser_descend(parser) && parse_statements(parser, listing, lines, depth, header, *layout);
    parser->depth--;
    return ok;
}

static bool on_same_line(const Token *from, const Token *to) {
    while (from < to && from->kind != TOKEN_NEWLINE)
        from++;
    return from == to;
}

/* Whether the next `end` or `else` belongs to this header rather than to an enclosing one. */
static bool accept_closer(Parser *parser, const char *word, const Token *header, Layout layout) {
    const Token *next = after_separators(parser->next);
    if (!is_keyword(next, word))
        return false;
    bool is_end = g_str_equal(word, "end"), near = on_same_line(parser->next, next);
    bool by_indent = layout == BLOCK_FLAT || near || next->indent >= header->indent;
    bool needs_no_end = layout == BLOCK_INLINE || layout == BLOCK_BRACED;
    if (!by_indent ||
        (is_end && needs_no_end && !near && (!header->indent || layout == BLOCK_BRACED)))
        return false;
    parser->next = next + 1;
    return true;
}

static bool parse_branches(Parser *parser, Listing *listing, GPtrArray *lines, int depth) {
    const Token *header = parser->next;
    Layout layout = BLOCK_INLINE;
    for (LineKind kind = LINE_IF;;) {
        Line *line = kind == LINE_ELSE
                         ? line_new(kind, 0, node_at(node_name("else"), parser->next[-1].span))
                         : parse_header(parser, kind);
        if (!line)
            return false;
        if (kind == LINE_ELSE)
            parser_accept(parser, ":");
        line->depth = depth;
        g_ptr_array_add(lines, line);
        if (!parse_block(parser, listing, lines, depth + 1, header, &layout))
            return false;
        if (kind != LINE_ELSE && accept_closer(parser, "elif", header, layout))
            kind = LINE_ELIF;
        else if (kind != LINE_ELSE && accept_closer(parser, "else", header, layout))
            kind = parser_accept(parser, "if") ? LINE_ELIF : LINE_ELSE;
        else
            break;
    }
    return accept_closer(parser, "end", header, layout) || layout != BLOCK_FLAT ||
           fail(parser->error, header->span,
                "cannot tell where this 'if' ends: indent its body or close it with 'end'");
}

static bool parse_loop(Parser *parser, Listing *listing, GPtrArray *lines, int depth) {
    const Token *header = parser->next;
    LineKind kind = token_is(header, "while") ? LINE_WHILE
                    : token_is(header, "for") ? LINE_FOR
                                              : LINE_REPEAT;
    Layout layout = BLOCK_FLAT;
    Line *line = parse_header(parser, kind);
    if (!line)
        return false;
    line->depth = depth;
    g_ptr_array_add(lines, line);
    if (!parse_block(parser, listing, lines, depth + 1, header, &layout))
        return false;
    bool closed = accept_closer(parser, "end", header, layout);
    /* A misindented `end` of an inner block may be left over besides the loop's own. */
    while (!depth && is_keyword(after_separators(parser->next), "end"))
        parser->next = after_separators(parser->next) + 1;
    return closed || layout != BLOCK_FLAT || (!depth && kind == LINE_WHILE) ||
           fail(parser->error, header->span,
                "cannot tell where this '%s' ends: indent its body or close it with 'end'",
                header->text);
}

static Line *parse_simple(Parser *parser) {
    const Token *first = parser->next;
    if (token_is_jump(first))
        return line_new(LINE_JUMP, 0, parse_name(parser, "'break'"));
    if (is_keyword(first, "observe"))
        return parse_header(parser, LINE_OBSERVE);
    Node *assignment = parse_assignment(parser);
    return assignment ? line_new(LINE_ASSIGN, 0, assignment) : NULL;
}

static bool is_named_type(const Node *type) {
    for (int i = 0; i < type->count; i++)
        if (type->children[i]->count || !type->children[i]->name ||
            type->children[i]->kind == NODE_CALL)
            return false;
    return node_is_call(type, "Named") && type->count && type->count <= LIMIT_VALUES;
}

static bool parse_types(Parser *parser, Listing *listing) {
    parser_advance(parser);
    parser_accept(parser, ":");
    while (parser->next = after_separators(parser->next), !parser_accept(parser, "end")) {
        const Token *first = parser->next;
        g_autoptr(Node) variable = parse_name(parser, "a variable or 'end'");
        g_autoptr(Node) type = variable && parser_expect(parser, ":") ? parse_sum(parser) : NULL;
        if (!type)
            return false;
        if (!(node_is_call(type, "Finite") && type->count) &&
            !(node_is_call(type, "FiniteRange") && type->count == 2) && !is_named_type(type))
            return fail(
                parser->error, type->span,
                "expected Finite(...), FiniteRange(a, b), or Named(...) with up to %d names",
                LIMIT_VALUES);
        type->given = g_steal_pointer(&variable);
        node_at(type, parser_span_from(parser, first));
        g_ptr_array_add(listing->types, line_new(LINE_TYPE, 0, g_steal_pointer(&type)));
    }
    return true;
}

static bool parse_statement(Parser *parser, Listing *listing, GPtrArray *lines, int depth) {
    const Token *first = parser->next;
    if (token_starts_loop(first))
        return parse_loop(parser, listing, lines, depth);
    if (is_keyword(first, "if"))
        return parse_branches(parser, listing, lines, depth);
    if (is_keyword(first, "types"))
        return parse_types(parser, listing);
    if (is_keyword(first, "skip") || is_keyword(first, "pass"))
        return parser_advance(parser) && expect_statement_end(parser);
    Line *line = parse_simple(parser);
    if (!line)
        return false;
    line->depth = depth;
    g_ptr_array_add(lines, line);
    return expect_statement_end(parser);
}

static int compare_starts(const void *a, const void *b) {
    return (*(Line *const *)a)->node->span.start - (*(Line *const *)b)->node->span.start;
}

/* A comment goes with the statement that starts on its line, or else with the next one. */
static void attach_comments(Listing *listing, Span span) {
    g_autoptr(GPtrArray) lines = g_ptr_array_new();
    g_ptr_array_extend(lines, listing->types, NULL, NULL);
    g_ptr_array_extend(lines, listing->init, NULL, NULL);
    g_ptr_array_sort(lines, compare_starts);
    const char *text = span.source->text;
    int at = span.start;
    for (guint next = 0; next <= lines->len; next++) {
        Line *last = next ? lines->pdata[next - 1] : NULL;
        Line *line = next < lines->len ? lines->pdata[next] : NULL;
        int end = line ? line->node->span.start : span.end;
        GString *above = g_string_new(NULL);
        while (at < end) {
            int length = text[at] == '#' ? (int)strcspn(text + at, "\n") : 0;
            if (length && last && !last->beside && span_line(last->node->span).end > at)
                last->beside = g_strndup(text + at, (gsize)length);
            else if (length)
                g_string_append_c(g_string_append_len(above, text + at, length), '\n');
            at += MAX(length, 1);
        }
        *(line ? &line->above : &listing->below) = g_string_free(above, !above->len);
    }
}

bool parse_listing(Parser *parser, Listing *listing) {
    while (parser->next = after_separators(parser->next), !parser_at_end(parser)) {
        if (ends_block(parser->next))
            return fail(parser->error, parser->next->span, "'%s' has no block to belong to",
                        parser->next->text);
        if (!parse_statement(parser, listing, listing->init, 0))
            return false;
    }
    attach_comments(listing, parser->span);
    listing_settle(listing);
    return true;
}
