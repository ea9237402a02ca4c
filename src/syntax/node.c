#include "syntax/node.h"

Node *node_new(NodeKind kind, const char *name) {
    Node *node = g_rc_box_new(Node);
    *node = (Node){.kind = kind, .name = g_strdup(name), .number = RATIONAL(0)};
    return node;
}

Node *node_of(NodeKind kind, const char *name, Node *first, Node *second) {
    Node *node = node_new(kind, name);
    if (first)
        node_append(node, first);
    if (second)
        node_append(node, second);
    return node;
}

Node *node_name(const char *name) {
    return node_new(NODE_NAME, name);
}

Node *node_rational(const fmpq *number) {
    Node *node = node_new(NODE_NUMBER, NULL);
    fmpq_abs(&node->number, number);
    return fmpq_sgn(number) < 0 ? node_of(NODE_NEGATE, NULL, node, NULL) : node;
}

Node *node_integer(slong number) {
    g_auto(Rational) value = RATIONAL(0);
    fmpq_set_si(&value, number, 1);
    return node_rational(&value);
}

void node_append(Node *node, Node *child) {
    if ((node->count & (node->count - 1)) == 0)
        node->children = g_renew(Node *, node->children, MAX(1, 2 * node->count));
    node->children[node->count++] = child;
}

Node *node_at(Node *node, Span span) {
    source_ref(span.source);
    source_unref(node->span.source);
    node->span = span;
    return node;
}

Node *node_ref(const Node *node) {
    return node ? g_rc_box_acquire((Node *)node) : NULL;
}

static void node_clear(void *data) {
    Node *node = data;
    for (int i = 0; i < node->count; i++)
        node_unref(node->children[i]);
    node_unref(node->given);
    source_unref(node->span.source);
    fmpq_clear(&node->number);
    g_free(node->children);
    g_free(node->name);
}

void node_unref(Node *node) {
    if (node)
        g_rc_box_release_full(node, node_clear);
}

GPtrArray *node_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)node_unref);
}

bool node_is_name(const Node *node, const char *name) {
    return node->kind == NODE_NAME && g_str_equal(node->name, name);
}

bool node_is_call(const Node *node, const char *name) {
    return node->kind == NODE_CALL && !g_ascii_strcasecmp(node->name, name);
}

int node_count_name(const Node *node, const char *name) {
    int count = node_is_name(node, name) + (node->given ? node_count_name(node->given, name) : 0);
    for (int i = 0; i < node->count; i++)
        count += node_count_name(node->children[i], name);
    return count;
}

void node_collect(const Node *node, NodeKind kind, GPtrArray *found) {
    if (node->kind == kind)
        g_ptr_array_add(found, (void *)node);
    for (int i = 0; i < node->count; i++)
        node_collect(node->children[i], kind, found);
    if (node->given)
        node_collect(node->given, kind, found);
}

Node *node_whole_division(bool remainder, Node *left, Node *right) {
    Span span = span_join(left->span, right->span);
    Node *call = remainder ? node_of(NODE_CALL, "mod", left, right) : node_new(NODE_CALL, "floor");
    if (!remainder) {
        Node *divisor = node_at(node_of(NODE_RECIPROCAL, NULL, right, NULL), right->span);
        node_append(call, node_at(node_of(NODE_PRODUCT, NULL, left, divisor), span));
    }
    call->infix = true;
    return node_at(call, span);
}
