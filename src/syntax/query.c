#include "syntax/query.h"

#include "base/each.h"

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
    if (takes == TAKES_ORDER && first->kind == NODE_NUMBER && second->kind != NODE_NUMBER) {
        g_autofree char *order = span_text(first->span), *x = span_text(second->span);
        fail(parser->error, first->span, "the order comes last");
        error_hint(parser->error, "write '%s %s %s'", word->text, x, order);
        return NULL;
    }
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

Epoch epoch_named(const char *word) {
    return g_str_equal(word, "after")   ? EPOCH_END
           : g_str_equal(word, "limit") ? EPOCH_LIMIT
                                        : EPOCH_NONE;
}

Node *epoch_around(Epoch epoch, Node *x) {
    return epoch ? node_at(node_of(NODE_CALL, epoch == EPOCH_END ? "after" : "limit", x, NULL),
                           x->span)
                 : x;
}

Epoch epoch_of(const Node *node) {
    return node->kind == NODE_CALL && node->count == 1 ? epoch_named(node->name) : EPOCH_NONE;
}

/* Whether the next word is a command here, where it could also be a constant or a call. */
static bool word_takes_question(const Parser *parser) {
    const Token *word = parser->next, *next = word + 1;
    if (word->kind != TOKEN_NAME)
        return false;
    bool apart = word->span.end < next->span.start;
    if (word == &g_array_index(parser->tokens, Token, 0))
        return apart || !token_is(next, "(");
    if (next->kind == TOKEN_OPERATOR)
        return apart && (token_is(next, "(") ||
                         (token_is(next, "-") && next->span.end == next[1].span.start));
    return next->kind != TOKEN_END && !token_is(next, "with") && !token_is(next, "at") &&
           !token_is(next, "for");
}

Epoch parse_epoch(Parser *parser) {
    return epoch_named(parser->next->text) && word_takes_question(parser)
               ? epoch_named(parser_advance(parser)->text)
               : EPOCH_NONE;
}

static Node *parse_nested_question(Parser *parser, Query *query);

/* `with` may stand before the comma of `diff`, where there is a query to take it. */
static Node *parse_operator(Parser *parser, Query *query) {
    const Token *word = parser_advance(parser);
    g_autoptr(Node) operand = parser_descend(parser) ? parse_nested_question(parser, query) : NULL;
    g_autoptr(Node) constant = NULL;
    parser->depth--;
    if (!operand || (token_is(word, "diff") &&
                     ((query && !parse_modifiers(parser, query)) || !parser_expect(parser, ",") ||
                      !(constant = parse_name(parser, "a constant")))))
        return NULL;
    return node_at(node_of(NODE_CALL, word->text, node_ref(operand), node_ref(constant)),
                   parser_span_from(parser, word));
}

/* `diff(Q), p` is the command. */
static bool sees_bracketed_diff(const Parser *parser) {
    const Token *token = parser->next + 1;
    if (!parser_sees(parser, "diff") || !token_is(token, "("))
        return false;
    for (int depth = 0; token->kind != TOKEN_END; token++) {
        depth += (token_is(token, "(") || token_is(token, "[")) -
                 (token_is(token, ")") || token_is(token, "]"));
        if (!depth || (depth == 1 && token_is(token, ",")))
            return !depth;
    }
    return false;
}

static Node *parse_nested_question(Parser *parser, Query *query) {
    static const char *const OPERATORS[] = {"after", "limit", "asymptotic", "diff", NULL};
    parser->in_query = true;
    if ((g_strv_contains(OPERATORS, parser->next->text) && word_takes_question(parser)) ||
        sees_bracketed_diff(parser))
        return parse_operator(parser, query);
    bool raised = parser_sees(parser, "moment");
    const BracketForm *form = form_named(raised ? "E" : parser->next->text);
    if (form && (raised || parser_sees(parser, form->command)) && !token_is(parser->next + 1, "["))
        return parse_form(parser, form, raised);
    return parse_sum(parser);
}

Node *parse_question(Parser *parser) {
    return parse_nested_question(parser, NULL);
}

static Node *parse_averaged(Parser *parser) {
    parser->in_query = true;
    bool is_command = (parser_sees(parser, "mean") || parser_sees(parser, "moment")) &&
                      word_takes_question(parser);
    g_autoptr(Node) node = (is_command ? parse_question : parse_condition)(parser);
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

static bool parse_time(Parser *parser, Query *query) {
    static const char *const INFINITY_WORDS[] = {"infinity", "inf", "oo", "∞", NULL};
    if (parser_sees(parser, "n") &&
        (token_is(parser->next + 1, "=") || token_is(parser->next + 1, "==")))
        parser->next += 2;
    if (parser_sees(parser, "the") && token_is(parser->next + 1, "end"))
        parser_advance(parser);
    Epoch epoch = parser_sees(parser, "end")                            ? EPOCH_END
                  : g_strv_contains(INFINITY_WORDS, parser->next->text) ? EPOCH_LIMIT
                                                                        : EPOCH_NONE;
    if (epoch) {
        query->epoch = epoch;
        return parser_advance(parser);
    }
    if (!(query->at = parse_sum(parser)))
        return false;
    if (parser_sees(parser, "..")) {
        parser_expected(parser, "one n");
        return error_hint(parser->error, "for a range, write 'table QUERY, 0..10'");
    }
    if (parser_sees(parser, "iterations") || parser_sees(parser, "steps"))
        parser_advance(parser);
    return true;
}

/* `with n = 10` says when, and gives no constant a value. */
static void take_time_binding(Query *query) {
    FOR_EACH (const Node, binding, query->with)
        if (!query->at && node_is_name(binding->children[0], "n") &&
            binding->children[1]->kind == NODE_NUMBER) {
            query->at = node_ref(binding->children[1]);
            g_ptr_array_remove_index(query->with, binding_index);
            return;
        }
}

/* `at`, or what people write for it: `after 10` and `for n = 10`. */
static bool accept_at(Parser *parser) {
    const Token *next = parser->next;
    bool counts = token_is(next, "after") && next[1].kind == TOKEN_NUMBER;
    bool equates = (token_is(next, "for") || token_is(next, "when")) && token_is(next + 1, "n") &&
                   (token_is(next + 2, "=") || token_is(next + 2, "=="));
    return (counts || equates || token_is(next, "at")) && parser_advance(parser);
}

bool parse_modifiers(Parser *parser, Query *query) {
    for (;;) {
        if (parser_accept(parser, "with")) {
            if (!parse_bindings(parser, query))
                return false;
        } else if (!query->at && accept_at(parser)) {
            if (!parse_time(parser, query))
                return false;
        } else {
            take_time_binding(query);
            return true;
        }
    }
}

bool parse_query(Parser *parser, Query *query) {
    if (!(query->expression = parse_nested_question(parser, query)) ||
        !parse_modifiers(parser, query))
        return false;
    query->expression = epoch_around(query->epoch, query->expression);
    query->epoch = EPOCH_NONE;
    return true;
}

bool parse_averaged_query(Parser *parser, Query *query) {
    return (query->expression = parse_averaged(parser)) &&
           (!parser_accept(parser, "with") || parse_bindings(parser, query));
}
