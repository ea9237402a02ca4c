#include "stopping/farkas.h"

#include "stopping/simplex.h"

enum { LARGEST_TABLEAU = 40000 };

static void inequality_clear(void *inequality) {
    poly_clear(&((Inequality *)inequality)->value);
}

Inequalities *inequalities_new(void) {
    Inequalities *inequalities = g_array_new(false, false, sizeof(Inequality));
    g_array_set_clear_func(inequalities, inequality_clear);
    return inequalities;
}

void inequalities_add(Inequalities *inequalities, Poly value, bool counts) {
    g_array_append_vals(inequalities, &(Inequality){value, counts}, 1);
}

typedef struct {
    const Inequalities *inequalities;
    GHashTable *rows; /* from a monomial to 1 + its row; a spared one has 0 */
    guint row_count;
    bool *useless;
} Sum;

static guint row_of(const Sum *sum, const Monomial *m) {
    return GPOINTER_TO_UINT(g_hash_table_lookup(sum->rows, m));
}

static bool is_spared(const Monomial *m, AtomTest spared, const void *data) {
    FOR_POWERS (power, m)
        if (spared && !spared(power->atom, data))
            return false;
    return spared;
}

static void number_rows(Sum *sum, AtomTest spared, const void *data) {
    g_hash_table_remove_all(sum->rows);
    sum->row_count = 0;
    for (guint j = 0; j < sum->inequalities->len; j++)
        FOR_TERMS (term, &inequality_at(sum->inequalities, j)->value)
            if (!sum->useless[j] && !row_of(sum, term->monomial) &&
                !is_spared(term->monomial, spared, data))
                g_hash_table_insert(sum->rows, (void *)term->monomial,
                                    GUINT_TO_POINTER(++sum->row_count));
}

/* A term that always has the same sign cannot cancel. Returns whether anything was dropped. */
static bool drop_useless(Sum *sum) {
    g_autofree unsigned *seen = g_new0(unsigned, sum->row_count + 1);
    seen[0] = 3;
    bool dropped = false;
    for (guint j = 0; j < sum->inequalities->len; j++)
        FOR_TERMS (term, &inequality_at(sum->inequalities, j)->value)
            if (!sum->useless[j])
                seen[row_of(sum, term->monomial)] |=
                    fmpq_sgn(&term->coefficient.rational) > 0 ? 1 : 2;
    for (guint j = 0; j < sum->inequalities->len; j++)
        FOR_TERMS (term, &inequality_at(sum->inequalities, j)->value)
            if (!sum->useless[j] && seen[row_of(sum, term->monomial)] != 3)
                sum->useless[j] = dropped = true;
    return dropped;
}

/* Row 0 says that the weights of those that count sum to 1. */
static bool solve(const Sum *sum, slong columns) {
    fmpq_mat_t tableau;
    fmpq_mat_init(tableau, sum->row_count + 2, columns + 1);
    fmpq_one(fmpq_mat_entry(tableau, 0, columns));
    slong column = 0;
    for (guint j = 0; j < sum->inequalities->len; j++) {
        const Inequality *inequality = inequality_at(sum->inequalities, j);
        if (sum->useless[j])
            continue;
        fmpq_set_si(fmpq_mat_entry(tableau, 0, column), inequality->counts, 1);
        FOR_TERMS (term, &inequality->value)
            if (row_of(sum, term->monomial))
                fmpq_set(fmpq_mat_entry(tableau, row_of(sum, term->monomial), column),
                         &term->coefficient.rational);
        column++;
    }
    bool feasible = simplex_is_feasible(tableau);
    fmpq_mat_clear(tableau);
    return feasible;
}

bool inequalities_cancel(const Inequalities *inequalities, AtomTest spared, const void *data) {
    g_autoptr(GHashTable) rows = g_hash_table_new(NULL, NULL);
    g_autofree bool *useless = g_new0(bool, inequalities->len + 1);
    Sum sum = {inequalities, rows, 0, useless};
    number_rows(&sum, spared, data);
    while (drop_useless(&sum))
        continue;
    number_rows(&sum, spared, data);
    slong columns = 0;
    bool any_counts = false;
    for (guint j = 0; j < inequalities->len; j++) {
        columns += !useless[j];
        any_counts |= !useless[j] && inequality_at(inequalities, j)->counts;
    }
    return any_counts && columns * sum.row_count <= LARGEST_TABLEAU && solve(&sum, columns);
}
