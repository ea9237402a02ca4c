#include "syntax/query.h"

void query_clear(Query *query) {
    g_clear_pointer(&query->expression, node_unref);
    g_clear_pointer(&query->with, g_ptr_array_unref);
    g_clear_pointer(&query->at, node_unref);
}

static bool sees_modifier(const Parser *parser) {
    return (parser_sees(parser, "with") || parser_sees(parser, "at")) &&
           parser->next[1].kind != TOKEN_END;
}

static Node *parse_second(Parser *parser, Takes takes) {
    parser_accept(parser, ",");
    if (!parser_at_end(parser) && !sees_modifier(parser))
        return parse_sum(parser);
    parser_expected(parser, takes == TAKES_PAIR ? "a second variable" : "the order");
    return NULL;
}

static Node *parse_form(Parser *parser, const BracketForm *form, bool raised) {
    Takes takes = raised ? TAKES_ORDER : form->takes;
    const Token *word = parser_advance(parser);
    g_autoptr(Node) first = (takes == TAKES_CONDITION ? parse_condition : parse_sum)(parser);
    g_autoptr(Node) second = NULL, given = NULL;
    if (!first || (takes >= TAKES_PAIR && !(second = parse_second(parser, takes))))
        return NULL;
    if (raised) {
        Span span = span_join(first->span, second->span);
        if (second->kind != NODE_NUMBER || !fmpq_is_one(&second->number))
            first = node_at(node_of(NODE_POWER, NULL, first, node_ref(second)), span);
        g_clear_pointer(&second, node_unref);
    }
    if (parser_accept(parser, "|") && !(given = parse_condition(parser)))
        return NULL;
    return node_at(bracket_new(form->name, node_ref(first), node_ref(second), node_ref(given)),
                   parser_span_from(parser, word));
}

Node *parse_question(Parser *parser) {
    parser->in_query = true;
    bool raised = parser_sees(parser, "moment");
    const BracketForm *form = form_named(raised ? "E" : parser->next->text);
    if (form && (raised || parser_sees(parser, form->command)) && !token_is(parser->next + 1, "["))
        return parse_form(parser, form, raised);
    return parse_sum(parser);
}

Node *parse_averaged(Parser *parser) {
    parser->in_query = true;
    g_autoptr(Node) node = parse_condition(parser);
    bool is_mean = node && node_is_form(node, FORM_MEAN) && !node->given;
    return node_ref(is_mean ? node->children[0] : node);
}

Node *parse_binding(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) name = parse_name(parser, "a constant");
    if (!name || !(parser_accept(parser, ":=") || parser_expect(parser, "=")))
        return NULL;
    Node *value = parse_sum(parser);
    return value ? node_at(node_of(NODE_ASSIGN, NULL, node_ref(name), value),
                           parser_span_from(parser, first))
                 : NULL;
}

/* Any other comma belongs to the command around the query. */
static bool accept_next_binding(Parser *parser) {
    const Token *next = parser->next;
    bool follows = (token_is(next, ",") || token_is(next, "and")) && next[1].kind == TOKEN_NAME &&
                   (token_is(next + 2, "=") || token_is(next + 2, ":="));
    return follows && parser_advance(parser);
}

static bool parse_bindings(Parser *parser, Query *query) {
    if (!query->with)
        query->with = node_array_new();
    do {
        Node *binding = parse_binding(parser);
        if (!binding)
            return false;
        g_ptr_array_add(query->with, binding);
    } while (accept_next_binding(parser));
    return true;
}

bool parse_modifiers(Parser *parser, Query *query) {
    for (;;) {
        if (parser_accept(parser, "with")) {
            if (!parse_bindings(parser, query))
                return false;
        } else if (!query->at && parser_accept(parser, "at")) {
            if (parser_sees(parser, "n") && token_is(parser->next + 1, "="))
                parser->next += 2;
            if (!(query->at = parse_sum(parser)))
                return false;
        } else {
            return true;
        }
    }
}

bool parse_query(Parser *parser, Query *query) {
    return (query->expression = parse_question(parser)) && parse_modifiers(parser, query);
}
