#include "syntax/query.h"

typedef enum { TAKES_VALUE, TAKES_CONDITION, TAKES_PAIR, TAKES_ORDER, TAKES_POWER } Takes;

static const struct {
    const char *command, *bracket;
    Takes takes;
} FORMS[] = {
    {"moment", "E", TAKES_POWER},        {"mean", "E", TAKES_VALUE},
    {"var", "Var", TAKES_VALUE},         {"cov", "Cov", TAKES_PAIR},
    {"central", "Central", TAKES_ORDER}, {"cumulant", "Cumulant", TAKES_ORDER},
    {"stddev", "Std", TAKES_VALUE},      {"skew", "Skew", TAKES_VALUE},
    {"kurt", "Kurt", TAKES_VALUE},       {"corr", "Corr", TAKES_PAIR},
    {"prob", "P", TAKES_CONDITION},
};

void query_clear(Query *query) {
    g_clear_pointer(&query->expression, node_unref);
    g_clear_pointer(&query->with, g_ptr_array_unref);
    g_clear_pointer(&query->at, node_unref);
}

Node *bracket_new(const char *name, Node *first, Node *second, Node *given) {
    Node *bracket = node_of(NODE_BRACKET, name, first, second);
    bracket->given = given;
    return bracket;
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

static Node *parse_form(Parser *parser, const char *bracket, Takes takes) {
    const Token *word = parser_advance(parser);
    g_autoptr(Node) first = (takes == TAKES_CONDITION ? parse_condition : parse_sum)(parser);
    g_autoptr(Node) second = NULL, given = NULL;
    if (!first || (takes >= TAKES_PAIR && !(second = parse_second(parser, takes))))
        return NULL;
    if (takes == TAKES_POWER) {
        Span span = span_join(first->span, second->span);
        if (second->kind != NODE_NUMBER || !fmpq_is_one(&second->number))
            first = node_at(node_of(NODE_POWER, NULL, first, node_ref(second)), span);
        g_clear_pointer(&second, node_unref);
    }
    if (parser_accept(parser, "|") && !(given = parse_condition(parser)))
        return NULL;
    return node_at(bracket_new(bracket, node_ref(first), node_ref(second), node_ref(given)),
                   parser_span_from(parser, word));
}

Node *parse_question(Parser *parser) {
    parser->in_query = true;
    for (size_t i = 0; i < G_N_ELEMENTS(FORMS); i++)
        if (parser_sees(parser, FORMS[i].command) && !token_is(parser->next + 1, "["))
            return parse_form(parser, FORMS[i].bracket, FORMS[i].takes);
    return parse_sum(parser);
}

Node *parse_averaged(Parser *parser) {
    parser->in_query = true;
    g_autoptr(Node) node = parse_condition(parser);
    bool is_mean = node && node->kind == NODE_BRACKET && !g_ascii_strcasecmp(node->name, "E") &&
                   node->count == 1 && !node->given;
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
