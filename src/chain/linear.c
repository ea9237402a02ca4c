/* Goes through the strongly connected blocks in order. A single unknown is substituted, and a value
 * is dropped after its last use, so an acyclic chain needs only its frontier. */
#include "chain/linear.h"

#include "base/each.h"
#include "base/limits.h"
#include "base/progress.h"
#include "chain/matrix.h"
#include "solve/blocks.h"

enum {
    LARGEST_FOR_ELIMINATION = 12,
    MOST_FACTORS = 16,
    STEPS_BEFORE_TEARING = 8,
    UNKNOWNS_PER_REPORT = 1 << 14,
};

Factors *factors_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
}

void factors_free(Factors *factors) {
    g_ptr_array_unref(factors);
}

/* The smallest makes room. */
static Matrix *find_matrix(Factors *factors, const System *block) {
    Matrix *matrix = matrix_of(block);
    guint smallest = 0;
    FOR_EACH (Matrix, known, factors) {
        if (matrix_equal(known, matrix)) {
            matrix_free(matrix);
            return known;
        }
        if (known->size < ((Matrix *)factors->pdata[smallest])->size)
            smallest = known_index;
    }
    if (factors->len >= MOST_FACTORS)
        g_ptr_array_remove_index_fast(factors, smallest);
    g_ptr_array_add(factors, matrix);
    return matrix;
}

/* Replaces b by x. Lifting is quickest where the numbers turn out short. */
static Outcome solve_rational(Solver *solver, Matrix *matrix, fmpq *values, const bool *wanted) {
    int size = matrix->size;
    g_auto(Integer) denominator = 1;
    fmpz *b = _fmpz_vec_init(size);
    for (int row = 0; row < size; row++)
        if (!fmpz_divisible(&denominator, fmpq_denref(&values[row])))
            fmpz_lcm(&denominator, &denominator, fmpq_denref(&values[row]));
    for (int row = 0; row < size; row++) {
        fmpz_divexact(&b[row], &denominator, fmpq_denref(&values[row]));
        fmpz_mul(&b[row], &b[row], fmpq_numref(&values[row]));
        fmpz_mul(&b[row], &b[row], &matrix->scales[row]);
    }
    Means means = BY_LIFTING;
    Outcome outcome = solve_by_lifting(values, matrix, b, wanted, STEPS_BEFORE_TEARING);
    if (outcome == UNSOLVED && (outcome = solve_by_tearing(values, matrix, b, wanted)) == SOLVED)
        means = BY_TEARING;
    if (outcome == UNSOLVED && matrix->factorisation)
        outcome = solve_by_lifting(values, matrix, b, wanted, WORD_MAX);
    for (int row = 0; outcome == SOLVED && !fmpz_is_one(&denominator) && row < size; row++)
        if (wanted[row])
            fmpq_div_fmpz(&values[row], &values[row], &denominator);
    solver->means |= outcome == SOLVED ? means : 0;
    _fmpz_vec_clear(b, size);
    return outcome;
}

/* Splits b into rational vectors, each times one scalar of `units`. */
static GPtrArray *split_by_terms(const GArray *b, GArray *units) {
    GPtrArray *parts = g_ptr_array_new();
    g_auto(Scalar) unit = SCALAR(1);
    g_auto(Rational) content = RATIONAL(0);
    for (guint row = 0; row < b->len; row++) {
        const Scalar *value = scalar_at(b, row);
        g_autoptr(GArray) terms = scalar_is_rational(value) ? NULL : scalar_summands(value);
        for (guint i = 0; i < (terms ? terms->len : !scalar_is_zero(value)); i++) {
            scalar_content(&content, &unit, terms ? scalar_at(terms, i) : value);
            guint part = 0;
            while (part < units->len && !scalar_equal(scalar_at(units, part), &unit))
                part++;
            if (part == units->len) {
                scalar_array_add(units, &unit);
                g_ptr_array_add(parts, _fmpq_vec_init(b->len));
            }
            fmpq *sum = (fmpq *)parts->pdata[part] + row;
            fmpq_add(sum, sum, &content);
        }
    }
    return parts;
}

