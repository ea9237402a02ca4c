/* The grammar of expressions, one function for each rule, from the tightest binding to the loosest.
 * Sums and products are flat, so only parentheses, signs and powers make a tree deep. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "syntax/parser.h"

typedef Node *(*Rule)(Parser *parser);

static Node *parse_unary(Parser *parser);

static Node *finish(Parser *parser, const Token *first, Node **node) {
    return node_at(g_steal_pointer(node), parser_span_from(parser, first));
}

static bool parse_child(Parser *parser, Node *parent, Rule rule) {
    Node *child = rule(parser);
    if (child)
        node_append(parent, child);
    return child;
}

/* Reads what follows an operator that was just taken, one level deeper. */
static Node *parse_operand(Parser *parser, NodeKind kind, Rule rule) {
    const Token *first = parser->next - 1;
    g_autoptr(Node) node = node_new(kind, NULL);
    bool ok = parser_descend(parser) && parse_child(parser, node, rule);
    parser->depth--;
    return ok ? finish(parser, first, &node) : NULL;
}

static Node *parse_number(Parser *parser) {
    const Token *token = parser_advance(parser);
    size_t length = strcspn(token->text, "e");
    long exponent = token->text[length] ? strtol(token->text + length + 1, NULL, 10) : 0;
    const long most_digits = LIMIT_NUMBER_BITS / 10 * 3;
    if (exponent > most_digits || exponent < -most_digits || length > (size_t)most_digits) {
        fail(parser->error, token->span, "this number exceeds the limit of %ld digits",
             most_digits);
        return NULL;
    }
    g_autoptr(GString) digits = g_string_new_len(token->text, (gssize)length);
    const char *point = strchr(digits->str, '.');
    if (point) {
        exponent -= (long)strlen(point + 1);
        g_string_erase(digits, point - digits->str, 1);
    }
    Node *node = node_at(node_new(NODE_NUMBER, NULL), token->span);
    g_auto(Rational) scale = RATIONAL(10);
    fmpz_set_str(fmpq_numref(&node->number), digits->str, 10);
    fmpq_pow_si(&scale, &scale, exponent);
    fmpq_mul(&node->number, &node->number, &scale);
    return node;
}

static bool expect_closing(Parser *parser, const Token *opening, const char *closing) {
    if (parser_expect(parser, closing))
        return true;
    if (span_line(opening->span).start != span_line(parser->next->span).start)
        error_add_place(parser->error, opening->span);
    return false;
}

static bool parse_arguments(Parser *parser, Node *node, Rule rule) {
    do {
        /* A table can hold a million numbers, which need not pass through every rule. */
        bool plain = parser->next->kind == TOKEN_NUMBER &&
                     (token_is(parser->next + 1, ",") || token_is(parser->next + 1, ")"));
        if (!parse_child(parser, node, plain ? parse_number : rule))
            return false;
    } while (parser_accept(parser, ","));
    return true;
}

static Node *parse_call(Parser *parser, const Token *name) {
    const Token *opening = parser_advance(parser), *callee = name;
    bool hyphenated = false;
    if (!g_ascii_strcasecmp(name->text, "RV") && parser->next->kind == TOKEN_NAME) {
        callee = parser_advance(parser);
        /* Amber spells one name with a hyphen. */
        hyphenated = token_is(callee, "chi") && parser_accept(parser, "-") &&
                     parser_accept(parser, "squared");
        if (!parser_sees(parser, ")") && !parser_expect(parser, ","))
            return NULL;
    }
    g_autoptr(Node) call = node_new(NODE_CALL, hyphenated ? "chisquared" : callee->text);
    if (!parser_sees(parser, ")") && !parse_arguments(parser, call, parse_value))
        return NULL;
    return expect_closing(parser, opening, ")") ? finish(parser, name, &call) : NULL;
}

static Node *parse_bracket(Parser *parser, const Token *name) {
    const Token *opening = parser_advance(parser);
    g_autoptr(Node) bracket = node_new(NODE_BRACKET, name->text);
    if (!parse_arguments(parser, bracket, parse_conditional))
        return NULL;
    if (parser_accept(parser, "|") && !(bracket->given = parse_condition(parser)))
        return NULL;
    if (!expect_closing(parser, opening, "]"))
        return NULL;
    if (!parser_sees(parser, "("))
        return finish(parser, name, &bracket);
    g_autoptr(Node) indexed = node_of(NODE_INDEXED, NULL, finish(parser, name, &bracket), NULL);
    opening = parser_advance(parser);
    if (!parse_child(parser, indexed, parse_sum) || !expect_closing(parser, opening, ")"))
        return NULL;
    return finish(parser, name, &indexed);
}

static Node *parse_named(Parser *parser) {
    const Token *name = parser_advance(parser);
    /* In a command, `cov x (y + z)` has two arguments. */
    bool touches = name->span.end == parser->next->span.start;
    if (parser_sees(parser, "(") && (touches || !parser->in_query))
        return parse_call(parser, name);
    if (parser->in_query && parser_sees(parser, "["))
        return parse_bracket(parser, name);
    bool is_true = !g_ascii_strcasecmp(name->text, "true");
    if (!is_true && g_ascii_strcasecmp(name->text, "false") != 0)
        return node_at(node_name(name->text), name->span);
    Node *truth = node_at(node_new(NODE_NUMBER, name->text), name->span);
    fmpq_set_si(&truth->number, is_true, 1);
    return truth;
}

