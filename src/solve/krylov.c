/* Takes the asked row back through the step again and again, until the latest result depends on the
 * earlier ones. A prime only suggests when that is; the dependence is then found and checked
 * exactly. */
#include "base/limits.h"
#include "solve/blocks.h"

/* The step in integers: the weight that reaches a row is kept times that row's scale. */
typedef struct {
    const System *system;
    fmpz *scales, *multipliers; /* for each row, and for each edge */
} Stepper;

/* Weight leaves the states first, and then each partial result once all of it has arrived. */
static int row_in_turn(const System *system, int turn) {
    return turn < system->states ? turn : system->rows - 1 - (turn - system->states);
}

static Stepper view_open(const System *system) {
    Stepper stepper = {system, _fmpz_vec_init(system->rows + 1),
                       _fmpz_vec_init(system->first[system->rows] + 1)};
    g_auto(Integer) divisor = 0;
    for (int row = 0; row < system->rows; row++)
        fmpz_one(stepper.scales + row);
    for (int pass = 0; pass < 2; pass++)
        for (int turn = 0; turn < system->rows; turn++) {
            int row = row_in_turn(system, turn);
            for (int edge = system->first[row]; edge < system->first[row + 1]; edge++) {
                const fmpq *coefficient = &system_coefficient(system, edge)->rational;
                fmpz *scale = stepper.scales + system->targets[edge];
                fmpz_set(&divisor, fmpq_denref(coefficient));
                if (row >= system->states)
                    fmpz_mul(&divisor, &divisor, stepper.scales + row);
                if (!pass) {
                    fmpz_lcm(scale, scale, &divisor);
                    continue;
                }
                fmpz_divexact(&divisor, scale, &divisor);
                fmpz_mul(stepper.multipliers + edge, &divisor, fmpq_numref(coefficient));
            }
        }
    return stepper;
}

static void view_close(Stepper *stepper) {
    _fmpz_vec_clear(stepper->scales, stepper->system->rows + 1);
    _fmpz_vec_clear(stepper->multipliers, stepper->system->first[stepper->system->rows] + 1);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stepper, view_close)

static GArray *first_iterate(const System *system) {
    GArray *weights = scalar_array_new((guint)system->states);
    for (int edge = system->first[system->rows]; edge < system->first[system->rows + 1]; edge++) {
        Scalar *weight = scalar_at(weights, system->targets[edge]);
        scalar_add(weight, weight, system_coefficient(system, edge));
    }
    return weights;
}

static GArray *next_iterate(const Stepper *stepper, const GArray *previous) {
    const System *system = stepper->system;
    g_auto(Integer) common = 1, weight = 0;
    for (int row = 0; row < system->states; row++)
        fmpz_lcm(&common, &common, fmpq_denref(&scalar_at(previous, row)->rational));
    fmpz *arrived = _fmpz_vec_init(system->rows + 1);
    for (int turn = 0; turn < system->rows; turn++) {
        int row = row_in_turn(system, turn);
        if (row < system->states) {
            fmpz_divexact(&weight, &common, fmpq_denref(&scalar_at(previous, row)->rational));
            fmpz_mul(&weight, &weight, fmpq_numref(&scalar_at(previous, row)->rational));
        } else {
            fmpz_swap(&weight, arrived + row);
        }
        for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
            fmpz_addmul(arrived + system->targets[edge], &weight, stepper->multipliers + edge);
    }
    GArray *weights = scalar_array_new((guint)system->states);
    for (int row = 0; row < system->states; row++) {
        fmpz_mul(&weight, &common, stepper->scales + row);
        fmpq_set_fmpz_frac(&scalar_at(weights, row)->rational, arrived + row, &weight);
    }
    _fmpz_vec_clear(arrived, system->rows + 1);
    return weights;
}

typedef struct {
    nmod_t modulus;
    GPtrArray *rows; /* reduced, each with 1 at its pivot */
    GArray *pivots;
} Echelon;

