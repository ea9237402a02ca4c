#include "render/recurrences.h"

#include "base/each.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "render/text.h"

enum { LONGEST_EDGE_LABEL = 40 };

bool trees_look_alike(const Node *a, const Node *b) {
    g_autofree char *first = node_text(a), *second = node_text(b);
    return g_str_equal(first, second);
}

static guint block_size(const GPtrArray *recurrences, guint first) {
    guint end = first;
    int block = ((const Recurrence *)recurrences->pdata[first])->block;
    while (end < recurrences->len && ((const Recurrence *)recurrences->pdata[end])->block == block)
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
        g_autoptr(Phrase) line = recurrence_phrase(recurrence);
        bool reused = cached && g_hash_table_contains(cached, recurrence->e_variable);
        result_say(result, reused ? "%P    (cached)" : "%P", line)->margin = indent;
    }
}

Datum *recurrence_fields(const Monomial *m, const Poly *right) {
    Datum *fields = datum_record();
    datum_set(fields, "moment", datum_phrase("%T", mean_tree(monomial_tree(m))));
    datum_set(fields, "next", datum_phrase("%T", recurrence_tree(right)));
    return fields;
}

void result_where(Result *result, const Conditions *where) {
    g_autoptr(Conditions) facts = conditions_new();
    g_autoptr(GPtrArray) trees = where ? where_trees(where, facts) : node_array_new();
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
