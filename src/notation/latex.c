/* Trees as LaTeX. What is long avoids \frac and \left, inside which TeX cannot break a line. */
#include <string.h>

#include "notation/latex_calls.h"
#include "notation/latex_names.h"
#include "notation/print.h"

/* Lengths are those of the source; a number may break after each run of digits. */
enum { LONGEST_UNBROKEN = 120, DIGITS_IN_A_RUN = 40 };

static void write_node(GString *out, const Node *node);

static Level level_of(const Node *node) {
    static const Level LEVELS[] = {
        [NODE_NUMBER] = LEVEL_ATOM,
        [NODE_NAME] = LEVEL_ATOM,
        [NODE_SUM] = LEVEL_SUM,
        [NODE_NEGATE] = LEVEL_SUM,
        [NODE_PRODUCT] = LEVEL_PRODUCT,
        [NODE_RECIPROCAL] = LEVEL_PRODUCT,
        [NODE_POWER] = LEVEL_POWER,
        [NODE_CALL] = LEVEL_ATOM,
        [NODE_CHOICE] = LEVEL_CHOICE,
        [NODE_BRACKET] = LEVEL_ATOM,
        [NODE_INDEXED] = LEVEL_ATOM,
        [NODE_COMPARE] = LEVEL_COMPARE,
        [NODE_AND] = LEVEL_AND,
        [NODE_OR] = LEVEL_OR,
        [NODE_NOT] = LEVEL_COMPARE,
        [NODE_ASSIGN] = LEVEL_CHOICE,
        [NODE_CONDITIONAL] = LEVEL_CHOICE,
    };
    if (node->kind == NODE_NUMBER && !fmpz_is_one(fmpq_denref(&node->number)))
        return LEVEL_PRODUCT;
    if (node_is_chain(node))
        return LEVEL_COMPARE;
    return node->kind == NODE_CALL ? latex_call_level(node) : LEVELS[node->kind];
}

void latex_enclose(GString *out, const char *open, const char *inner, const char *close) {
    bool tall = strstr(inner, "\\frac") || strstr(inner, "\\sum") || strstr(inner, "\\prod") ||
                strstr(inner, "\\binom");
    bool breakable = strlen(inner) > LONGEST_UNBROKEN;
    g_string_append_printf(out, "%s%s%s%s%s",
                           !tall       ? ""
                           : breakable ? "\\biggl"
                                       : "\\mathopen{}\\left",
                           open, inner,
                           !tall       ? ""
                           : breakable ? "\\biggr"
                                       : "\\right",
                           close);
}

void latex_operand(GString *out, const Node *node, Level needed) {
    if (level_of(node) >= needed) {
        write_node(out, node);
        return;
    }
    g_autofree char *inner = node_latex(node);
    latex_enclose(out, "(", inner, ")");
}

static void write_list(GString *out, Node *const *nodes, int count, const char *separator,
                       Level needed) {
    for (int i = 0; i < count; i++) {
        g_string_append(out, i ? separator : "");
        latex_operand(out, nodes[i], needed);
    }
}

static char *integer_latex(const fmpz *value) {
    char *digits = fmpz_get_str(NULL, 10, value);
    GString *out = g_string_new(NULL);
    for (size_t i = 0; digits[i]; i++) {
        if (i && i % DIGITS_IN_A_RUN == 0)
            g_string_append(out, "\\allowbreak ");
        g_string_append_c(out, digits[i]);
    }
    flint_free(digits);
    return g_string_free(out, false);
}

static void write_number(GString *out, const fmpq *number) {
    g_autofree char *above = integer_latex(fmpq_numref(number)),
                    *below = integer_latex(fmpq_denref(number));
    if (g_str_equal(below, "1"))
        g_string_append(out, above);
    else if (MAX(strlen(above), strlen(below)) > DIGITS_IN_A_RUN)
        g_string_append_printf(out, "(%s/%s)", above, below);
    else
        g_string_append_printf(out, "\\frac{%s}{%s}", above, below);
}

static void write_sum(GString *out, const Node *node) {
    for (int i = 0; i < node->count; i++) {
        const Node *term = node->children[i];
        bool subtracted = i && term->kind == NODE_NEGATE;
        g_string_append(out, subtracted ? " - " : i ? " + " : "");
        /* A sum sign would seem to reach over the terms that follow it. */
        bool open_ended =
            term->kind == NODE_CALL && level_of(term) == LEVEL_SUM && i + 1 < node->count;
        latex_operand(out, subtracted ? term->children[0] : term,
                      subtracted || open_ended ? LEVEL_PRODUCT : LEVEL_SUM);
    }
}

/* Factors stand side by side, with a dot only before a number. */
static void append_factor(GString *product, const Node *factor, bool alone) {
    g_autoptr(GString) text = g_string_new(NULL);
    latex_operand(text, factor, alone ? LEVEL_SUM : LEVEL_PRODUCT);
    bool numeric = g_ascii_isdigit(*text->str) || g_str_has_prefix(text->str, "\\frac");
    if (product->len)
        g_string_append(product, numeric ? " \\cdot " : "\\,");
    g_string_append(product, text->str);
}

static char *factors_latex(const Node *product, bool divisors, bool in_fraction) {
    int count = 0;
    for (int i = 0; i < product->count; i++)
        count += (product->children[i]->kind == NODE_RECIPROCAL) == divisors;
    GString *out = g_string_new(NULL);
    for (int i = 0; i < product->count; i++) {
        const Node *factor = product->children[i];
        if ((factor->kind == NODE_RECIPROCAL) == divisors)
            append_factor(out, divisors ? factor->children[0] : factor, in_fraction && count == 1);
    }
    return g_string_free(out, false);
}

