/* The powers of the roots fill a torus, whose directions are those that their relations leave free.
 * Formulas are independent if their derivatives along it and in n are, at one point. A sample of
 * the constants, or a false relation, can only lower that rank. */
#include "relations/independence.h"

#include "base/each.h"
#include "relations/lattice.h"
#include "relations/multivariate.h"
#include "relations/sample.h"

enum { PRECISION = 1024, PLACE = 3, LARGEST_WEIGHT = 1000 };

typedef struct {
    GPtrArray *factors; /* of Univariate, borrowed */
    slong count;
    qqbar_ptr roots;
    /* How fast the logarithm of each root's power moves; and after them, n. */
    fmpz *direction;
} Torus;

/* The number of its first root, or of all roots if it is new. */
static slong first_root(const Torus *torus, const Univariate *factor) {
    slong first = 0;
    FOR_EACH (const Univariate, known, torus->factors) {
        if (univariate_equal(known, factor))
            break;
        first += known->length - 1;
    }
    return first;
}

static bool add_roots(Torus *torus, const Formula *f) {
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    FOR_EACH (const Sequence, leaf, leaves)
        for (guint i = 0; i < leaf->components->len; i++) {
            Univariate *factor = &component_at(leaf, i)->factor;
            if (first_root(torus, factor) < torus->count)
                continue;
            if (torus->count + factor->length - 1 > LIMIT_UNKNOWNS ||
                !sample_roots(torus->roots + torus->count, factor, 0))
                return false;
            g_ptr_array_add(torus->factors, factor);
            torus->count += factor->length - 1;
        }
    return true;
}

static void enclose_sample(acb_t r, const Univariate *u, const acb_t point) {
    g_auto(Univariate) sample = univariate_copy(u);
    if (sample_coefficients(&sample, 0))
        univariate_enclose(r, &sample, point, PRECISION);
    else
        acb_indeterminate(r);
}

/* A value and its derivative are a power series of length 2. */
static void add_component(acb_poly_t r, const Component *component, const Torus *torus) {
    g_auto(Univariate) slope = UNIVARIATE_ZERO;
    g_auto(Ball) root = ball_zero(), term = ball_zero(), part = ball_zero();
    g_auto(Integer) rate = 0;
    univariate_derivative(&slope, &component->factor);
    slong first = first_root(torus, &component->factor);
    for (slong i = first; i < first + slope.length; i++)
        for (guint j = 0; j < component->weights->len; j++) {
            qqbar_get_acb(&root, torus->roots + i, PRECISION);
            enclose_sample(&term, univariate_at(component->weights, j), &root);
            enclose_sample(&part, &slope, &root);
            acb_div(&term, &term, &part, PRECISION);
            acb_pow_ui(&part, &root, PLACE, PRECISION);
            acb_mul(&term, &term, &part, PRECISION);
            acb_set_ui(&part, PLACE);
            acb_pow_ui(&part, &part, j, PRECISION);
            acb_mul(&term, &term, &part, PRECISION);
            acb_add(r->coeffs, r->coeffs, &term, PRECISION);
            /* The last entry of the direction moves the logarithm of n. */
            fmpz_set(&rate, torus->direction + i);
            fmpz_addmul_ui(&rate, torus->direction + torus->count, j);
            acb_addmul_fmpz(r->coeffs + 1, &term, &rate, PRECISION);
        }
}

