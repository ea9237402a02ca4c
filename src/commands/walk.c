#include "commands/walk.h"

#include "base/each.h"

/* Those that are written first, which have the highest degree, are taken first. */
static int compare_degrees(const void *a, const void *b) {
    return monomial_degree(*(const Monomial *const *)b) -
           monomial_degree(*(const Monomial *const *)a);
}

static void add_monomials(Walk *walk, const Poly *p) {
    g_autoptr(GPtrArray) monomials = g_ptr_array_new();
    FOR_TERMS (term, p)
        if (term->monomial)
            g_ptr_array_add(monomials, (void *)term->monomial);
    g_ptr_array_sort(monomials, compare_degrees);
    FOR_EACH (const Monomial, m, monomials)
        worklist_include(&walk->worklist, (WorkItem){m, 0, -1});
}

Walk *walk_new(Poly start, GPtrArray *with) {
    Walk *walk = g_new(Walk, 1);
    *walk = (Walk){start, with ? g_ptr_array_ref(with) : NULL,
                   .positions = g_array_new(false, false, sizeof(Position))};
    worklist_open(&walk->worklist);
    add_monomials(walk, &walk->start);
    walk_advance(walk, (Position){0}, NULL);
    return walk;
}

void walk_free(Walk *walk) {
    if (!walk)
        return;
    poly_clear(&walk->start);
    g_clear_pointer(&walk->with, g_ptr_array_unref);
    worklist_close(&walk->worklist);
    g_array_unref(walk->positions);
    g_free(walk);
}

Position walk_position(const Walk *walk) {
    return g_array_index(walk->positions, Position, walk->positions->len - 1);
}

bool walk_is_closed(const Walk *walk) {
    Position position = walk_position(walk);
    return position.finished && position.monomial + 1 == walk->worklist.items->len;
}

void walk_advance(Walk *walk, Position next, const Poly *recurrence) {
    if (next.finished)
        add_monomials(walk, recurrence);
    next.known = walk->worklist.items->len;
    g_array_append_val(walk->positions, next);
}

void walk_go_back(Walk *walk, guint positions) {
    g_array_set_size(walk->positions, positions);
    worklist_truncate(&walk->worklist, (int)walk_position(walk).known);
}
