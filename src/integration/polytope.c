/* By Motzkin's theorem, a*x + b > 0 has no solution if and only if weights y >= 0 with the sum 1
 * give y*a = 0 and y*b <= 0. The first phase of the simplex method looks for them. */
#include "integration/polytope.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "base/each.h"
#include "integration/forms.h"

/* The rows before those of the unknowns. The last column holds the right sides. */
enum { ROW_COST, ROW_TOTAL, ROW_OFFSET, ROW_UNKNOWNS };

/* An unknown is a variable, or else a product of constants. */
typedef struct {
    int columns;
    GArray *cells;
    GPtrArray *variables;
    GArray *products; /* of Scalar, beside the variables */
} Tableau;

static void tableau_clear(Tableau *tableau) {
    g_array_unref(tableau->cells);
    g_ptr_array_unref(tableau->variables);
    g_array_unref(tableau->products);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tableau, tableau_clear)

#define cell(tableau, row, column)                                                                 \
    scalar_at((tableau)->cells, (row) * (tableau)->columns + (column))

static int row_count(const Tableau *tableau) {
    return ROW_UNKNOWNS + (int)tableau->variables->len;
}

static bool is_usable(const Poly *p) {
    FOR_TERMS (term, p)
        if (term->monomial && !scalar_is_numeric(&term->coefficient))
            return false;
    return !poly_is_constant(p) && poly_is_linear(p);
}

static int row_of(Tableau *tableau, const Monomial *variable, const Scalar *product) {
    FOR_EACH (const Monomial, known, tableau->variables)
        if (known == variable && scalar_equal(scalar_at(tableau->products, known_index), product))
            return ROW_UNKNOWNS + (int)known_index;
    g_ptr_array_add(tableau->variables, (void *)variable);
    scalar_array_add(tableau->products, product);
    for (int column = 0; column < tableau->columns; column++)
        scalar_array_add(tableau->cells, &SCALAR(0));
    return row_count(tableau) - 1;
}

static void add_offset(Tableau *tableau, int column, const Scalar *offset) {
    if (scalar_is_numeric(offset)) {
        scalar_set(cell(tableau, ROW_OFFSET, column), offset);
        return;
    }
    g_autoptr(GArray) summands = scalar_summands(offset);
    g_auto(Scalar) product = SCALAR(0);
    for (guint i = 0; i < summands->len; i++) {
        g_auto(Scalar) part = scalar_copy(scalar_at(summands, i));
        int row = ROW_OFFSET;
        if (!scalar_is_numeric(&part)) {
            scalar_clear(&part);
            scalar_content(&part.rational, &product, scalar_at(summands, i));
            row = row_of(tableau, NULL, &product);
        }
        scalar_add(cell(tableau, row, column), cell(tableau, row, column), &part);
    }
}

static void add_column(Tableau *tableau, int column, const Poly *p) {
    scalar_set(cell(tableau, ROW_TOTAL, column), &SCALAR(1));
    add_offset(tableau, column, poly_constant_term(p));
    FOR_TERMS (term, p)
        if (term->monomial) {
            int row = row_of(tableau, term->monomial, &SCALAR(1));
            scalar_set(cell(tableau, row, column), &term->coefficient);
        }
}

static Signs signs_of(const Scalar *s) {
    if (!scalar_is_rational(s))
        return scalar_numeric_signs(s);
    int sign = fmpq_sgn(&s->rational);
    return sign > 0 ? SIGN_POSITIVE : sign ? SIGN_NEGATIVE : SIGN_ZERO;
}

static void pivot(Tableau *tableau, int row, int column) {
    g_auto(Scalar) factor = scalar_copy(cell(tableau, row, column));
    for (int j = 0; j < tableau->columns; j++)
        if (!scalar_is_zero(cell(tableau, row, j)))
            scalar_div(cell(tableau, row, j), cell(tableau, row, j), &factor);
    for (int i = 0; i < row_count(tableau); i++) {
        scalar_set(&factor, cell(tableau, i, column));
        for (int j = 0; i != row && !scalar_is_zero(&factor) && j < tableau->columns; j++)
            if (!scalar_is_zero(cell(tableau, row, j)))
                scalar_submul(cell(tableau, i, j), &factor, cell(tableau, row, j));
    }
}

