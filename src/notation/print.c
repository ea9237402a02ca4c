#include "notation/print.h"

#include <string.h>

/* How tightly a node binds. A child that binds less tightly than its place needs is parenthesised.
 */
typedef enum { CHOICE, OR, AND, NOT, COMPARISON, SUM, WHOLE_DIVISION, PRODUCT, POWER, ATOM } Level;

bool node_is_chain(const Node *node) {
    for (int i = 0; node->kind == NODE_AND && i < node->count; i++)
        if (node->children[i]->kind != NODE_COMPARE ||
            (i && node->children[i]->children[0] != node->children[i - 1]->children[1]))
            return false;
    return node->kind == NODE_AND && node->count;
}

static Level level_of(const Node *node) {
    static const Level LEVELS[] = {[NODE_NUMBER] = ATOM,       [NODE_NAME] = ATOM,
                                   [NODE_SUM] = SUM,           [NODE_NEGATE] = SUM,
                                   [NODE_PRODUCT] = PRODUCT,   [NODE_RECIPROCAL] = PRODUCT,
                                   [NODE_POWER] = POWER,       [NODE_CALL] = ATOM,
                                   [NODE_CHOICE] = CHOICE,     [NODE_BRACKET] = ATOM,
                                   [NODE_INDEXED] = ATOM,      [NODE_COMPARE] = COMPARISON,
                                   [NODE_AND] = AND,           [NODE_OR] = OR,
                                   [NODE_NOT] = NOT,           [NODE_ASSIGN] = CHOICE,
                                   [NODE_CONDITIONAL] = CHOICE};
    bool is_fraction = node->kind == NODE_NUMBER && !fmpz_is_one(fmpq_denref(&node->number));
    if (node->infix)
        return WHOLE_DIVISION;
    if (node_is_chain(node))
        return COMPARISON;
    return is_fraction ? PRODUCT : LEVELS[node->kind];
}

static void write_node(GString *text, const Node *node, Level needed);

static void write_number(GString *text, const fmpq *number) {
    size_t start = text->len;
    g_string_set_size(text, start + fmpz_sizeinbase(fmpq_numref(number), 10) +
                                fmpz_sizeinbase(fmpq_denref(number), 10) + 3);
    fmpq_get_str(text->str + start, 10, number);
    g_string_truncate(text, start + strlen(text->str + start));
}

static void write_list(GString *text, Node *const *nodes, int count, const char *separator,
                       Level needed) {
    for (int i = 0; i < count; i++) {
        g_string_append(text, i ? separator : "");
        write_node(text, nodes[i], needed);
    }
}

static void write_sum(GString *text, const Node *sum) {
    for (int i = 0; i < sum->count; i++) {
        const Node *term = sum->children[i];
        bool subtracts = i && term->kind == NODE_NEGATE;
        g_string_append(text, subtracts ? " - " : i ? " + " : "");
        write_node(text, subtracts ? term->children[0] : term, i ? WHOLE_DIVISION : SUM);
    }
}

static void write_product(GString *text, const Node *product) {
    for (int i = 0; i < product->count; i++) {
        const Node *factor = product->children[i];
        bool divides = factor->kind == NODE_RECIPROCAL;
        g_string_append(text, divides ? i ? "/" : "1/" : i ? "*" : "");
        if (divides)
            write_node(text, factor->children[0], POWER);
        else
            write_node(text, factor, !i && factor->kind == NODE_NEGATE ? SUM : PRODUCT);
    }
}

static void write_choice(GString *text, const Node *choice) {
    for (int i = 0; i < choice->count; i++) {
        g_string_append(text, i % 2 ? " [" : i ? " " : "");
        write_node(text, choice->children[i], i % 2 ? SUM : OR);
        g_string_append(text, i % 2 ? "]" : "");
    }
}

static void write_applied(GString *text, const Node *node, const char *brackets) {
    g_string_append_printf(text, "%s%c", node->name, brackets[0]);
    write_list(text, node->children, node->count, ", ", CHOICE);
    if (node->given) {
        g_string_append(text, " | ");
        write_node(text, node->given, OR);
    }
    g_string_append_c(text, brackets[1]);
}

static void write_prefixed(GString *text, const char *prefix, const Node *node, Level needed) {
    g_string_append(text, prefix);
    write_node(text, node, needed);
}

/* a % b, or a // b, which is floor(a/b). */
static void write_infix(GString *text, const Node *call) {
    bool remainder = call->count == 2;
    Node *const *operands = remainder ? call->children : call->children[0]->children;
    write_node(text, operands[0], WHOLE_DIVISION);
    write_prefixed(text, remainder ? " % " : " // ",
                   remainder ? operands[1] : operands[1]->children[0], POWER);
}

static void write_chain(GString *text, Node *const *comparisons, int count) {
    write_node(text, comparisons[0]->children[0], SUM);
    for (int i = 0; i < count; i++) {
        g_string_append_printf(text, " %s ", comparisons[i]->name);
        write_node(text, comparisons[i]->children[1], SUM);
    }
}

static void write_bare(GString *text, const Node *node) {
    Node *const *children = node->children;
    switch (node->kind) {
    case NODE_NUMBER:
        if (node->name)
            g_string_append(text, node->name);
        else
            write_number(text, &node->number);
        break;
    case NODE_NAME:
        g_string_append(text, node->name);
        break;
    case NODE_SUM:
        write_sum(text, node);
        break;
    case NODE_NEGATE:
        write_prefixed(text, "-", children[0], PRODUCT);
        break;
    case NODE_PRODUCT:
        write_product(text, node);
        break;
    case NODE_RECIPROCAL:
        write_prefixed(text, "1/", children[0], POWER);
        break;
    case NODE_POWER:
        write_list(text, children, 2, "^", ATOM);
        break;
    case NODE_CALL:
    case NODE_BRACKET:
        write_applied(text, node, node->kind == NODE_CALL ? "()" : "[]");
        break;
    case NODE_CHOICE:
        write_choice(text, node);
        break;
    case NODE_INDEXED:
        write_node(text, children[0], ATOM);
        write_prefixed(text, "(", children[1], SUM);
        g_string_append_c(text, ')');
        break;
    case NODE_COMPARE:
        write_chain(text, (Node *const *)&node, 1);
        break;
    case NODE_AND:
    case NODE_OR:
        write_list(text, children, node->count, node->kind == NODE_AND ? " && " : " || ", AND);
        break;
    case NODE_NOT:
        write_prefixed(text, "!", children[0], ATOM);
        break;
    case NODE_CONDITIONAL:
        write_list(text, (Node *[]){children[1], children[0]}, 2, " if ", OR);
        write_prefixed(text, " else ", children[2], OR);
        break;
    case NODE_ASSIGN:
        write_list(text, children, node->count / 2, ", ", CHOICE);
        g_string_append(text, " := ");
        write_list(text, children + node->count / 2, node->count / 2, ", ", CHOICE);
        break;
    }
}

static void write_node(GString *text, const Node *node, Level needed) {
    bool loose = level_of(node) < needed;
    g_string_append(text, loose ? "(" : "");
    if (node->infix)
        write_infix(text, node);
    else if (node_is_chain(node))
        write_chain(text, node->children, node->count);
    else
        write_bare(text, node);
    g_string_append(text, loose ? ")" : "");
}

char *node_text(const Node *node) {
    GString *text = g_string_new(NULL);
    write_node(text, node, CHOICE);
    return g_string_free(text, false);
}
