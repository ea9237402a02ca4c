#include "moments/worklist.h"

void worklist_open(Worklist *list) {
    list->items = g_array_new(false, false, sizeof(WorkItem));
    list->indices = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);
}

void worklist_close(Worklist *list) {
    g_array_unref(list->items);
    g_hash_table_unref(list->indices);
}

static GHashTable *index_at(const Worklist *list, int position) {
    GHashTable *index = g_hash_table_lookup(list->indices, GINT_TO_POINTER(position));
    if (!index) {
        index = g_hash_table_new(NULL, NULL);
        g_hash_table_insert(list->indices, GINT_TO_POINTER(position), index);
    }
    return index;
}

int worklist_include(Worklist *list, WorkItem item) {
    GHashTable *index = index_at(list, item.position);
    int found = GPOINTER_TO_INT(g_hash_table_lookup(index, item.monomial));
    if (found)
        return found - 1;
    g_array_append_val(list->items, item);
    g_hash_table_insert(index, (void *)item.monomial, GINT_TO_POINTER(worklist_length(list)));
    return worklist_length(list) - 1;
}

void worklist_truncate(Worklist *list, int length) {
    for (int i = length; i < worklist_length(list); i++)
        g_hash_table_remove(index_at(list, worklist_at(list, i)->position),
                            worklist_at(list, i)->monomial);
    g_array_set_size(list->items, (guint)length);
}

int worklist_length(const Worklist *list) {
    return (int)list->items->len;
}
