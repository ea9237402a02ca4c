#include "solve/blocks.h"

#include "base/graph.h"
#include "base/limits.h"

static int count_states(const System *system, const Blocks *blocks, int block) {
    int count = 0, size = blocks->first[block + 1] - blocks->first[block];
    while (count < size && blocks->members[blocks->first[block] + count] < system->states)
        count++;
    return count;
}

Blocks blocks_of(const System *system) {
    Blocks blocks = {0, g_new(int, system->rows + 1), NULL, g_new(int, system->rows + 1), 0};
    blocks.count =
        graph_components((Graph){system->rows, system->first, system->targets}, blocks.block_of);
    blocks.first = g_new0(int, blocks.count + 2);
    for (int row = 0; row < system->rows; row++)
        blocks.first[blocks.block_of[row] + 2]++;
    for (int block = 0; block < blocks.count; block++)
        blocks.first[block + 2] += blocks.first[block + 1];
    for (int row = 0; row < system->rows; row++)
        blocks.members[blocks.first[blocks.block_of[row] + 1]++] = row;
    for (int block = 0; block < blocks.count; block++) {
        int states = count_states(system, &blocks, block);
        blocks.largest = MAX(blocks.largest, states);
    }
    return blocks;
}

void blocks_clear(Blocks *blocks) {
    g_free(blocks->block_of);
    g_free(blocks->first);
    g_free(blocks->members);
}

/* The step within one block, by rows: an array of size * size Scalar. `place` is scratch. */
static GArray *block_matrix(const System *system, const Blocks *blocks, int block, int size,
                            int *place) {
    const int *members = blocks->members + blocks->first[block];
    int count = blocks->first[block + 1] - blocks->first[block];
    GArray *rows = scalar_array_new((guint)count * (guint)size);
    for (int i = 0; i < count; i++)
        place[members[i]] = i;
    /* The partial results come first, and the states last. */
    for (int turn = 0; turn < count; turn++) {
        int i = (turn + size) % count;
        for (int edge = system->first[members[i]]; edge < system->first[members[i] + 1]; edge++) {
            int target = system->targets[edge];
            if (blocks->block_of[target] != block)
                continue;
            const Scalar *coefficient = system_coefficient(system, edge);
            if (target < system->states)
                scalar_addmul(scalar_at(rows, i * size + place[target]), coefficient, &SCALAR(1));
            for (int j = 0; target >= system->states && j < size; j++)
                scalar_addmul(scalar_at(rows, i * size + j), coefficient,
                              scalar_at(rows, place[target] * size + j));
        }
    }
    return g_array_set_size(rows, (guint)size * (guint)size);
}

static Univariate rational_charpoly(const GArray *entries, int size) {
    fmpq_mat_t matrix;
    fmpq_poly_t polynomial;
    fmpq_mat_init(matrix, size, size);
    fmpq_poly_init(polynomial);
    for (int k = 0; k < size * size; k++)
        fmpq_set(fmpq_mat_entry(matrix, k / size, k % size), &scalar_at(entries, k)->rational);
    fmpq_mat_charpoly(polynomial, matrix);
    Univariate result = UNIVARIATE_ZERO;
    univariate_set_fmpq_poly(&result, polynomial);
    fmpq_poly_clear(polynomial);
    fmpq_mat_clear(matrix);
    return result;
}

/* 1, -a, -R*C, -R*M*C, ... for the leading minor M of order k, bordered by row R, column C and a.
 */
static Univariate border_series(const GArray *entries, int size, int k) {
    Univariate series = UNIVARIATE_ZERO;
    univariate_set_coefficient(&series, k + 1, &SCALAR(1));
    scalar_neg(&series.coefficients[k], scalar_at(entries, k * size + k));
    g_autoptr(GArray) column = scalar_array_new(0);
    for (int i = 0; i < k; i++)
        scalar_array_add(column, scalar_at(entries, i * size + k));
    for (int power = k - 1; power >= 0; power--) {
        g_autoptr(GArray) before = column;
        column = scalar_array_new((guint)k);
        for (int j = 0; j < k; j++) {
            scalar_submul(&series.coefficients[power], scalar_at(entries, k * size + j),
                          scalar_at(before, j));
            for (int i = 0; power && i < k; i++)
                scalar_addmul(scalar_at(column, i), scalar_at(entries, i * size + j),
                              scalar_at(before, j));
        }
    }
    return series;
}