static Outcome solve_by_integers(Solver *solver, System *block, const bool *wanted) {
    Matrix *matrix = find_matrix(solver->factors, block);
    g_autoptr(GArray) units = scalar_array_new(0), x = scalar_array_new((guint)block->rows);
    g_autoptr(GPtrArray) parts = split_by_terms(block->initial, units);
    Outcome outcome = SOLVED;
    FOR_EACH (fmpq, part, parts) {
        outcome = outcome == SOLVED ? solve_rational(solver, matrix, part, wanted) : outcome;
        for (int row = 0; outcome == SOLVED && row < block->rows; row++)
            if (wanted[row])
                scalar_addmul(scalar_at(x, row), &(Scalar){part[row], NULL},
                              scalar_at(units, part_index));
        _fmpq_vec_clear(part, block->rows);
    }
    for (int row = 0; outcome == SOLVED && row < block->rows; row++)
        scalar_swap(scalar_at(block->initial, row), scalar_at(x, row));
    return outcome;
}

static bool solve_block(Solver *solver, System *block, const bool *wanted) {
    bool rational = block->rows > LARGEST_FOR_ELIMINATION;
    for (int edge = 0; rational && edge < block->first[block->rows]; edge++)
        rational = scalar_is_rational(system_coefficient(block, edge));
    Outcome outcome = rational ? solve_by_integers(solver, block, wanted) : UNSOLVED;
    if (outcome != TOO_LARGE)
        return outcome == SOLVED || solve_by_elimination(solver, block);
    fail(solver->error, NO_SPAN,
         "solving for %d states that depend on each other exceeds the limit of %d entries, or of "
         "%d MB of numbers",
         block->rows, LIMIT_CHAIN_FILL, LIMIT_SOLUTION_MEGABYTES);
    return error_mark(solver->error, CAUSE_LIMIT);
}

typedef struct {
    Solver *solver;
    const System *system;
    GArray *values;
    const int *block_of;
    int *uses;  /* by later blocks, and one more for an unknown that is wanted */
    int *place; /* within the present block, or -1 */
} Sweep;

/* Adds to b what the row takes from earlier blocks. */
static void gather(const Sweep *sweep, int row) {
    const System *system = sweep->system;
    FOR_ROW(edge, system, row) {
        int target = system->targets[edge];
        if (sweep->block_of[target] == sweep->block_of[row])
            continue;
        scalar_addmul(scalar_at(sweep->values, row), system_coefficient(system, edge),
                      scalar_at(sweep->values, target));
        if (!--sweep->uses[target])
            scalar_clear(scalar_at(sweep->values, target));
    }
}

static bool solve_single(const Sweep *sweep, int row) {
    g_auto(Scalar) pivot = SCALAR(1);
    gather(sweep, row);
    FOR_ROW(edge, sweep->system, row)
    if (sweep->system->targets[edge] == row)
        scalar_sub(&pivot, &pivot, system_coefficient(sweep->system, edge));
    Scalar *value = scalar_at(sweep->values, row);
    if (scalar_is_one(&pivot) || scalar_is_zero(value))
        return true;
    if (!solver_takes_pivot(sweep->solver, &pivot))
        return false;
    if (sweep->solver->divisors && !scalar_is_numeric(&pivot))
        scalar_array_add(sweep->solver->divisors, &pivot);
    scalar_div(value, value, &pivot);
    return true;
}

static int compare_labels(const void *a, const void *b, void *labels) {
    return ((int *)labels)[*(const int *)a] - ((int *)labels)[*(const int *)b];
}

static bool solve_several(const Sweep *sweep, int *members, int count) {
    if (sweep->solver->labels)
        qsort_r(members, (size_t)count, sizeof(int), compare_labels, (void *)sweep->solver->labels);
    g_autofree bool *wanted = g_new0(bool, count);
    bool forced = false;
    for (int i = 0; i < count; i++) {
        gather(sweep, members[i]);
        forced |= !scalar_is_zero(scalar_at(sweep->values, members[i]));
        sweep->place[members[i]] = i;
        wanted[i] = sweep->uses[members[i]];
    }
    g_autoptr(System) block = system_part(sweep->system, members, count, sweep->place);
    for (int i = 0; i < count; i++)
        scalar_swap(scalar_at(block->initial, i), scalar_at(sweep->values, members[i]));
    bool ok = !forced || solve_block(sweep->solver, block, wanted);
    for (int i = 0; i < count; i++) {
        sweep->place[members[i]] = -1;
        if (wanted[i])
            scalar_swap(scalar_at(block->initial, i), scalar_at(sweep->values, members[i]));
    }
    return ok;
}

