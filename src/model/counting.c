#include "model/counting.h"

#include "base/each.h"

bool codes_change(const GPtrArray *block, const Node *expression) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(expression, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (codes_assigning(block, name->name))
            return true;
    return false;
}

bool node_get_step(slong *step, const Node *node) {
    const Node *size = node->kind == NODE_NEGATE ? node->children[0] : node;
    if (size->kind != NODE_NUMBER || !fmpz_is_one(fmpq_denref(&size->number)) ||
        fmpz_bits(fmpq_numref(&size->number)) > 31)
        return false;
    *step = fmpz_get_si(fmpq_numref(&size->number)) * (size == node ? 1 : -1);
    return true;
}

static slong step_in(const Node *sum, const char *name) {
    slong step = 0;
    for (int i = 0; sum->kind == NODE_SUM && sum->count == 2 && i < 2; i++)
        if (node_is_name(sum->children[i], name))
            node_get_step(&step, sum->children[!i]);
    return step;
}

/* What every pass through the block adds to the variable, or 0. */
static slong step_of(const GPtrArray *block, const char *name) {
    FOR_EACH (const Code, code, block) {
        int count = code->kind == CODE_ASSIGN ? code->node->count / 2 : 0;
        for (int i = 0; i < count; i++)
            if (node_is_name(code->node->children[i], name) && codes_assigning(block, name) == 1)
                return step_in(code->node->children[count + i], name);
    }
    return 0;
}

static Node *at(Span span, NodeKind kind, const char *name, Node *first, Node *second) {
    return node_at(node_of(kind, name, first, second), span);
}

/* For low < high or low <= high, where the gap falls by `step` in each iteration. */
static Node *iterations(const Node *comparison, const Node *low, const Node *high, slong step) {
    Span span = comparison->span;
    Node *gap =
        at(span, NODE_SUM, NULL, node_ref(high), at(span, NODE_NEGATE, NULL, node_ref(low), NULL));
    if (step > 1)
        gap = at(span, NODE_PRODUCT, NULL, gap,
                 at(span, NODE_RECIPROCAL, NULL, node_integer(step), NULL));
    bool strict = !comparison->name[1];
    Node *rounded = at(span, NODE_CALL, strict ? "ceil" : "floor", gap, NULL);
    rounded->infix = true;
    return strict ? rounded : at(span, NODE_SUM, NULL, rounded, node_integer(1));
}

static Node *count_of(const Node *comparison, const GPtrArray *body) {
    if (comparison->kind != NODE_COMPARE || (*comparison->name != '<' && *comparison->name != '>'))
        return NULL;
    bool turned = *comparison->name == '>';
    const Node *low = comparison->children[turned], *high = comparison->children[!turned];
    slong rise = low->kind == NODE_NAME && !codes_change(body, high) ? step_of(body, low->name) : 0;
    slong fall =
        high->kind == NODE_NAME && !codes_change(body, low) ? -step_of(body, high->name) : 0;
    return rise > 0 || fall > 0 ? iterations(comparison, low, high, MAX(rise, fall)) : NULL;
}

void find_count(Code *loop) {
    const Node *guard = loop->node;
    loop->count = count_of(guard, loop->body);
    for (int i = 0; guard->kind == NODE_AND && i < guard->count && !loop->most; i++) {
        if (!(loop->most = count_of(guard->children[i], loop->body)))
            continue;
        loop->going = node_at(node_new(NODE_AND, NULL), guard->span);
        for (int other = 0; other < guard->count; other++)
            if (other != i)
                node_append(loop->going, node_ref(guard->children[other]));
    }
}
