#include "model/names.h"

#include <string.h>

#include "base/each.h"

GHashTable *named_types(const Loop *loop) {
    GHashTable *types = g_hash_table_new(g_str_hash, g_str_equal);
    FOR_EACH (const Line, line, loop->listing.types)
        if (node_is_call(line->node, "Named"))
            g_hash_table_insert(types, line->node->given->name, line->node);
    return types;
}

const Node *named_type(GHashTable *types, const Node *node) {
    return node->kind == NODE_NAME ? g_hash_table_lookup(types, node->name) : NULL;
}

/* `true` and `false` are numbers that keep their spelling. */
static bool is_word(const Node *node) {
    return node->kind == NODE_NAME || (node->kind == NODE_NUMBER && node->name);
}

static char *unquoted(const char *word) {
    return *word == '"' ? g_strndup(word + 1, strlen(word) - 2) : g_strdup(word);
}

/* -1 if it names no value. Only `true` and `false` may differ in case. */
static int value_number(const Node *type, const Node *word) {
    g_autofree char *wanted = is_word(word) ? unquoted(word->name) : NULL;
    int found = -1;
    for (int i = 0; wanted && i < type->count; i++) {
        g_autofree char *own = unquoted(type->children[i]->name);
        if (g_str_equal(own, wanted))
            return i;
        if (word->kind == NODE_NUMBER && !g_ascii_strcasecmp(own, wanted))
            found = i;
    }
    return found;
}

/* The type of the variable whose value the child is, where `expected` is that of the node. */
static const Node *type_of_child(GHashTable *types, const Node *node, int i, const Node *expected) {
    if (node->kind == NODE_COMPARE) {
        const Node *left = named_type(types, node->children[0]);
        return i || left ? (i ? left : NULL) : named_type(types, node->children[1]);
    }
    if (node->kind == NODE_ASSIGN && i >= node->count / 2)
        return named_type(types, node->children[i - node->count / 2]);
    bool is_value = node->kind == NODE_CHOICE ? i % 2 == 0 : node->kind == NODE_CONDITIONAL && i;
    return is_value ? expected : NULL;
}

static Node *copy_of(const Node *node) {
    Node *copy = node_at(node_new(node->kind, node->name), node->span);
    copy->infix = node->infix;
    copy->given = node->given ? node_ref(node->given) : NULL;
    for (int i = 0; i < node->count; i++)
        node_append(copy, node_ref(node->children[i]));
    return copy;
}

/* NULL if nothing changes, so that what a tree shares stays shared. */
static Node *resolved(GHashTable *types, const Node *node, const Node *expected) {
    int number = expected ? value_number(expected, node) : -1;
    if (number >= 0)
        return node_at(node_integer(number), node->span);
    Node *copy = NULL;
    for (int i = node->given ? -1 : 0; i < node->count; i++) {
        Node *part =
            i < 0 ? resolved(types, node->given, NULL)
                  : resolved(types, node->children[i], type_of_child(types, node, i, expected));
        if (!part)
            continue;
        copy = copy ? copy : copy_of(node);
        Node **place = i < 0 ? &copy->given : &copy->children[i];
        node_unref(*place);
        *place = part;
    }
    return copy;
}

Node *resolve_value_names(GHashTable *types, const Node *node) {
    Node *changed = g_hash_table_size(types) ? resolved(types, node, NULL) : NULL;
    return changed ? changed : node_ref(node);
}

static bool hint_values(const Node *type, Error **error) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (int i = 0; i < type->count; i++)
        g_string_append_printf(list, "%s%s", i ? ", " : "", type->children[i]->name);
    return error_hint(error, "the values of %s are %s", type->given->name, list->str);
}

bool expect_known_values(const Program *program, const Node *condition, Error **error) {
    const Node *type = named_type(program->named, condition);
    if (type) {
        fail(error, condition->span, "compare %s with one of its values, as in %s == %s",
             condition->name, condition->name, type->children[0]->name);
        return hint_values(type, error);
    }
    for (int i = 0; condition->kind == NODE_COMPARE && i < 2; i++) {
        const Node *word = condition->children[i];
        type = type_of_child(program->named, condition, i, NULL);
        if (type && is_word(word) && value_number(type, word) < 0 &&
            !program_variable(program, word->name) && !program_has_constant(program, word->name)) {
            fail(error, word->span, "%s is not a value of %s", word->name, type->given->name);
            return hint_values(type, error);
        }
    }
    return true;
}