/* A denominator that the prime divides only makes the suggestion wrong. */
static bool extends_rank(Echelon *echelon, const GArray *iterate) {
    slong length = iterate->len;
    nmod_t modulus = echelon->modulus;
    g_autofree ulong *row = g_new(ulong, length + 1);
    for (slong j = 0; j < length; j++) {
        const fmpq *entry = &scalar_at(iterate, j)->rational;
        ulong divisor = fmpz_fdiv_ui(fmpq_denref(entry), modulus.n);
        row[j] =
            divisor ? nmod_div(fmpz_fdiv_ui(fmpq_numref(entry), modulus.n), divisor, modulus) : 0;
    }
    for (guint i = 0; i < echelon->rows->len; i++)
        _nmod_vec_scalar_addmul_nmod(
            row, echelon->rows->pdata[i], length,
            nmod_neg(row[g_array_index(echelon->pivots, slong, i)], modulus), modulus);
    slong pivot = 0;
    while (pivot < length && !row[pivot])
        pivot++;
    if (pivot == length)
        return false;
    _nmod_vec_scalar_mul_nmod(row, row, length, nmod_inv(row[pivot], modulus), modulus);
    g_ptr_array_add(echelon->rows, g_steal_pointer(&row));
    g_array_append_val(echelon->pivots, pivot);
    return true;
}

static const fmpq *entry_of(const GPtrArray *iterates, slong k, slong column) {
    return &scalar_at((GArray *)iterates->pdata[k], column)->rational;
}

static bool solve_relation(Univariate *relation, const GPtrArray *iterates, const GArray *pivots) {
    slong rank = pivots->len;
    fmpq_mat_t matrix, last, solution;
    fmpq_mat_init(matrix, rank, rank);
    fmpq_mat_init(last, rank, 1);
    fmpq_mat_init(solution, rank, 1);
    for (slong i = 0; i < rank; i++) {
        for (slong k = 0; k < rank; k++)
            fmpq_set(fmpq_mat_entry(matrix, i, k),
                     entry_of(iterates, k, g_array_index(pivots, slong, i)));
        fmpq_neg(fmpq_mat_entry(last, i, 0),
                 entry_of(iterates, rank, g_array_index(pivots, slong, i)));
    }
    bool solved = !rank || fmpq_mat_solve(solution, matrix, last);
    univariate_clear(relation);
    univariate_set_coefficient(relation, (int)rank, &SCALAR(1));
    for (slong k = 0; k < rank; k++)
        scalar_set_rational(&relation->coefficients[k], fmpq_mat_entry(solution, k, 0));
    fmpq_mat_clear(matrix);
    fmpq_mat_clear(last);
    fmpq_mat_clear(solution);
    return solved;
}

static bool relation_holds(const Univariate *relation, const GPtrArray *iterates, int states) {
    g_auto(Rational) sum = RATIONAL(0);
    for (int column = 0; column < states && fmpq_is_zero(&sum); column++)
        for (int k = 0; k < relation->length; k++)
            fmpq_addmul(&sum, &relation->coefficients[k].rational, entry_of(iterates, k, column));
    return fmpq_is_zero(&sum);
}

Annihilator *annihilator_by_iteration(const System *system, Error **error) {
    g_autoptr(GPtrArray) iterates = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_auto(Univariate) relation = UNIVARIATE_ZERO;
    g_auto(Stepper) stepper = view_open(system);
    g_ptr_array_add(iterates, first_iterate(system));
    for (ulong prime = UWORD(1) << (FLINT_BITS - 3);;) {
        g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);
        g_autoptr(GArray) pivots = g_array_new(false, false, sizeof(slong));
        Echelon echelon = {.rows = rows, .pivots = pivots};
        nmod_init(&echelon.modulus, prime = n_nextprime(prime, true));
        while (extends_rank(&echelon, iterates->pdata[rows->len])) {
            if (rows->len > LIMIT_RECURRENCE_ORDER) {
                fail(error, NO_SPAN, "the recurrence exceeds the order limit of %d",
                     LIMIT_RECURRENCE_ORDER);
                return NULL;
            }
            if (iterates->len == rows->len)
                g_ptr_array_add(iterates, next_iterate(&stepper, iterates->pdata[rows->len - 1]));
        }
        if (solve_relation(&relation, iterates, pivots) &&
            relation_holds(&relation, iterates, system->states))
            return annihilator_of(&relation);
    }
}
