#include "syntax/definition.h"

const Node *definition_clause(const Node *definition, const char *keyword) {
    for (int i = 0; i < definition->count; i++)
        if (node_is_call(definition->children[i], keyword))
            return definition->children[i];
    return NULL;
}

static Node *add_clause(Node *definition, const char *keyword) {
    Node *clause = node_new(NODE_CALL, keyword);
    node_append(definition, clause);
    return clause;
}

static bool add_part(Node *clause, Node *part) {
    if (part)
        node_append(clause, part);
    return part;
}

static bool parse_parameters(Parser *parser, Node *clause) {
    if (!parser_accept(parser, "(") || parser_accept(parser, ")"))
        return true;
    do {
        if (!add_part(clause, parse_name(parser, "a parameter")))
            return false;
        const Node *last = clause->children[clause->count - 1];
        if (node_count_name(clause, last->name) > 1)
            return fail(parser->error, last->span, "two parameters are called %s", last->name);
    } while (parser_accept(parser, ","));
    return parser_expect(parser, ")");
}

/* `mgf t = ...`, `mass k = ...` and the like. */
static bool parse_formula(Parser *parser, Node *definition) {
    Node *clause = add_clause(definition, parser_advance(parser)->text);
    if (!add_part(clause, parse_name(parser, "the name of the formula's variable")))
        return false;
    const Node *variable = clause->children[0];
    if (node_count_name(definition->children[0], variable->name))
        return fail(parser->error, variable->span, "%s is already a parameter", variable->name);
    return parser_expect(parser, "=") && add_part(clause, parse_sum(parser));
}

static bool parse_range(Parser *parser, Node *definition) {
    Node *clause = add_clause(definition, parser_advance(parser)->text);
    return add_part(clause, parse_sum(parser)) && parser_expect(parser, "..") &&
           add_part(clause, parse_sum(parser));
}

/* The mass or density, and the range that it needs, in either order. */
static bool parse_law(Parser *parser, Node *definition) {
    const Node *law = NULL, *range = NULL;
    for (;;) {
        bool is_law = !law && (parser_sees(parser, "mass") || parser_sees(parser, "density"));
        if (!is_law &&
            (range || !(parser_sees(parser, "values") || parser_sees(parser, "support"))))
            break;
        if (!(is_law ? parse_formula : parse_range)(parser, definition))
            return false;
        *(is_law ? &law : &range) = definition->children[definition->count - 1];
    }
    if (law && node_is_call(law, "mass") && !definition_clause(definition, "values"))
        return fail(parser->error, law->children[1]->span, "a mass needs 'values LOW..HIGH'");
    return true;
}

static bool parse_clauses(Parser *parser, Node *definition) {
    if (parser_accept(parser, "=") || parser_accept(parser, ":=")) {
        if (!add_part(add_clause(definition, "="), parse_value(parser)))
            return false;
    } else if (parser_sees(parser, "mgf") || parser_sees(parser, "moment") ||
               parser_sees(parser, "falling")) {
        if (!parse_formula(parser, definition))
            return false;
    } else if (!parser_sees(parser, "mass") && !parser_sees(parser, "density")) {
        return parser_expected(parser, "'=', 'mass', 'density', 'mgf' or 'moment'");
    }
    return parse_law(parser, definition) &&
           (!parser_accept(parser, "where") ||
            add_part(add_clause(definition, "where"), parse_condition(parser)));
}

Node *parse_definition(Parser *parser) {
    const Token *first = parser->next;
    g_autoptr(Node) name = parse_name(parser, "the name of a distribution");
    if (!name)
        return NULL;
    g_autoptr(Node) definition = node_new(NODE_CALL, name->name);
    if (!parse_parameters(parser, add_clause(definition, "parameters")) ||
        !parse_clauses(parser, definition))
        return NULL;
    return node_at(g_steal_pointer(&definition), parser_span_from(parser, first));
}

int infinite_sign(const Node *node) {
    return node->kind == NODE_NEGATE ? -infinite_sign(node->children[0])
                                     : node_is_name(node, "inf");
}

static Node *with_name_replaced(const Node *node, const char *name, const Node *value) {
    if (node_is_name(node, name))
        return node_ref(value);
    if (!node_count_name(node, name) || node_is_call(node, "parameters"))
        return node_ref(node);
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    for (int i = 0; i < node->count; i++)
        node_append(copy, with_name_replaced(node->children[i], name, value));
    return copy;
}

Node *definition_with_infinities(const Node *definition, const Node *call) {
    Node *applied = node_ref(definition);
    const Node *parameters = definition_clause(definition, "parameters");
    for (int i = 0; definition_clause(definition, "=") && i < call->count; i++)
        if (infinite_sign(call->children[i])) {
            g_autoptr(Node) before = applied;
            applied = with_name_replaced(before, parameters->children[i]->name, call->children[i]);
        }
    return applied;
}
