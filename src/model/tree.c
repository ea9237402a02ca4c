#include "model/tree.h"

#include "base/each.h"

Code *code_new(CodeKind kind, Span span, int number, Node *node) {
    Code *code = g_rc_box_new(Code);
    *code = (Code){
        kind, span, number, node, code_array_new(), code_array_new(), .bounds = node_array_new()};
    source_ref(span.source);
    return code;
}

Code *code_like(const Code *model) {
    Code *code = code_new(model->kind, model->span, model->number, node_ref(model->node));
    code->count = node_ref(model->count);
    code->most = node_ref(model->most);
    code->left = node_ref(model->left);
    code->going = node_ref(model->going);
    FOR_EACH (const Node, bound, model->bounds)
        g_ptr_array_add(code->bounds, node_ref(bound));
    return code;
}

Code *code_ref(const Code *code) {
    return code ? g_rc_box_acquire((Code *)code) : NULL;
}

static void code_clear(void *data) {
    Code *code = data;
    source_unref(code->span.source);
    node_unref(code->node);
    node_unref(code->count);
    node_unref(code->most);
    node_unref(code->left);
    node_unref(code->going);
    node_unref(code->table);
    g_ptr_array_unref(code->body);
    g_ptr_array_unref(code->otherwise);
    g_ptr_array_unref(code->bounds);
}

void code_unref(Code *code) {
    if (code)
        g_rc_box_release_full(code, code_clear);
}

GPtrArray *code_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)code_unref);
}

static void flatten_one(Code *code, GPtrArray *all) {
    g_ptr_array_add(all, code);
    codes_flatten(code->body, all);
    codes_flatten(code->otherwise, all);
}

void codes_flatten(const GPtrArray *block, GPtrArray *all) {
    FOR_EACH (Code, code, block)
        flatten_one(code, all);
}

int codes_assigning(const GPtrArray *block, const char *name) {
    int count = 0;
    FOR_EACH (const Code, code, block) {
        for (int i = 0; code->kind == CODE_ASSIGN && i < code->node->count / 2; i++)
            count += node_is_name(code->node->children[i], name);
        count += codes_assigning(code->body, name) + codes_assigning(code->otherwise, name);
    }
    return count;
}

Tree *tree_new(void) {
    Tree *tree = g_new(Tree, 1);
    *tree = (Tree){code_array_new(), code_array_new(), NULL, false};
    return tree;
}

Tree *tree_copy(const Tree *tree) {
    Tree *copy = tree_new();
    FOR_EACH (const Code, code, tree->before)
        g_ptr_array_add(copy->before, code_ref(code));
    FOR_EACH (const Code, code, tree->after)
        g_ptr_array_add(copy->after, code_ref(code));
    copy->main = code_ref(tree->main);
    copy->sized = tree->sized;
    return copy;
}

static void add_unobserved(GPtrArray *to, const GPtrArray *from);

static Code *unobserved(const Code *code) {
    Code *copy = code_like(code);
    add_unobserved(copy->body, code->body);
    add_unobserved(copy->otherwise, code->otherwise);
    return copy;
}

static void add_unobserved(GPtrArray *to, const GPtrArray *from) {
    FOR_EACH (const Code, code, from)
        if (code->kind != CODE_OBSERVE)
            g_ptr_array_add(to, unobserved(code));
}

Tree *tree_without_observations(const Tree *tree) {
    Tree *copy = tree_new();
    add_unobserved(copy->before, tree->before);
    add_unobserved(copy->after, tree->after);
    copy->main = tree->main ? unobserved(tree->main) : NULL;
    copy->sized = tree->sized;
    return copy;
}

void tree_free(Tree *tree) {
    if (!tree)
        return;
    g_ptr_array_unref(tree->before);
    g_ptr_array_unref(tree->after);
    code_unref(tree->main);
    g_free(tree);
}

GPtrArray *tree_flatten(const Tree *tree) {
    GPtrArray *all = g_ptr_array_new();
    codes_flatten(tree->before, all);
    if (tree->main)
        flatten_one(tree->main, all);
    codes_flatten(tree->after, all);
    return all;
}

bool name_is_hidden(const char *name) {
    return g_str_has_suffix(name, "'");
}

static bool is_among(const char *const *names, const Node *call) {
    for (; *names; names++)
        if (node_is_call(call, *names))
            return true;
    return false;
}

bool call_is_function(const Node *call, const GPtrArray *declarations) {
    static const char *const RESERVED[] = {"sqrt",   "exp",    "log", "sin", "cos",
                                           "atan",   "acos",   "erf", "abs", "factorial",
                                           "rising", "choose", NULL};
    static const char *const YIELDING[] = {"floor", "ceil",     "mod",  "min", "max",
                                           "int",   "harmonic", "zeta", NULL};
    return call->infix || is_among(RESERVED, call) ||
           (is_among(YIELDING, call) && !find_distribution(declarations, call->name, call->count));
}

bool node_draws(const Node *node, const GPtrArray *declarations) {
    if (node->kind == NODE_CHOICE ||
        (node->kind == NODE_CALL && !call_is_function(node, declarations)))
        return true;
    for (int i = 0; i < node->count; i++)
        if (node_draws(node->children[i], declarations))
            return true;
    return false;
}
