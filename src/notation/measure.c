/* The one measure by which forms are chosen: roughly the effort of reading. */
#include "notation/arrange.h"
#include "notation/print.h"

enum {
    COST_NAME = 4,
    COST_NUMBER = 3, /* and one more for each digit */
    COST_PLUS = 3,
    COST_LEADING_MINUS = 5,
    COST_TIMES = 1,
    COST_OVER = 2,
    COST_POWER = 3,
    COST_BRACKETS = 2,
    COST_CALL = 6,
    FACTORS_WORTH = 10, /* percent */
};

static slong number_cost(const fmpz *number) {
    return COST_NUMBER + (slong)fmpz_sizeinbase(number, 10);
}

static bool is_compound(const Node *node) {
    return node->kind == NODE_SUM || node->kind == NODE_NEGATE || node->kind == NODE_PRODUCT ||
           (node->kind == NODE_NUMBER && !fmpz_is_one(fmpq_denref(&node->number)));
}

/* 1 - p is read as one word. */
static bool is_complement(const Node *node) {
    return node->kind == NODE_SUM && node->count == 2 && node->children[0]->kind == NODE_NUMBER &&
           fmpq_is_one(&node->children[0]->number) && node->children[1]->kind == NODE_NEGATE &&
           node->children[1]->children[0]->kind == NODE_NAME;
}

/* What joins the child to its parent. */
static slong joint_cost(const Node *parent, int index) {
    const Node *child = parent->children[index];
    slong brackets = child->kind == NODE_SUM ? COST_BRACKETS : 0;
    switch (parent->kind) {
    case NODE_SUM:
        return !index ? 0 : COST_PLUS - (child->kind == NODE_NEGATE ? COST_LEADING_MINUS : 0);
    case NODE_PRODUCT:
        return brackets + (index && child->kind != NODE_RECIPROCAL ? COST_TIMES : 0);
    case NODE_NEGATE:
        return brackets + COST_LEADING_MINUS;
    case NODE_RECIPROCAL:
        return COST_OVER + (is_compound(child) ? COST_BRACKETS : 0);
    case NODE_POWER:
        return (index ? COST_POWER : 0) + (is_compound(child) ? COST_BRACKETS : 0);
    default:
        return index ? COST_TIMES : COST_CALL;
    }
}

slong tree_cost(const Node *node) {
    if (node->kind == NODE_NAME)
        return COST_NAME;
    if (node->kind == NODE_NUMBER)
        return number_cost(fmpq_numref(&node->number)) +
               (is_compound(node) ? COST_OVER + number_cost(fmpq_denref(&node->number)) : 0);
    if (is_complement(node))
        return COST_NAME + 1;
    slong cost = 0;
    for (int i = 0; i < node->count; i++)
        cost += joint_cost(node, i) + tree_cost(node->children[i]);
    return cost;
}

int compare_costs(const Node *a, const Node *b) {
    slong difference = tree_cost(a) - tree_cost(b);
    if (difference)
        return difference < 0 ? -1 : 1;
    g_autofree char *left = node_text(a), *right = node_text(b);
    return compare_names(left, right);
}

static Node *kept(Node *a, Node *b, bool first) {
    node_unref(first ? b : a);
    return first ? a : b;
}

/* Whether all that it takes out of a sum is a number. */
static bool is_scaled_sum(const Node *node) {
    int others = 0;
    for (int i = 0; node->kind == NODE_PRODUCT && i < node->count; i++) {
        const Node *factor = node->children[i];
        others +=
            (factor->kind == NODE_RECIPROCAL ? factor->children[0] : factor)->kind != NODE_NUMBER;
    }
    return node->kind == NODE_NEGATE ? is_scaled_sum(node->children[0]) : others == 1;
}

Node *product_or_sum_tree(Node *product, Node *sum) {
    return is_scaled_sum(product) ? preferred_tree(sum, product, FACTORS_WORTH)
                                  : preferred_tree(product, sum, FACTORS_WORTH);
}

Node *least_tree(Node *a, Node *b) {
    return kept(a, b, compare_costs(a, b) <= 0);
}

Node *shorter_tree(Node *a, Node *b) {
    return preferred_tree(a, b, 0);
}

Node *preferred_tree(Node *a, Node *b, int percent) {
    return kept(a, b, 100 * tree_cost(a) <= (100 + percent) * tree_cost(b));
}