static Node *parse_parenthesised(Parser *parser) {
    const Token *opening = parser_advance(parser);
    g_autoptr(Node) inner = parse_value(parser);
    return inner && expect_closing(parser, opening, ")") ? g_steal_pointer(&inner) : NULL;
}

static Node *parse_primary(Parser *parser) {
    if (parser->next->kind == TOKEN_NUMBER)
        return parse_number(parser);
    if (parser->next->kind != TOKEN_NAME && !parser_sees(parser, "(")) {
        parser_expected(parser, "an expression");
        return NULL;
    }
    Rule rule = parser_sees(parser, "(") ? parse_parenthesised : parse_named;
    Node *node = parser_descend(parser) ? rule(parser) : NULL;
    parser->depth--;
    return node;
}

static Node *parse_power(Parser *parser) {
    const Token *first = parser->next;
    Node *base = parse_primary(parser);
    if (!base || !parser_accept(parser, "^"))
        return base;
    g_autoptr(Node) power = node_of(NODE_POWER, NULL, base, NULL);
    bool ok = parser_descend(parser) && parse_child(parser, power, parse_unary);
    parser->depth--;
    return ok ? finish(parser, first, &power) : NULL;
}

static Node *parse_unary(Parser *parser) {
    while (parser_accept(parser, "+"))
        ;
    return parser_accept(parser, "-") ? parse_operand(parser, NODE_NEGATE, parse_unary)
                                      : parse_power(parser);
}

/* 2d and 2(a + b) are products. */
static bool sees_juxtaposition(const Parser *parser) {
    const Token *next = parser->next;
    return next[-1].kind == TOKEN_NUMBER && next[-1].span.end == next->span.start &&
           (next->kind == TOKEN_NAME || token_is(next, "("));
}

static Node *only_child_or_all(Parser *parser, const Token *first, Node **node) {
    return (*node)->count == 1 ? node_ref((*node)->children[0]) : finish(parser, first, node);
}

static Node *parse_divisor(Parser *parser) {
    return parse_operand(parser, NODE_RECIPROCAL, parse_unary);
}

/* All of the product so far is the dividend. */
static bool parse_whole_divisions(Parser *parser, const Token *first, Node **product) {
    while (parser_sees(parser, "%") || parser_sees(parser, "//")) {
        g_autoptr(Node) factors = *product;
        Node *left = factors->count == 1
                         ? node_ref(factors->children[0])
                         : node_at(node_ref(factors), parser_span_from(parser, first));
        bool remainder = token_is(parser_advance(parser), "%");
        *product = node_of(NODE_PRODUCT, NULL, left, NULL);
        Node *right = parser_descend(parser) ? parse_unary(parser) : NULL;
        if (!right)
            return false;
        (*product)->children[0] =
            node_at(node_whole_division(remainder, left, right), parser_span_from(parser, first));
    }
    return true;
}

static Node *parse_product(Parser *parser) {
    const Token *first = parser->next;
    int depth = parser->depth;
    g_autoptr(Node) product = node_new(NODE_PRODUCT, NULL);
    for (Rule rule = parse_unary;
         parse_child(parser, product, rule) && parse_whole_divisions(parser, first, &product);) {
        if (parser_accept(parser, "/")) {
            rule = parse_divisor;
        } else if (parser_accept(parser, "*") || sees_juxtaposition(parser)) {
            rule = parse_unary;
        } else {
            parser->depth = depth;
            return only_child_or_all(parser, first, &product);
        }
    }
    return NULL;
}

static Node *parse_subtrahend(Parser *parser) {
    return parse_operand(parser, NODE_NEGATE, parse_product);
}

Node *parse_sum(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) sum = node_new(NODE_SUM, NULL);
    for (Rule rule = parse_product; parse_child(parser, sum, rule);) {
        if (parser_accept(parser, "-"))
            rule = parse_subtrahend;
        else if (parser_accept(parser, "+"))
            rule = parse_product;
        else
            return only_child_or_all(parser, first, &sum);
    }
    return NULL;
}

static bool sees_comparison(const Parser *parser) {
    static const char *const SIGNS[] = {"==", "!=", "<", "<=", ">", ">=", "/=", NULL};
    return g_strv_contains(SIGNS, parser->next->text);
}

static bool sees_membership(const Parser *parser) {
    const Token *word = parser->next + parser_sees(parser, "not");
    return token_is(word, "in") &&
           (token_is(word + 1, "(") || token_is(word + 1, "[") || token_is(word + 1, "{"));
}

