#include "algebra/cells.h"

#include "algebra/elementary.h"

enum { HIGHEST_DEGREE = 8 };

#define root_at(cells, i) (&g_array_index((cells)->roots, qqbar_struct, (i)))

Cells cells_of(const Symbol *symbol) {
    GArray *roots = g_array_new(false, false, sizeof(qqbar_struct));
    g_array_set_clear_func(roots, (GDestroyNotify)qqbar_clear);
    return (Cells){symbol, roots};
}

void cells_clear(Cells *cells) {
    g_array_unref(cells->roots);
}

/* The numerator or the denominator. */
static void get_part(fmpz_poly_t r, const Scalar *s, const Symbol *symbol, bool below) {
    g_auto(Scalar) part = SCALAR(0);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    (below ? scalar_denominator : scalar_numerator)(&part, s);
    scalar_collect(&u, &part, symbol);
    fmpz_poly_zero(r);
    for (int k = u.length; k--;)
        fmpz_poly_set_coeff_fmpz(r, k, fmpq_numref(&u.coefficients[k].rational));
}

const Symbol *cells_symbol(const Scalar *s) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    const Symbol *symbol = symbols->len == 1 ? symbols->pdata[0] : NULL;
    return symbol && symbol->name && scalar_degree(s) <= HIGHEST_DEGREE ? symbol : NULL;
}

static void insert_root(Cells *cells, const qqbar_t root) {
    guint place = 0;
    int order = 1;
    while (place < cells->roots->len && (order = qqbar_cmp_re(root, root_at(cells, place))) > 0)
        place++;
    if (!order)
        return;
    qqbar_t copy;
    qqbar_init(copy);
    qqbar_set(copy, root);
    g_array_insert_vals(cells->roots, place, copy, 1);
}

void cells_cut(Cells *cells, const Scalar *s) {
    fmpz_poly_t part;
    fmpz_poly_init(part);
    for (int below = 0; below <= 1; below++) {
        get_part(part, s, cells->symbol, below);
        slong degree = fmpz_poly_degree(part);
        if (degree < 1)
            continue;
        qqbar_ptr roots = _qqbar_vec_init(degree);
        qqbar_roots_fmpz_poly(roots, part, QQBAR_ROOTS_UNSORTED);
        for (slong i = 0; i < degree; i++)
            if (qqbar_is_real(roots + i))
                insert_root(cells, roots + i);
        _qqbar_vec_clear(roots, degree);
    }
    fmpz_poly_clear(part);
}

void cells_cut_conditions(Cells *cells, const Conditions *conditions) {
    for (guint i = 0; conditions && i < conditions->len; i++)
        if (cells_symbol(&condition_at(conditions, i)->value) == cells->symbol)
            cells_cut(cells, &condition_at(conditions, i)->value);
}

guint cells_count(const Cells *cells) {
    return 2 * cells->roots->len + 1;
}

/* From the far right, the sign changes once for each time that a root is passed. */
static int polynomial_sign(const Cells *cells, fmpz_poly_t polynomial, guint cell) {
    if (fmpz_poly_is_zero(polynomial))
        return 0;
    int sign = fmpz_sgn(fmpz_poly_lead(polynomial));
    fmpz_poly_t rest, quotient;
    fmpz_poly_init(rest);
    fmpz_poly_init(quotient);
    for (guint i = cell / 2; i < cells->roots->len; i++) {
        fmpz_poly_set(rest, polynomial);
        while (fmpz_poly_divides(quotient, rest, QQBAR_POLY(root_at(cells, i)))) {
            fmpz_poly_swap(rest, quotient);
            sign = cell == 2 * i + 1 ? 0 : -sign;
        }
    }
    fmpz_poly_clear(rest);
    fmpz_poly_clear(quotient);
    return sign;
}

Signs cells_signs(const Cells *cells, const Scalar *s, guint cell) {
    fmpz_poly_t part;
    fmpz_poly_init(part);
    get_part(part, s, cells->symbol, false);
    int above = polynomial_sign(cells, part, cell);
    get_part(part, s, cells->symbol, true);
    int below = polynomial_sign(cells, part, cell);
    fmpz_poly_clear(part);
    return below ? 1U << (above * below + 1) : 0;
}

bool cells_satisfies(const Cells *cells, const Conditions *conditions, guint cell) {
    for (guint i = 0; conditions && i < conditions->len; i++) {
        const Condition *condition = condition_at(conditions, i);
        if (cells_symbol(&condition->value) == cells->symbol &&
            !(cells_signs(cells, &condition->value, cell) & condition->signs))
            return false;
    }
    return true;
}

bool cells_root(Scalar *r, const Cells *cells, guint cell) {
    g_assert(cell % 2);
    const qqbar_struct *root = root_at(cells, cell / 2);
    scalar_clear(r);
    if (qqbar_degree(root) == 1)
        qqbar_get_fmpq(&r->rational, root);
    if (qqbar_degree(root) != 2)
        return qqbar_degree(root) == 1;
    g_auto(Scalar) a = SCALAR(0), b = SCALAR(0), c = SCALAR(0), q = SCALAR(0);
    qqbar_get_quadratic(fmpq_numref(&a.rational), fmpq_numref(&b.rational),
                        fmpq_numref(&c.rational), fmpq_numref(&q.rational), root, 0);
    scalar_sqrt(&c, cells->symbol->field, &c);
    scalar_addmul(&a, &b, &c);
    scalar_div(r, &a, &q);
    return true;
}