bool linear_solve(Solver *solver, const System *system, GArray *values, const bool *wanted) {
    g_auto(Blocks) blocks = blocks_of(system);
    g_autofree int *uses = g_new0(int, system->rows + 1), *place = g_new(int, system->rows + 1);
    for (int row = 0; row < system->rows; row++) {
        place[row] = -1;
        uses[row] += !wanted || wanted[row];
        FOR_ROW(edge, system, row)
        uses[system->targets[edge]] +=
            blocks.block_of[system->targets[edge]] != blocks.block_of[row];
    }
    Sweep sweep = {solver, system, values, blocks.block_of, uses, place};
    solver->largest = MAX(solver->largest, blocks.largest);
    for (int block = 0; block < blocks.count; block++) {
        int *members = blocks.members + blocks.first[block];
        int count = blocks.first[block + 1] - blocks.first[block];
        if (block % UNKNOWNS_PER_REPORT == UNKNOWNS_PER_REPORT - 1)
            progress_report("states solved", blocks.first[block]);
        if (!(count == 1 ? solve_single(&sweep, *members) : solve_several(&sweep, members, count)))
            return false;
    }
    return true;
}

System *system_transposed(const System *system, const bool *among) {
    int count = system->rows, entries = system->first[count];
    System *result = g_new(System, 1);
    *result = (System){.states = count,
                       .rows = count,
                       .first = g_new0(int, count + 2),
                       .targets = g_new(int, entries + 1),
                       .entries = g_new(int, entries + 1),
                       .table = g_array_ref(system->table),
                       .initial = scalar_array_new((guint)count)};
    for (int edge = 0; edge < entries; edge++)
        result->first[system->targets[edge] + 2] += among[system->targets[edge]];
    for (int row = 0; row < count; row++)
        result->first[row + 2] += result->first[row + 1];
    for (int row = 0; row < count; row++)
        FOR_ROW(edge, system, row) {
            if (!among[system->targets[edge]])
                continue;
            int place = result->first[system->targets[edge] + 1]++;
            result->targets[place] = row;
            result->entries[place] = system->entries[edge];
        }
    FOR_ROW(edge, system, count) {
        Scalar *sum = scalar_at(result->initial, system->targets[edge]);
        if (among[system->targets[edge]])
            scalar_add(sum, sum, system_coefficient(system, edge));
    }
    return result;
}

bool *system_support(const System *system) {
    g_auto(Blocks) blocks = blocks_of(system);
    bool *support = g_new0(bool, system->rows + 1);
    for (int block = 0; block < blocks.count; block++) {
        bool fed = false;
        for (int i = blocks.first[block]; i < blocks.first[block + 1]; i++) {
            fed |= !scalar_is_zero(scalar_at(system->initial, blocks.members[i]));
            FOR_ROW(edge, system, blocks.members[i])
            fed |= support[system->targets[edge]];
        }
        for (int i = blocks.first[block]; i < blocks.first[block + 1]; i++)
            support[blocks.members[i]] = fed;
    }
    return support;
}

bool linear_total(Scalar *r, Solver *solver, const System *system) {
    g_autofree bool *wanted = system_support(system);
    g_autoptr(System) backward = system_transposed(system, wanted);
    for (int row = 0; row < system->rows; row++)
        wanted[row] = !scalar_is_zero(scalar_at(system->initial, row));
    if (!linear_solve(solver, backward, backward->initial, wanted))
        return false;
    scalar_clear(r);
    for (int row = 0; row < system->rows; row++)
        if (wanted[row])
            scalar_addmul(r, scalar_at(system->initial, row), scalar_at(backward->initial, row));
    return true;
}
