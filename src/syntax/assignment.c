/* The grammar of assignments. Every form becomes targets and as many values. */
#include "syntax/parser.h"

/* x += e is x := x + e. Takes over the operand. */
static Node *compound_value(const char *sign, const Node *target, Node *operand) {
    Span span = span_join(target->span, operand->span);
    if (*sign == '%' || g_str_equal(sign, "//="))
        return node_whole_division(*sign == '%', node_ref(target), operand);
    if (*sign == '-' || *sign == '/')
        operand =
            node_at(node_of(*sign == '-' ? NODE_NEGATE : NODE_RECIPROCAL, NULL, operand, NULL),
                    operand->span);
    NodeKind kind = *sign == '^'                   ? NODE_POWER
                    : *sign == '*' || *sign == '/' ? NODE_PRODUCT
                                                   : NODE_SUM;
    return node_at(node_of(kind, NULL, node_ref(target), operand), span);
}

static bool parse_target(Parser *parser, Node *assignment) {
    Node *target = parse_name(parser, "a variable");
    if (!target)
        return false;
    node_append(assignment, target);
    return node_count_name(assignment, target->name) == 1 ||
           fail(parser->error, target->span, "%s is assigned twice in one statement", target->name);
}

static bool parse_values(Parser *parser, Node *assignment, const Token *sign) {
    int count = assignment->count;
    bool steps = token_is(sign, "++") || token_is(sign, "--");
    bool plain = token_is(sign, ":=") || token_is(sign, "=");
    for (int i = 0; i < count; i++) {
        if (i && !parser_accept(parser, ","))
            return fail(parser->error, parser->next[-1].span, "%d variables need %d values", count,
                        count);
        Node *value = steps ? node_at(node_integer(1), sign->span) : parse_value(parser);
        if (!value)
            return false;
        node_append(assignment,
                    plain ? value : compound_value(sign->text, assignment->children[i], value));
    }
    return true;
}

/* In x = y = 0 the targets share one node. */
static bool parse_shared_value(Parser *parser, Node *assignment) {
    while (parser->next->kind == TOKEN_NAME && token_is(parser->next + 1, "="))
        if (!parse_target(parser, assignment) || !parser_advance(parser))
            return false;
    g_autoptr(Node) value = parse_value(parser);
    for (int i = assignment->count; value && i--;)
        node_append(assignment, node_ref(value));
    return value;
}

Node *parse_assignment(Parser *parser) {
    const Token *first = parser->next;
    bool well_formed = token_starts_assignment(first);
    g_autoptr(Node) assignment = node_new(NODE_ASSIGN, NULL);
    do {
        if (!parse_target(parser, assignment))
            return NULL;
    } while (parser_accept(parser, ","));
    if (!well_formed) {
        parser_expected(parser, "':='");
        return NULL;
    }
    const Token *sign = parser_advance(parser);
    bool ok = assignment->count == 1 && token_is(sign, "=")
                  ? parse_shared_value(parser, assignment)
                  : parse_values(parser, assignment, sign);
    return ok ? node_at(g_steal_pointer(&assignment), parser_span_from(parser, first)) : NULL;
}
