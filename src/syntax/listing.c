#include "syntax/listing.h"

#include <string.h>

static bool parse_statement(Parser *parser, Listing *listing, GPtrArray *lines, int depth);

Line *line_new(LineKind kind, int depth, Node *node) {
    Line *line = g_new0(Line, 1);
    *line = (Line){.kind = kind, .depth = depth, .node = node};
    return line;
}

Line *line_copy(const Line *line) {
    Line *copy = line_new(line->kind, line->depth, node_ref(line->node));
    copy->above = g_strdup(line->above);
    copy->beside = g_strdup(line->beside);
    return copy;
}

void line_free(Line *line) {
    if (!line)
        return;
    node_unref(line->node);
    g_free(line->above);
    g_free(line->beside);
    g_free(line);
}

GPtrArray *line_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)line_free);
}

char *line_text(const Line *line) {
    static const char *const AROUND[][2] = {
        [LINE_ASSIGN] = {"", ""},        [LINE_IF] = {"if ", ":"},
        [LINE_ELIF] = {"elif ", ":"},    [LINE_ELSE] = {"", ":"},
        [LINE_WHILE] = {"while ", ":"},  [LINE_TYPE] = {"", ""},
        [LINE_DIST] = {"dist ", ""},     [LINE_SET] = {"set ", ""},
        [LINE_ASSUME] = {"assume ", ""},
    };
    g_autofree char *text = span_text(line->node->span);
    /* A span leaves out outer parentheses, which a choice needs to be a condition. */
    return g_strdup_printf(line->node->kind == NODE_CHOICE ? "%s(%s)%s" : "%s%s%s",
                           AROUND[line->kind][0], text, AROUND[line->kind][1]);
}

bool line_assigns(const Line *line, const char *name) {
    for (int i = 0; line->kind == LINE_ASSIGN && i < line->node->count / 2; i++)
        if (node_is_name(line->node->children[i], name))
            return true;
    return false;
}

guint lines_skip_block(const GPtrArray *lines, guint index) {
    int depth = ((Line *)lines->pdata[index])->depth;
    do
        index++;
    while (index < lines->len && ((Line *)lines->pdata[index])->depth > depth);
    return index;
}

guint lines_skip_statement(const GPtrArray *lines, guint index) {
    int depth = ((Line *)lines->pdata[index])->depth;
    while ((index = lines_skip_block(lines, index)) < lines->len) {
        const Line *next = lines->pdata[index];
        if (next->depth != depth || (next->kind != LINE_ELIF && next->kind != LINE_ELSE))
            break;
    }
    return index;
}

Listing listing_empty(void) {
    return (Listing){line_array_new(), line_array_new(), line_array_new(), NULL, NULL};
}

void listing_clear(Listing *listing) {
    g_ptr_array_unref(listing->types);
    g_ptr_array_unref(listing->init);
    g_ptr_array_unref(listing->body);
    line_free(listing->guard);
    g_free(listing->below);
}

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

Line *parse_header(Parser *parser, LineKind kind) {
    if (is_keyword(parser->next, kind == LINE_WHILE ? "while" : kind == LINE_IF ? "if" : "elif"))
        parser_advance(parser);
    Node *condition = parse_condition(parser);
    if (condition && parser_sees(parser, "=")) {
        fail(parser->error, parser->next->span, "a condition compares with '==', not '='");
        g_clear_pointer(&condition, node_unref);
    }
    parser_accept(parser, ":");
    return condition ? line_new(kind, 0, condition) : NULL;
}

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

static bool parse_while(Parser *parser, Listing *listing, const GPtrArray *lines, int depth) {
    const Token *header = parser->next;
    if (lines != listing->init || depth)
        return fail(parser->error, header->span, "loops cannot be nested");
    Layout layout = BLOCK_FLAT;
    if (!(listing->guard = parse_header(parser, LINE_WHILE)) ||
        !parse_block(parser, listing, listing->body, 0, header, &layout))
        return false;
    parser->next = after_separators(parser->next);
    /* A misindented `end` of an inner block may be left over besides the loop's own. */
    while (is_keyword(parser->next, "end"))
        parser->next = after_separators(parser->next + 1);
    if (parser_at_end(parser))
        return true;
    if (ends_block(parser->next))
        return fail(parser->error, parser->next->span, "'%s' has no block to belong to",
                    parser->next->text);
    fail(parser->error, parser->next->span, "nothing can follow the loop");
    return error_hint(parser->error, "indent it if it belongs to the body");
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
            !(node_is_call(type, "FiniteRange") && type->count == 2))
            return fail(parser->error, type->span, "expected Finite(...) or FiniteRange(a, b)");
        type->given = g_steal_pointer(&variable);
        node_at(type, parser_span_from(parser, first));
        g_ptr_array_add(listing->types, line_new(LINE_TYPE, 0, g_steal_pointer(&type)));
    }
    return true;
}

static bool parse_statement(Parser *parser, Listing *listing, GPtrArray *lines, int depth) {
    const Token *first = parser->next;
    if (is_keyword(first, "while"))
        return parse_while(parser, listing, lines, depth);
    if (is_keyword(first, "if"))
        return parse_branches(parser, listing, lines, depth);
    if (is_keyword(first, "types"))
        return parse_types(parser, listing);
    if (is_keyword(first, "skip") || is_keyword(first, "pass"))
        return parser_advance(parser) && expect_statement_end(parser);
    Node *assignment = parse_assignment(parser);
    if (assignment)
        g_ptr_array_add(lines, line_new(LINE_ASSIGN, depth, assignment));
    return assignment && expect_statement_end(parser);
}

static int compare_starts(const void *a, const void *b) {
    return (*(Line *const *)a)->node->span.start - (*(Line *const *)b)->node->span.start;
}

/* A comment goes with the statement that starts on its line, or else with the next one. */
static void attach_comments(Listing *listing, Span span) {
    g_autoptr(GPtrArray) lines = g_ptr_array_new();
    g_ptr_array_extend(lines, listing->types, NULL, NULL);
    g_ptr_array_extend(lines, listing->init, NULL, NULL);
    g_ptr_array_extend(lines, listing->body, NULL, NULL);
    if (listing->guard)
        g_ptr_array_add(lines, listing->guard);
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
    return true;
}
