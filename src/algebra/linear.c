/* Fourier and Motzkin's elimination, with each monomial taken for a free unknown. */
#include "algebra/linear.h"

enum { MOST_UNKNOWNS = 24, MOST_ROWS = 300 };

/* entries[0] + the sum of entries[i] * unknown i is positive, or not negative. */
typedef struct {
    fmpz entries[MOST_UNKNOWNS + 1];
    bool strict;
} Row;

#define row_at(rows, i) (&g_array_index((rows), Row, (i)))

static void row_clear(void *row) {
    _fmpz_vec_zero(((Row *)row)->entries, MOST_UNKNOWNS + 1);
}

static GArray *rows_new(void) {
    GArray *rows = g_array_new(false, true, sizeof(Row));
    g_array_set_clear_func(rows, row_clear);
    return rows;
}

static Row *add_row(GArray *rows, bool strict) {
    g_array_set_size(rows, rows->len + 1);
    row_at(rows, rows->len - 1)->strict = strict;
    return row_at(rows, rows->len - 1);
}

/* Adds that sign * polynomial is positive, or not negative; unless it has too many monomials. */
static bool add_inequality(GArray *rows, GArray *unknowns, const Scalar *polynomial, slong sign,
                           bool strict) {
    if (scalar_term_count(polynomial) > MOST_UNKNOWNS || !scalar_is_polynomial(polynomial))
        return false;
    g_auto(Scalar) monomial = SCALAR(0);
    g_auto(Rational) coefficient = RATIONAL(0);
    scalar_numerator(&monomial, polynomial);
    g_autoptr(GArray) terms = scalar_summands(&monomial);
    Row *row = add_row(rows, strict);
    for (guint t = 0; t < terms->len; t++) {
        scalar_content(&coefficient, &monomial, scalar_at(terms, t));
        guint column = 0;
        while (column < unknowns->len && !scalar_equal(scalar_at(unknowns, column), &monomial))
            column++;
        if (column > MOST_UNKNOWNS) {
            g_array_set_size(rows, rows->len - 1);
            return false;
        }
        if (column == unknowns->len)
            scalar_array_add(unknowns, &monomial);
        fmpz_mul_si(&row->entries[column], fmpq_numref(&coefficient), sign);
    }
    return true;
}

/* The unknown that pairs the fewest rows, or 0 if none is left. */
static int cheapest_unknown(const GArray *rows) {
    int best = 0;
    guint least = G_MAXUINT;
    for (int column = 1; column <= MOST_UNKNOWNS; column++) {
        guint counts[3] = {0};
        for (guint i = 0; i < rows->len; i++)
            counts[fmpz_sgn(&row_at(rows, i)->entries[column]) + 1]++;
        if (counts[1] < rows->len && counts[0] * counts[2] < least) {
            least = counts[0] * counts[2];
            best = column;
        }
    }
    return best;
}

/* Rows beyond the limit are dropped, which only loses knowledge. */
static GArray *eliminate(const GArray *rows, int column) {
    GArray *next = rows_new();
    g_auto(Integer) weight = 0;
    for (guint i = 0; i < rows->len; i++) {
        const Row *a = row_at(rows, i);
        int sign = fmpz_sgn(&a->entries[column]);
        if (!sign)
            _fmpz_vec_set(add_row(next, a->strict)->entries, a->entries, MOST_UNKNOWNS + 1);
        for (guint j = 0; sign > 0 && j < rows->len && next->len < MOST_ROWS; j++) {
            const Row *b = row_at(rows, j);
            if (fmpz_sgn(&b->entries[column]) >= 0)
                continue;
            fmpz *sum = add_row(next, a->strict || b->strict)->entries;
            fmpz_neg(&weight, &b->entries[column]);
            _fmpz_vec_scalar_mul_fmpz(sum, a->entries, MOST_UNKNOWNS + 1, &weight);
            _fmpz_vec_scalar_addmul_fmpz(sum, b->entries, MOST_UNKNOWNS + 1, &a->entries[column]);
        }
    }
    return next;
}

static bool is_feasible(const GArray *rows) {
    int column = cheapest_unknown(rows);
    if (column) {
        g_autoptr(GArray) next = eliminate(rows, column);
        return is_feasible(next);
    }
    for (guint i = 0; i < rows->len; i++)
        if (fmpz_sgn(&row_at(rows, i)->entries[0]) < row_at(rows, i)->strict)
            return false;
    return true;
}

static bool add_condition(GArray *rows, GArray *unknowns, const Scalar *value, Signs signs) {
    bool added = true;
    for (slong side = -1; side <= 1; side += 2)
        if (!(signs & (side < 0 ? SIGN_POSITIVE : SIGN_NEGATIVE)))
            added &= add_inequality(rows, unknowns, value, side, !(signs & SIGN_ZERO));
    return added;
}

Signs linear_signs(const Scalar *polynomial, const Conditions *facts) {
    g_autoptr(GArray) rows = rows_new(), unknowns = scalar_array_new(0);
    scalar_array_add(unknowns, &SCALAR(1));
    if (!add_inequality(rows, unknowns, polynomial, 1, true))
        return SIGN_ANY;
    g_array_set_size(rows, 0);
    for (guint i = 0; i < facts->len; i++)
        add_condition(rows, unknowns, &condition_at(facts, i)->value,
                      condition_at(facts, i)->signs);
    guint known = rows->len;
    Signs possible = 0;
    for (Signs sign = SIGN_NEGATIVE; sign <= SIGN_POSITIVE; sign <<= 1) {
        add_condition(rows, unknowns, polynomial, sign);
        possible |= is_feasible(rows) ? sign : 0;
        g_array_set_size(rows, known);
    }
    return possible;
}
