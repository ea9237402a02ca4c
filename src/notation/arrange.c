#include "notation/arrange.h"

#include <stdlib.h>
#include <string.h>

#include "base/each.h"
#include "notation/print.h"

Fraction fraction_one(void) {
    return (Fraction){false, node_array_new(), node_array_new()};
}

static bool is_one(const Node *node) {
    return node->kind == NODE_NUMBER && fmpq_is_one(&node->number);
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

/* 3/2*p and 1/16*n, but d^2/3 and (d + 1)/4*n. */
static bool leads_with_ratio(const Fraction *fraction, bool has_factor) {
    FOR_EACH (const Node, factor, fraction->above)
        if (factor->kind == NODE_SUM)
            return false;
    return fraction->below->len == 1 && is_integer(fraction->below->pdata[0]) &&
           (has_factor || !fraction->above->len || is_integer(fraction->above->pdata[0]));
}

Node *fraction_tree(Fraction *fraction, Node *factor) {
    Node *product = node_new(NODE_PRODUCT, NULL);
    GPtrArray *above = fraction->above, *below = fraction->below;
    if (leads_with_ratio(fraction, factor)) {
        Node *ratio = node_integer(1);
        if (above->len && is_integer(above->pdata[0])) {
            fmpq_set(&ratio->number, &((Node *)above->pdata[0])->number);
            g_ptr_array_remove_index(above, 0);
        }
        fmpq_div(&ratio->number, &ratio->number, &((Node *)below->pdata[0])->number);
        g_ptr_array_set_size(below, 0);
        node_append(product, ratio);
    }
    append_all(product, above);
    if (below->len) {
        /* n/p rather than 1/p*n. */
        if (!product->count)
            node_append(product, factor ? g_steal_pointer(&factor) : node_integer(1));
        Node *divisor = node_new(NODE_PRODUCT, NULL);
        append_all(divisor, below);
        node_append(product, node_of(NODE_RECIPROCAL, NULL, only_child_or_all(divisor, 1), NULL));
    }
    if (factor && !is_one(factor))
        node_append(product, node_ref(factor));
    node_unref(factor);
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

Node *shorter_tree(Node *a, Node *b) {
    return preferred_tree(a, b, 0);
}

Node *preferred_tree(Node *a, Node *b, int percent) {
    g_autofree char *first = node_text(a), *second = node_text(b);
    bool keep = 100 * strlen(first) <= (100 + (size_t)percent) * strlen(second);
    node_unref(keep ? b : a);
    return keep ? a : b;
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
    const Node *first = terms->len ? terms->pdata[0] : NULL;
    const Node *last = terms->len ? terms->pdata[terms->len - 1] : NULL;
    if (first && first->kind == NODE_NEGATE && last->kind != NODE_NEGATE &&
        (terms->len == 2 || (terms->len == 3 && last->kind == NODE_NUMBER)))
        g_ptr_array_insert(terms, 0, g_ptr_array_steal_index(terms, terms->len - 1));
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
