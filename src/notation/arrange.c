#include "notation/arrange.h"

#include <stdlib.h>
#include <string.h>

#include "base/each.h"
#include "notation/print.h"

Fraction fraction_one(void) {
    return (Fraction){false, node_array_new(), node_array_new()};
}

static bool is_integer(const Node *node) {
    return node->kind == NODE_NUMBER && fmpz_is_one(fmpq_denref(&node->number));
}

static void multiply_integer(GPtrArray *factors, const fmpz *integer) {
    if (fmpz_is_one(integer))
        return;
    Node *number = node_new(NODE_NUMBER, NULL);
    fmpz_set(fmpq_numref(&number->number), integer);
    if (factors->len && is_integer(factors->pdata[0])) {
        fmpq_mul(&number->number, &number->number, &((Node *)factors->pdata[0])->number);
        g_ptr_array_remove_index(factors, 0);
    }
    g_ptr_array_insert(factors, 0, number);
}

void fraction_multiply(Fraction *fraction, Node *factor, bool divides) {
    GPtrArray *own = divides ? fraction->below : fraction->above;
    if (factor->kind == NODE_NUMBER) {
        multiply_integer(own, fmpq_numref(&factor->number));
        multiply_integer(divides ? fraction->above : fraction->below, fmpq_denref(&factor->number));
    } else if (factor->kind == NODE_NEGATE || factor->kind == NODE_PRODUCT ||
               factor->kind == NODE_RECIPROCAL) {
        fraction->negative ^= factor->kind == NODE_NEGATE;
        for (int i = 0; i < factor->count; i++)
            fraction_multiply(fraction, node_ref(factor->children[i]),
                              divides != (factor->kind == NODE_RECIPROCAL));
    } else {
        g_ptr_array_add(own, node_ref(factor));
    }
    node_unref(factor);
}

static Node *only_child_or_all(Node *node, slong empty) {
    if (node->count > 1)
        return node;
    Node *only = node->count ? node_ref(node->children[0]) : node_integer(empty);
    node_unref(node);
    return only;
}

static void append_all(Node *node, const GPtrArray *children) {
    FOR_EACH (const Node, child, children)
        node_append(node, node_ref(child));
}

/* Whether it holds a call, or a power with an exponent that is no number. */
static bool has_function(const Node *node) {
    if (node->kind == NODE_POWER && node->children[1]->kind != NODE_NUMBER)
        return true;
    for (int i = 0; i < node->count; i++)
        if (has_function(node->children[i]))
            return true;
    return node->kind == NODE_CALL;
}

static int rank_of(const Node *factor) {
    if (factor->kind == NODE_NUMBER)
        return 0;
    if (node_is_call(factor, "sqrt") && factor->children[0]->kind == NODE_NUMBER)
        return 1;
    bool is_power = factor->kind == NODE_POWER && factor->children[1]->kind == NODE_NUMBER;
    bool is_sum = (is_power ? factor->children[0] : factor)->kind == NODE_SUM;
    return 2 + 2 * has_function(factor) + is_sum;
}

static int compare_ranks(const void *a, const void *b) {
    return rank_of(*(Node *const *)a) - rank_of(*(Node *const *)b);
}

void fraction_sort(Fraction *fraction) {
    g_ptr_array_sort(fraction->above, compare_ranks);
    g_ptr_array_sort(fraction->below, compare_ranks);
}

static bool is_quotient(const Node *node) {
    if (node->kind == NODE_NEGATE)
        return is_quotient(node->children[0]);
    return (node->kind == NODE_NUMBER && !is_integer(node)) ||
           (node->kind == NODE_PRODUCT && node->children[node->count - 1]->kind == NODE_RECIPROCAL);
}

/* A factor that a divisor after it would be lost behind: 1/2*E[x], and n/4*(1/3)^n. */
static bool is_tall(const Node *factor) {
    for (int i = 0; factor->kind == NODE_PRODUCT && i < factor->count; i++)
        if (is_tall(factor->children[i]))
            return true;
    return factor->kind == NODE_BRACKET || factor->kind == NODE_INDEXED ||
           node_is_call(factor, "rootsum") ||
           (factor->kind == NODE_POWER && is_quotient(factor->children[0]));
}

/* 2*n/3 and (1 - a^n)/(1 - a), but N/2*(1 - a^n). */
static bool follows_the_line(const Fraction *fraction, const Node *factor) {
    bool by_integer = fraction->below->len == 1 && is_integer(fraction->below->pdata[0]);
    if (is_tall(factor))
        return by_integer || fraction->above->len;
    return by_integer && fraction->above->len && factor->kind == NODE_SUM && has_function(factor);
}

