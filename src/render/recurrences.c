#include "render/recurrences.h"

#include "base/each.h"
#include "base/graph.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "render/text.h"

enum { LONGEST_EDGE_LABEL = 40 };

bool trees_look_alike(const Node *a, const Node *b) {
    g_autofree char *first = node_text(a), *second = node_text(b);
    return g_str_equal(first, second);
}

Node *mean_tree(Node *inside) {
    return node_of(NODE_BRACKET, "E", inside, NULL);
}

static Node *moment_at(const Monomial *m, Node *index) {
    return node_of(NODE_INDEXED, NULL, mean_tree(monomial_tree(m)), index);
}

Node *next_moment_tree(const Monomial *m) {
    return moment_at(m, node_of(NODE_SUM, NULL, node_name("n"), node_integer(1)));
}

Node *recurrence_tree(const Poly *p) {
    g_autoptr(Node) counter = node_name("n");
    return expectation_tree(p, counter);
}

static void recurrence_free(void *data) {
    poly_clear(&((Recurrence *)data)->right);
    g_free(data);
}

static int compare_blocks(const void *a, const void *b) {
    return (*(const Recurrence *const *)a)->block - (*(const Recurrence *const *)b)->block;
}

GPtrArray *system_recurrences(const System *system) {
    g_autofree int *blocks = g_new(int, system->states);
    graph_components((Graph){system->states, system->first, system->targets}, blocks);
    GPtrArray *recurrences = g_ptr_array_new_with_free_func(recurrence_free);
    for (int row = 0; row < system->states; row++) {
        if (!system->e_variables[row])
            continue;
        Recurrence recurrence = {system->e_variables[row], POLY_ZERO,
                                 scalar_at(system->initial, row), blocks[row]};
        for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
            poly_push(&recurrence.right, system->e_variables[system->targets[edge]],
                      system_coefficient(system, edge));
        poly_settle(&recurrence.right);
        g_ptr_array_add(recurrences, g_memdup2(&recurrence, sizeof recurrence));
    }
    g_ptr_array_sort(recurrences, compare_blocks);
    return recurrences;
}

static guint block_size(const GPtrArray *recurrences, guint first) {
    guint end = first;
    while (end < recurrences->len &&
           !compare_blocks(&recurrences->pdata[first], &recurrences->pdata[end]))
        end++;
    return end - first;
}

void result_recurrences(Result *result, const GPtrArray *recurrences, GHashTable *cached) {
    guint block_end = 0;
    int indent = 0;
    FOR_EACH (const Recurrence, recurrence, recurrences) {
        if (recurrence_index == block_end) {
            guint size = block_size(recurrences, recurrence_index);
            block_end += size;
            indent = size > 1 ? 2 : 0;
            if (size > 1)
                result_say(result, "These %u are solved together:", size);
        }
        const Monomial *m = recurrence->e_variable;
        result_say(result, "%T = %T,    %T = %S%s", next_moment_tree(m),
                   recurrence_tree(&recurrence->right), moment_at(m, node_integer(0)),
                   recurrence->initial,
                   cached && g_hash_table_contains(cached, m) ? "    (cached)" : "")
            ->margin = indent;
    }
}

Datum *recurrence_fields(const Monomial *m, const Poly *right) {
    Datum *fields = datum_record();
    datum_set(fields, "moment", datum_phrase("%T", mean_tree(monomial_tree(m))));
    datum_set(fields, "next", datum_phrase("%T", recurrence_tree(right)));
    return fields;
}

void result_where(Result *result, const Conditions *where) {
    g_autoptr(GPtrArray) trees = node_array_new();
    for (guint i = 0; where && i < where->len; i++)
        g_ptr_array_add(trees, condition_tree(condition_at(where, i)));
    if (trees->len)
        result_detail(result, "where %L", trees);
    result_set(result, "where", datum_formulas(trees));
}

/* Takes over the tree. */
static void append_label(GString *out, Node *label, int most) {
    g_autoptr(Node) tree = label;
    g_autofree char *whole = node_text(tree), *text = text_abridged(whole, most);
    g_string_append(out, " [label=\"");
    for (const char *at = text; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(out, '\\');
        g_string_append_c(out, *at);
    }
    g_string_append(out, "\"];\n");
}

char *recurrences_graph(const GPtrArray *recurrences) {
    GString *out = g_string_new("digraph moments {\n    rankdir=LR;\n    node [shape=box];\n");
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    FOR_EACH (const Recurrence, recurrence, recurrences) {
        g_hash_table_insert(numbers, (void *)recurrence->e_variable,
                            GUINT_TO_POINTER(recurrence_index));
        g_string_append_printf(out, "    m%u", recurrence_index);
        append_label(out, mean_tree(monomial_tree(recurrence->e_variable)), G_MAXINT);
    }
    FOR_EACH (const Recurrence, recurrence, recurrences)
        FOR_TERMS (term, &recurrence->right) {
            if (!term->monomial)
                continue;
            g_string_append_printf(out, "    m%u -> m%u",
                                   GPOINTER_TO_UINT(g_hash_table_lookup(numbers, term->monomial)),
                                   recurrence_index);
            append_label(out, scalar_tree(&term->coefficient), LONGEST_EDGE_LABEL);
        }
    g_string_append(out, "}\n");
    return g_string_free(out, false);
}
