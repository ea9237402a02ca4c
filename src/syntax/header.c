/* The grammar of the lines that open a loop or a branch. */
#include "syntax/listing.h"

static bool append_part(Node *parent, Node *part) {
    if (part)
        node_append(parent, part);
    return part;
}

/* Python's range(stop), range(start, stop) or range(start, stop, step). */
static Node *range_bounds(Parser *parser, const Node *index, const Node *range) {
    if (range->count < 1 || range->count > 3) {
        fail(parser->error, range->span, "range takes one, two or three arguments");
        return NULL;
    }
    Node *bounds = node_of(NODE_CALL, "range", node_ref(index),
                           range->count == 1 ? node_at(node_integer(0), range->span) : NULL);
    for (int i = 0; i < range->count; i++)
        node_append(bounds, node_ref(range->children[i]));
    return bounds;
}

static Node *parse_bounds(Parser *parser, const Node *index) {
    g_autoptr(Node) first = parse_sum(parser);
    if (!first)
        return NULL;
    if (node_is_call(first, "range"))
        return range_bounds(parser, index, first);
    g_autoptr(Node) bounds = node_of(NODE_CALL, "through", node_ref(index), node_ref(first));
    bool ok = (parser_accept(parser, "to") || parser_expect(parser, "..")) &&
              append_part(bounds, parse_sum(parser)) &&
              (!parser_accept(parser, "step") || append_part(bounds, parse_sum(parser)));
    return ok ? g_steal_pointer(&bounds) : NULL;
}

static Node *parse_for(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) index = parse_name(parser, "the name of the index");
    bool linked = index && (parser_accept(parser, "=") || parser_accept(parser, ":=") ||
                            parser_accept(parser, "from") || parser_expect(parser, "in"));
    Node *bounds = linked ? parse_bounds(parser, index) : NULL;
    if (!bounds)
        error_hint(parser->error, "write 'for i in 1..10:' or 'for i in range(10):'");
    return bounds ? node_at(bounds, parser_span_from(parser, first)) : NULL;
}

Line *parse_header(Parser *parser, LineKind kind) {
    static const char *const WORDS[] = {
        [LINE_IF] = "if",   [LINE_ELIF] = "elif",     [LINE_WHILE] = "while",
        [LINE_FOR] = "for", [LINE_REPEAT] = "repeat", [LINE_OBSERVE] = "observe"};
    if (parser_sees(parser, WORDS[kind]) && !token_starts_assignment(parser->next))
        parser_advance(parser);
    g_autoptr(Node) node = kind == LINE_FOR      ? parse_for(parser)
                           : kind == LINE_REPEAT ? parse_sum(parser)
                                                 : parse_condition(parser);
    if (!node)
        return NULL;
    if (parser_sees(parser, "=")) {
        fail(parser->error, parser->next->span, "a condition compares with '==', not '='");
        return NULL;
    }
    if (kind == LINE_REPEAT)
        parser_accept(parser, "times");
    parser_accept(parser, ":");
    return line_new(kind, 0, g_steal_pointer(&node));
}
