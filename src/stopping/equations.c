#include "stopping/equations.h"

#include "algebra/echelon.h"
#include "base/each.h"

Equations equations_open(int unknowns) {
    Equations equations = {g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref), 0};
    for (int i = 0; i <= unknowns; i++)
        g_ptr_array_add(equations.columns, vector_new());
    return equations;
}

void equations_close(Equations *equations) {
    g_ptr_array_unref(equations->columns);
}

GArray *equations_row(const Equations *equations) {
    return scalar_array_new(equations->columns->len);
}

void equations_add(Equations *equations, const GArray *row) {
    FOR_EACH (Vector, column, equations->columns)
        if (!scalar_is_zero(scalar_at(row, column_index)))
            vector_append(column, equations->row, scalar_at(row, column_index));
    equations->row++;
}

void equations_add_identity(Equations *equations, const GArray *polys) {
    g_autoptr(GHashTable) rows = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) ordered = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i < polys->len; i++)
        FOR_TERMS (term, poly_at(polys, i)) {
            if (!g_hash_table_contains(rows, term->monomial)) {
                g_ptr_array_add(ordered, equations_row(equations));
                g_hash_table_insert(rows, (void *)term->monomial, ordered->pdata[ordered->len - 1]);
            }
            scalar_set(scalar_at((GArray *)g_hash_table_lookup(rows, term->monomial), i),
                       &term->coefficient);
        }
    FOR_EACH (const GArray, row, ordered)
        equations_add(equations, row);
}

GArray *equations_solve(const Equations *equations) {
    guint unknowns = equations->columns->len - 1;
    g_autoptr(Echelon) span = echelon_new();
    g_autofree guint *members = g_new0(guint, unknowns + 1);
    for (guint i = 0; i < unknowns; i++) {
        members[echelon_rank(span)] = i;
        g_autoptr(Vector) dependence = echelon_add(span, equations->columns->pdata[i]);
        (void)dependence;
    }
    g_autoptr(Vector) combination = echelon_add(span, equations->columns->pdata[unknowns]);
    if (!combination)
        return NULL;
    GArray *solution = scalar_array_new(unknowns);
    FOR_COORDINATES(coordinate, combination)
    scalar_neg(scalar_at(solution, members[coordinate->index]), &coordinate->value);
    return solution;
}

static Scalar *entry(const GPtrArray *rows, guint i, guint j) {
    return scalar_at((GArray *)rows->pdata[i], j);
}

void matrix_determinant(Scalar *r, GPtrArray *rows) {
    g_auto(Scalar) factor = SCALAR(0);
    scalar_set_si(r, 1, 1);
    for (guint k = 0; k < rows->len && !scalar_is_zero(r); k++) {
        guint pivot = k;
        while (pivot + 1 < rows->len && scalar_is_zero(entry(rows, pivot, k)))
            pivot++;
        void *row = rows->pdata[pivot];
        rows->pdata[pivot] = rows->pdata[k];
        rows->pdata[k] = row;
        scalar_mul(r, r, entry(rows, k, k));
        scalar_scale(r, r, pivot == k ? 1 : -1, 1);
        for (guint i = pivot + 1; i < rows->len; i++) {
            if (scalar_is_zero(entry(rows, i, k)))
                continue;
            scalar_div(&factor, entry(rows, i, k), entry(rows, k, k));
            for (guint j = k + 1; j < rows->len; j++)
                scalar_submul(entry(rows, i, j), &factor, entry(rows, k, j));
        }
    }
}