/* Into a new polynomial. False for a function. */
static bool differentiate(acb_poly_t r, const Formula *f, const Torus *torus) {
    if (f->sequence) {
        acb_poly_fit_length(r, 2);
        _acb_poly_set_length(r, 2);
        for (guint i = 0; i < f->sequence->components->len; i++)
            add_component(r, component_at(f->sequence, i), torus);
        _acb_poly_normalise(r);
        return true;
    }
    bool ok = f->kind == FORMULA_SUM || f->kind == FORMULA_PRODUCT || f->kind == FORMULA_POWER;
    acb_poly_set_si(r, f->kind != FORMULA_SUM);
    for (guint i = 0; ok && i < f->parts->len; i++) {
        acb_poly_t part;
        acb_poly_init(part);
        ok = differentiate(part, f->parts->pdata[i], torus);
        if (f->kind == FORMULA_SUM)
            acb_poly_add(r, r, part, PRECISION);
        else
            acb_poly_mullow(r, r, part, 2, PRECISION);
        acb_poly_clear(part);
    }
    if (f->kind == FORMULA_POWER && f->exponent < 0)
        acb_poly_inv_series(r, r, 2, PRECISION);
    if (f->kind == FORMULA_POWER)
        acb_poly_pow_ui_trunc_binexp(r, r, (ulong)ABS(f->exponent), 2, PRECISION);
    return ok;
}

/* The columns become a basis of them. Returns how many there are. */
static slong find_directions(fmpz_mat_t directions, const GArray *lattice, slong count) {
    fmpz_mat_t relations;
    fmpz_mat_init(relations, lattice->len / count + 1, count + 1);
    for (slong i = 0; i < lattice->len; i++)
        fmpz_set_si(fmpz_mat_entry(relations, i / count, i % count),
                    g_array_index(lattice, slong, i));
    slong dimension = fmpz_mat_nullspace(directions, relations);
    fmpz_mat_clear(relations);
    return dimension;
}

static bool has_full_rank(const GPtrArray *formulas, Torus *torus, const fmpz_mat_t directions,
                          slong dimension) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    acb_mat_t jacobian;
    acb_mat_init(jacobian, formulas->len, formulas->len);
    bool ok = formulas->len <= dimension;
    for (slong column = 0; ok && column < formulas->len; column++) {
        _fmpz_vec_zero(torus->direction, torus->count + 1);
        for (slong k = 0; k < dimension; k++) {
            ulong weight = (ulong)g_rand_int_range(random, 1, LARGEST_WEIGHT);
            for (slong i = 0; i <= torus->count; i++)
                fmpz_addmul_ui(torus->direction + i, fmpz_mat_entry(directions, i, k), weight);
        }
        FOR_EACH (const Formula, f, formulas) {
            acb_poly_t series;
            acb_poly_init(series);
            ok = ok && differentiate(series, f, torus);
            acb_poly_get_coeff_acb(acb_mat_entry(jacobian, f_index, column), series, 1);
            acb_poly_clear(series);
        }
    }
    g_auto(Ball) determinant = ball_zero();
    acb_mat_det(&determinant, jacobian, PRECISION);
    acb_mat_clear(jacobian);
    return ok && acb_is_finite(&determinant) && !acb_contains_zero(&determinant);
}

bool formulas_are_independent(const GPtrArray *formulas) {
    g_autoptr(GPtrArray) factors = g_ptr_array_new();
    Torus torus = {factors, 0, _qqbar_vec_init(LIMIT_UNKNOWNS), _fmpz_vec_init(LIMIT_UNKNOWNS + 1)};
    bool ok = true;
    FOR_EACH (const Formula, f, formulas)
        ok = ok && formula_is_c_finite(f) && add_roots(&torus, f);
    g_autoptr(GArray) lattice = ok && torus.count >= MAX(1, (slong)formulas->len - 1)
                                    ? lattice_of_relations(torus.roots, torus.count)
                                    : NULL;
    fmpz_mat_t directions;
    fmpz_mat_init(directions, torus.count + 1, torus.count + 1);
    ok = lattice && has_full_rank(formulas, &torus, directions,
                                  find_directions(directions, lattice, torus.count));
    fmpz_mat_clear(directions);
    _fmpz_vec_clear(torus.direction, LIMIT_UNKNOWNS + 1);
    _qqbar_vec_clear(torus.roots, LIMIT_UNKNOWNS);
    return ok;
}