static void write_quotient(GString *out, const Node *node) {
    g_autofree char *above = factors_latex(node, false, true),
                    *below = factors_latex(node, true, true);
    if (MAX(strlen(above), strlen(below)) <= LONGEST_UNBROKEN) {
        g_string_append_printf(out, "\\frac{%s}{%s}", *above ? above : "1", below);
        return;
    }
    g_autofree char *factors = factors_latex(node, false, false);
    g_string_append_printf(out, "%s\\big/", *factors ? factors : "1");
    if (below[strspn(below, "0123456789")])
        latex_enclose(out, "(", below, ")");
    else
        g_string_append(out, below);
}

/* The factors up to the last divisor are one fraction, and the others follow it. */
static void write_product(GString *out, const Node *node) {
    int fraction = node->count;
    while (fraction && node->children[fraction - 1]->kind != NODE_RECIPROCAL)
        fraction--;
    g_autoptr(GString) product = g_string_new(NULL);
    if (fraction)
        write_quotient(product, &(Node){.count = fraction, .children = node->children});
    bool slashed = fraction && !g_str_has_prefix(product->str, "\\frac");
    if (slashed && fraction < node->count)
        g_string_append(product, " \\cdot {}");
    for (int i = fraction; i < node->count; i++)
        append_factor(product, node->children[i], false);
    g_string_append(out, product->str);
}

static void write_power(GString *out, const Node *base, const Node *exponent) {
    latex_operand(out, base, LEVEL_ATOM);
    g_string_append(out, "^{");
    write_node(out, exponent);
    g_string_append_c(out, '}');
}

static void write_bracket(GString *out, const Node *node) {
    g_autoptr(GString) inner = g_string_new(NULL);
    write_list(inner, node->children, node->count, ", ", LEVEL_CHOICE);
    if (node->given) {
        g_string_append(inner, " \\mid ");
        write_node(inner, node->given);
    }
    latex_append_operator(out, node->name);
    latex_enclose(out, "[", inner->str, "]");
}

static void write_choice(GString *out, const Node *node) {
    for (int i = 0; i < node->count; i++) {
        g_string_append(out, i % 2 ? " \\;[" : "");
        latex_operand(out, node->children[i], LEVEL_OR);
        g_string_append(out, i % 2 ? "]\\; " : "");
    }
}

static void write_chain(GString *out, Node *const *comparisons, int count) {
    static const char *const SIGNS[][2] = {{"==", " = "},     {"!=", " \\neq "}, {"<=", " \\leq "},
                                           {">=", " \\geq "}, {"<", " < "},      {">", " > "}};
    latex_operand(out, comparisons[0]->children[0], LEVEL_SUM);
    for (int k = 0; k < count; k++) {
        for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
            if (g_str_equal(comparisons[k]->name, SIGNS[i][0]))
                g_string_append(out, SIGNS[i][1]);
        latex_operand(out, comparisons[k]->children[1], LEVEL_SUM);
    }
}

static void write_name(GString *out, const char *name) {
    if (g_str_equal(name, "inf"))
        g_string_append(out, "\\infty");
    else if (g_str_equal(name, "EulerGamma"))
        g_string_append(out, "\\gamma_{\\mathrm{E}}");
    else if (g_str_equal(name, "I"))
        g_string_append(out, "\\mathrm{i}");
    else
        latex_append_name(out, name);
}

static void write_assignment(GString *out, const Node *node) {
    int count = node->count / 2;
    write_list(out, node->children, count, ", ", LEVEL_CHOICE);
    g_string_append(out, " := ");
    write_list(out, node->children + count, count, ", ", LEVEL_CHOICE);
}

static void write_indexed(GString *out, const Node *node) {
    g_autofree char *index = node_latex(node->children[1]);
    write_node(out, node->children[0]);
    g_string_append_printf(out, "_{%s}", index);
}

static void write_node(GString *out, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return node->name ? write_name(out, node->name) : write_number(out, &node->number);
    case NODE_NAME:
        return write_name(out, node->name);
    case NODE_SUM:
        return write_sum(out, node);
    case NODE_NEGATE:
        g_string_append_c(out, '-');
        return latex_operand(out, node->children[0], LEVEL_PRODUCT);
    case NODE_NOT:
        g_string_append(out, "\\lnot ");
        return latex_operand(out, node->children[0], LEVEL_POWER);
    case NODE_PRODUCT:
        return write_product(out, node);
    case NODE_RECIPROCAL:
        return write_quotient(out, &(Node){.count = 1, .children = (Node **)&node});
    case NODE_POWER:
        return write_power(out, node->children[0], node->children[1]);
    case NODE_CALL:
        return latex_call(out, node);
    case NODE_CHOICE:
        return write_choice(out, node);
    case NODE_BRACKET:
        return write_bracket(out, node);
    case NODE_INDEXED:
        return write_indexed(out, node);
    case NODE_COMPARE:
        return write_chain(out, (Node *const *)&node, 1);
    case NODE_AND:
        if (node_is_chain(node))
            return write_chain(out, node->children, node->count);
        return write_list(out, node->children, node->count, " \\land ", LEVEL_COMPARE);
    case NODE_OR:
        return write_list(out, node->children, node->count, " \\lor ", LEVEL_AND);
    case NODE_CONDITIONAL:
        write_list(out, (Node *[]){node->children[1], node->children[0]}, 2, " \\text{ if } ",
                   LEVEL_AND);
        g_string_append(out, " \\text{ else } ");
        return write_node(out, node->children[2]);
    case NODE_ASSIGN:
        return write_assignment(out, node);
    }
}

char *node_latex(const Node *node) {
    GString *out = g_string_new(NULL);
    write_node(out, node);
    return g_string_free(out, false);
}