/* Takes the integers at the front of both sides, in lowest terms. */
static void take_ratio(fmpq *ratio, Fraction *fraction) {
    fmpq_one(ratio);
    for (int side = 0; side < 2; side++) {
        GPtrArray *factors = side ? fraction->below : fraction->above;
        if (factors->len && is_integer(factors->pdata[0])) {
            (side ? fmpq_div : fmpq_mul)(ratio, ratio, &((Node *)factors->pdata[0])->number);
            g_ptr_array_remove_index(factors, 0);
        }
    }
}

Node *fraction_tree(Fraction *fraction, Node *factor) {
    if (factor && !follows_the_line(fraction, factor))
        fraction_multiply(fraction, g_steal_pointer(&factor), false);
    Node *product = node_new(NODE_PRODUCT, NULL);
    GPtrArray *above = fraction->above, *below = fraction->below;
    g_auto(Rational) ratio = RATIONAL(0);
    take_ratio(&ratio, fraction);
    if (above->len || below->len) {
        multiply_integer(above, fmpq_numref(&ratio));
        multiply_integer(below, fmpq_denref(&ratio));
    } else if (!fmpq_is_one(&ratio)) {
        node_append(product, node_rational(&ratio));
    }
    append_all(product, above);
    if (below->len) {
        if (!product->count)
            node_append(product, node_integer(1));
        Node *divisor = node_new(NODE_PRODUCT, NULL);
        append_all(divisor, below);
        node_append(product, node_of(NODE_RECIPROCAL, NULL, only_child_or_all(divisor, 1), NULL));
    }
    if (factor)
        node_append(product, factor);
    g_ptr_array_unref(above);
    g_ptr_array_unref(below);
    product = only_child_or_all(product, 1);
    return fraction->negative ? negated_tree(product) : product;
}

Node *negated_tree(Node *node) {
    if (node->kind != NODE_NEGATE)
        return node_of(NODE_NEGATE, NULL, node, NULL);
    Node *inner = node_ref(node->children[0]);
    node_unref(node);
    return inner;
}

bool starts_negative(const Node *sum) {
    return sum->kind == NODE_NEGATE || (sum->kind == NODE_SUM && starts_negative(sum->children[0]));
}

Node *sum_tree(GPtrArray *terms) {
    Node *sum = node_new(NODE_SUM, NULL);
    FOR_EACH (const Node, term, terms)
        for (int i = 0; i < (term->kind == NODE_SUM ? term->count : 1); i++)
            node_append(sum, node_ref(term->kind == NODE_SUM ? term->children[i] : term));
    g_ptr_array_unref(terms);
    return only_child_or_all(sum, 0);
}

Node *positive_first_tree(GPtrArray *terms) {
    enum { MOST_TERMS = 3 };
    guint first = 0;
    while (first < terms->len && ((Node *)terms->pdata[first])->kind == NODE_NEGATE)
        first++;
    if (first < terms->len && terms->len <= MOST_TERMS)
        g_ptr_array_insert(terms, 0, g_ptr_array_steal_index(terms, first));
    return sum_tree(terms);
}

Node *power_tree(Node *base, slong exponent) {
    return exponent == 1 ? base : node_of(NODE_POWER, NULL, base, node_integer(exponent));
}

int compare_names(const char *a, const char *b) {
    for (; *a && *b; a++, b++) {
        size_t left = strspn(a, "0123456789"), right = strspn(b, "0123456789");
        if (left && right && left != right)
            return left < right ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (guchar)*a - (guchar)*b;
}

typedef struct {
    Node *node;
    char *text;
} Keyed;

static int compare_keyed(const void *a, const void *b) {
    return compare_names(((const Keyed *)a)->text, ((const Keyed *)b)->text);
}

void sort_by_text(GPtrArray *nodes) {
    if (nodes->len < 2)
        return;
    g_autofree Keyed *keyed = g_new(Keyed, nodes->len);
    FOR_EACH (Node, node, nodes)
        keyed[node_index] = (Keyed){node, node_text(node)};
    qsort(keyed, nodes->len, sizeof *keyed, compare_keyed);
    for (guint i = 0; i < nodes->len; i++) {
        nodes->pdata[i] = keyed[i].node;
        g_free(keyed[i].text);
    }
}

static const Node *bare_sum(const Node *factor) {
    return factor->kind == NODE_SUM || !factor->count ? factor : bare_sum(factor->children[0]);
}

/* The cheaper first; then minus before plus, and smaller numbers first. */
static int compare_factors(const void *first, const void *second) {
    const Node *a = bare_sum(*(Node *const *)first), *b = bare_sum(*(Node *const *)second);
    if (tree_cost(a) != tree_cost(b))
        return tree_cost(a) < tree_cost(b) ? -1 : 1;
    g_autofree char *left = node_text(a), *right = node_text(b);
    return compare_names(g_strdelimit(left, "-", '!'), g_strdelimit(right, "-", '!'));
}

void sort_factors(GPtrArray *nodes) {
    g_ptr_array_sort(nodes, compare_factors);
}