/* x in (7, 11) is x == 7 or x == 11, with one x. */
static Node *parse_membership(Parser *parser, const Token *first, const Node *left) {
    bool negated = parser_accept(parser, "not");
    parser_advance(parser);
    const Token *opening = parser_advance(parser);
    const char *closing = token_is(opening, "(") ? ")" : token_is(opening, "[") ? "]" : "}";
    g_autoptr(Node) any = node_new(negated ? NODE_AND : NODE_OR, NULL);
    if (!parse_arguments(parser, any, parse_sum) || !expect_closing(parser, opening, closing))
        return NULL;
    for (int i = 0; i < any->count; i++)
        any->children[i] =
            node_at(node_of(NODE_COMPARE, negated ? "!=" : "==", node_ref(left), any->children[i]),
                    parser_span_from(parser, first));
    return only_child_or_all(parser, first, &any);
}

/* 0 < p < 1 is two comparisons, which share the node in the middle. */
static Node *parse_comparison(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) left = parse_sum(parser);
    if (left && sees_membership(parser))
        return parse_membership(parser, first, left);
    if (!left || !sees_comparison(parser))
        return g_steal_pointer(&left);
    g_autoptr(Node) chain = node_new(NODE_AND, NULL);
    for (const Token *start = first; sees_comparison(parser);) {
        const Token *sign = parser_advance(parser);
        Node *right = parse_sum(parser);
        if (!right)
            return NULL;
        Node *comparison =
            node_of(NODE_COMPARE, token_is(sign, "/=") ? "!=" : sign->text, left, node_ref(right));
        node_append(chain, node_at(comparison, parser_span_from(parser, start)));
        left = right;
        start = sign + 1;
    }
    return only_child_or_all(parser, first, &chain);
}

static Node *parse_negation(Parser *parser) {
    return parser_accept(parser, "!") || parser_accept(parser, "not")
               ? parse_operand(parser, NODE_NOT, parse_negation)
               : parse_comparison(parser);
}

static Node *parse_connective(Parser *parser, NodeKind kind, Rule rule) {
    const Token *first = parser->next;
    g_autoptr(Node) node = node_new(kind, NULL);
    while (parse_child(parser, node, rule))
        if (!parser_accept(parser, kind == NODE_AND ? "&&" : "||") &&
            !parser_accept(parser, kind == NODE_AND ? "and" : "or"))
            return only_child_or_all(parser, first, &node);
    return NULL;
}

static Node *parse_conjunction(Parser *parser) {
    return parse_connective(parser, NODE_AND, parse_negation);
}

Node *parse_condition(Parser *parser) {
    return parse_connective(parser, NODE_OR, parse_conjunction);
}

static bool starts_alternative(const Token *token) {
    bool is_clause = token_is(token, "where") && token[1].kind != TOKEN_NEWLINE;
    return (!token_starts_statement(token) || token_is_jump(token)) && !is_clause &&
           (token->kind == TOKEN_NAME || token->kind == TOKEN_NUMBER || token_is(token, "(") ||
            token_is(token, "-") || token_is(token, "+"));
}

/* Reads `[p]`, `{p}` or `@ p;`, and tells in `more` whether an alternative follows. */
static bool parse_probability(Parser *parser, Node *choice, bool *more) {
    const Token *opening = parser_advance(parser);
    if (!parse_child(parser, choice, parse_sum))
        return false;
    if (token_is(opening, "@")) {
        *more = parser_sees(parser, ";") && starts_alternative(parser->next + 1) &&
                parser_advance(parser);
        return true;
    }
    if (!expect_closing(parser, opening, token_is(opening, "[") ? "]" : "}"))
        return false;
    *more = starts_alternative(parser->next);
    return true;
}

static Node *parse_choice(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) choice = node_new(NODE_CHOICE, NULL);
    for (bool more = true; more;) {
        if (!parse_child(parser, choice, parse_condition))
            return NULL;
        if (!parser_sees(parser, "[") && !parser_sees(parser, "{") && !parser_sees(parser, "@"))
            break;
        if (!parse_probability(parser, choice, &more))
            return NULL;
    }
    return only_child_or_all(parser, first, &choice);
}

/* `a if c else b` and `c ? a : b` bind more loosely than all else. */
static Node *parse_alternatives(Parser *parser, Rule operand, Rule whole) {
    const Token *first = parser->next;
    g_autoptr(Node) head = operand(parser);
    bool asks = head && parser_accept(parser, "?");
    if (!asks && !(head && parser_accept(parser, "if")))
        return g_steal_pointer(&head);
    g_autoptr(Node) second =
        parser_descend(parser) ? (asks ? whole : parse_condition)(parser) : NULL;
    if (!second || !parser_expect(parser, asks ? ":" : "else"))
        return NULL;
    g_autoptr(Node) node = node_of(NODE_CONDITIONAL, NULL, node_ref(asks ? head : second),
                                   node_ref(asks ? second : head));
    bool ok = parse_child(parser, node, whole);
    parser->depth--;
    return ok ? finish(parser, first, &node) : NULL;
}

Node *parse_conditional(Parser *parser) {
    return parse_alternatives(parser, parse_condition, parse_conditional);
}

Node *parse_value(Parser *parser) {
    return parse_alternatives(parser, parse_choice, parse_value);
}
