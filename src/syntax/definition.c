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

/* `mgf t = ...`, `moment k = ...` or `density x = ...` */
static bool parse_formula(Parser *parser, Node *definition) {
    Node *clause = add_clause(definition, parser_advance(parser)->text);
    if (!add_part(clause, parse_name(parser, "the name of the formula's variable")))
        return false;
    const Node *variable = clause->children[0];
    if (node_count_name(definition->children[0], variable->name))
        return fail(parser->error, variable->span, "%s is already a parameter", variable->name);
    return parser_expect(parser, "=") && add_part(clause, parse_sum(parser));
}

static bool parse_clauses(Parser *parser, Node *definition) {
    if (parser_accept(parser, "=") || parser_accept(parser, ":=")) {
        if (!add_part(add_clause(definition, "="), parse_value(parser)))
            return false;
    } else if (!parser_sees(parser, "mgf") && !parser_sees(parser, "moment")) {
        return parser_expected(parser, "'=', 'mgf' or 'moment'");
    } else if (!parse_formula(parser, definition)) {
        return false;
    }
    if (parser_sees(parser, "values") || parser_sees(parser, "support")) {
        Node *clause = add_clause(definition, parser_advance(parser)->text);
        if (!add_part(clause, parse_sum(parser)) || !parser_expect(parser, "..") ||
            !add_part(clause, parse_sum(parser)))
            return false;
    }
    if (parser_sees(parser, "density") && !parse_formula(parser, definition))
        return false;
    return !parser_accept(parser, "where") ||
           add_part(add_clause(definition, "where"), parse_condition(parser));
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
