/* The monomials that a closure has met, each once and in the order in which they are taken. The
 * solver runs through it at once, and `step` one at a time. */
#pragma once

#include "algebra/poly.h"

typedef struct {
    const Monomial *monomial;
    int position; /* in the body; at another, the same monomial is another item */
    int parent;   /* the item that needs it, or -1 */
} WorkItem;

typedef struct {
    GArray *items;
    GHashTable *indices; /* for each position in use, from a monomial to its index + 1 */
} Worklist;

#define worklist_at(list, i) (&g_array_index((list)->items, WorkItem, (i)))

void worklist_open(Worklist *list);
void worklist_close(Worklist *list);
int worklist_length(const Worklist *list);
/* The index of the item, which is appended if it is new. */
int worklist_include(Worklist *list, WorkItem item);
void worklist_truncate(Worklist *list, int length);