/* Berkowitz's algorithm never divides, so it needs no test for zero. */
static Univariate symbolic_charpoly(const GArray *entries, int size) {
    Univariate polynomial = univariate_constant(&SCALAR(1));
    for (int k = 0; k < size; k++) {
        g_auto(Univariate) series = border_series(entries, size, k), next = UNIVARIATE_ZERO;
        univariate_set_coefficient(&next, k + 1, &SCALAR(1));
        for (int degree = 0; degree <= k; degree++)
            for (int i = MAX(degree - 1, 0); i <= k; i++)
                scalar_addmul(&next.coefficients[degree], &polynomial.coefficients[i],
                              &series.coefficients[degree + k - i]);
        univariate_move(&polynomial, &next);
    }
    return polynomial;
}

static Annihilator *block_factors(const GArray *entries, int size, Error **error) {
    bool rational = true;
    for (guint k = 0; k < entries->len; k++)
        rational &= scalar_is_rational(scalar_at(entries, k));
    if (!rational && size > LIMIT_SYMBOLIC_BLOCK) {
        fail(error, NO_SPAN,
             "%d moments depend on each other, over the limit of %d for symbolic constants", size,
             LIMIT_SYMBOLIC_BLOCK);
        error_hint(error, "give the constants values with 'with' or 'set'");
        return NULL;
    }
    g_auto(Univariate) polynomial = size == 1  ? univariate_with_root(scalar_at(entries, 0))
                                    : rational ? rational_charpoly(entries, size)
                                               : symbolic_charpoly(entries, size);
    return annihilator_of(&polynomial);
}

typedef struct {
    int block;
    guint factor;
    int multiplicity;
} Occurrence;

/* The most that the multiplicities of one factor add up to along a chain of blocks. */
static int longest_chain(const System *system, const Blocks *blocks, const GArray *occurrences,
                         guint factor) {
    g_autofree int *depth = g_new0(int, blocks->count + 1);
    for (guint i = 0; i < occurrences->len; i++)
        if (g_array_index(occurrences, Occurrence, i).factor == factor)
            depth[g_array_index(occurrences, Occurrence, i).block] +=
                g_array_index(occurrences, Occurrence, i).multiplicity;
    int longest = 0;
    for (int block = 0; block < blocks->count; block++) {
        int below = 0;
        for (int i = blocks->first[block]; i < blocks->first[block + 1]; i++)
            for (int edge = system->first[blocks->members[i]];
                 edge < system->first[blocks->members[i] + 1]; edge++) {
                int other = blocks->block_of[system->targets[edge]];
                below = other == block ? below : MAX(below, depth[other]);
            }
        depth[block] += below;
        longest = MAX(longest, depth[block]);
    }
    return longest;
}

Annihilator *annihilator_by_blocks(const System *system, const Blocks *blocks, Error **error) {
    g_autoptr(Annihilator) annihilator = annihilator_new();
    g_autoptr(GArray) occurrences = g_array_new(false, false, sizeof(Occurrence));
    g_autofree int *place = g_new(int, system->rows + 1);
    for (int block = 0; block < blocks->count; block++) {
        int size = count_states(system, blocks, block);
        if (!size)
            continue;
        g_autoptr(GArray) matrix = block_matrix(system, blocks, block, size, place);
        g_autoptr(Annihilator) own = block_factors(matrix, size, error);
        if (!own)
            return NULL;
        for (guint i = 0; i < own->len; i++) {
            Occurrence occurrence = {block,
                                     annihilator_find(annihilator, &eigenfactor_at(own, i)->factor),
                                     eigenfactor_at(own, i)->multiplicity};
            g_array_append_val(occurrences, occurrence);
        }
    }
    for (guint i = 0; i < annihilator->len; i++)
        eigenfactor_at(annihilator, i)->multiplicity =
            longest_chain(system, blocks, occurrences, i);
    annihilator_make_coprime(annihilator);
    return g_steal_pointer(&annihilator);
}
