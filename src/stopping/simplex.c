/* The first phase of the simplex method, with Bland's rule against cycling. The artificial
 * variables have no columns, since none that has left the basis needs to enter it again. */
#include "stopping/simplex.h"

static void pivot(fmpq_mat_t tableau, slong row, slong column) {
    slong width = fmpq_mat_ncols(tableau);
    g_auto(Rational) factor = RATIONAL(0);
    fmpq_inv(&factor, fmpq_mat_entry(tableau, row, column));
    for (slong j = 0; j < width; j++)
        if (!fmpq_is_zero(fmpq_mat_entry(tableau, row, j)))
            fmpq_mul(fmpq_mat_entry(tableau, row, j), fmpq_mat_entry(tableau, row, j), &factor);
    for (slong i = 0; i < fmpq_mat_nrows(tableau); i++) {
        fmpq_set(&factor, fmpq_mat_entry(tableau, i, column));
        for (slong j = 0; i != row && !fmpq_is_zero(&factor) && j < width; j++)
            if (!fmpq_is_zero(fmpq_mat_entry(tableau, row, j)))
                fmpq_submul(fmpq_mat_entry(tableau, i, j), &factor,
                            fmpq_mat_entry(tableau, row, j));
    }
}

static slong leaving_row(const fmpq_mat_t tableau, slong column, const slong *basis) {
    slong best = -1, last = fmpq_mat_ncols(tableau) - 1;
    g_auto(Rational) ratio = RATIONAL(0), least = RATIONAL(0);
    for (slong i = 0; i < fmpq_mat_nrows(tableau) - 1; i++) {
        if (fmpq_sgn(fmpq_mat_entry(tableau, i, column)) <= 0)
            continue;
        fmpq_div(&ratio, fmpq_mat_entry(tableau, i, last), fmpq_mat_entry(tableau, i, column));
        int order = best < 0 ? -1 : fmpq_cmp(&ratio, &least);
        if (order < 0 || (order == 0 && basis[i] < basis[best])) {
            best = i;
            fmpq_swap(&least, &ratio);
        }
    }
    return best;
}

bool simplex_is_feasible(fmpq_mat_t tableau) {
    slong rows = fmpq_mat_nrows(tableau) - 1, last = fmpq_mat_ncols(tableau) - 1;
    g_autofree slong *basis = g_new0(slong, rows + 1);
    for (slong i = 0; i < rows; i++) {
        basis[i] = i - rows;
        for (slong j = 0; j <= last; j++)
            if (!fmpq_is_zero(fmpq_mat_entry(tableau, i, j)))
                fmpq_add(fmpq_mat_entry(tableau, rows, j), fmpq_mat_entry(tableau, rows, j),
                         fmpq_mat_entry(tableau, i, j));
    }
    while (!fmpq_is_zero(fmpq_mat_entry(tableau, rows, last))) {
        slong column = 0;
        while (column < last && fmpq_sgn(fmpq_mat_entry(tableau, rows, column)) <= 0)
            column++;
        if (column == last)
            return false;
        slong row = leaving_row(tableau, column, basis);
        g_assert(row >= 0);
        pivot(tableau, row, column);
        basis[row] = column;
    }
    return true;
}