/* By Bland's rule, so that it cannot cycle. 0 if a sign is undecided. */
static int leaving_row(Tableau *tableau, int column, const int *basis) {
    g_auto(Scalar) least = SCALAR(0), ratio = SCALAR(0), gap = SCALAR(0);
    int best = 0;
    for (int row = ROW_TOTAL; row < row_count(tableau); row++) {
        Signs signs = signs_of(cell(tableau, row, column));
        if (signs == SIGN_ANY)
            return 0;
        if (signs != SIGN_POSITIVE)
            continue;
        scalar_div(&ratio, cell(tableau, row, tableau->columns - 1), cell(tableau, row, column));
        scalar_sub(&gap, &ratio, &least);
        signs = best ? signs_of(&gap) : SIGN_NEGATIVE;
        if (signs == SIGN_ANY)
            return 0;
        if (signs == SIGN_NEGATIVE || (signs == SIGN_ZERO && basis[row] < basis[best])) {
            best = row;
            scalar_set(&least, &ratio);
        }
    }
    return best;
}

/* Each row starts with an artificial variable, and the cost is their sum. */
static bool has_weights(Tableau *tableau) {
    int last = tableau->columns - 1;
    g_autofree int *basis = g_new0(int, row_count(tableau));
    for (int row = ROW_TOTAL; row < row_count(tableau); row++) {
        basis[row] = -row;
        for (int j = 0; j <= last; j++)
            scalar_add(cell(tableau, ROW_COST, j), cell(tableau, ROW_COST, j),
                       cell(tableau, row, j));
    }
    while (!scalar_is_zero(cell(tableau, ROW_COST, last))) {
        int column = 0;
        while (column < last && signs_of(cell(tableau, ROW_COST, column)) != SIGN_POSITIVE)
            column++;
        int row = column < last ? leaving_row(tableau, column, basis) : 0;
        if (!row)
            return false;
        pivot(tableau, row, column);
        basis[row] = column;
    }
    return true;
}

static bool is_opposed(const Term *term, const GPtrArray *system) {
    Signs own = signs_of(&term->coefficient);
    FOR_EACH (const Poly, other, system)
        FOR_TERMS (rival, other)
            if (rival->monomial == term->monomial &&
                !(signs_of(&rival->coefficient) == own && own != SIGN_ANY))
                return true;
    return false;
}

/* An inequality is easy if one of its variables can move to meet it and harm no other. */
static bool drop_an_easy_one(GPtrArray *system) {
    FOR_EACH (const Poly, p, system)
        FOR_TERMS (term, p)
            if (term->monomial && !is_opposed(term, system)) {
                g_ptr_array_remove_index_fast(system, p_index);
                return true;
            }
    return false;
}

bool region_excludes(const Monomial *region, const Poly *positive) {
    g_autoptr(GPtrArray) system = g_ptr_array_new();
    FOR_POWERS (power, region)
        if (is_usable(&power->atom->argument))
            g_ptr_array_add(system, (void *)&power->atom->argument);
    if (positive && !is_usable(positive))
        return false;
    if (positive)
        g_ptr_array_add(system, (void *)positive);
    while (drop_an_easy_one(system))
        continue;
    if (!system->len)
        return false;
    int columns = (int)system->len + 2;
    g_auto(Tableau) tableau = {columns, scalar_array_new(ROW_UNKNOWNS * (guint)columns),
                               g_ptr_array_new(), scalar_array_new(0)};
    FOR_EACH (const Poly, p, system)
        add_column(&tableau, (int)p_index, p);
    scalar_set(cell(&tableau, ROW_OFFSET, columns - 2), &SCALAR(1));
    scalar_set(cell(&tableau, ROW_TOTAL, columns - 1), &SCALAR(1));
    return has_weights(&tableau);
}

/* A region is open, so a linear function that is nowhere negative in it is nowhere zero. */
bool region_implies(const Monomial *region, const Poly *p) {
    g_auto(Poly) opposite = poly_times(p, &SCALAR(-1));
    return region_excludes(region, &opposite);
}
