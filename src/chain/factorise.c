/* Sparse LU factorisation modulo a prime, row by row. The prime is small enough for all products
 * that meet in one entry to add up in two words, so the inner loops do not reduce. */
#include "base/limits.h"
#include "base/progress.h"
#include "chain/heap.h"
#include "chain/matrix.h"
#include "chain/order.h"

enum { PRIME_BITS = 52, PRIMES_TRIED = 3, ROWS_PER_REPORT = 256 };

typedef unsigned __int128 Wide;

/* Rows and columns are in the order of elimination. Row i has the entries of L from first[i], and
 * those of U from middle[i]. All are negated, and U has a unit diagonal. */
struct Factorisation {
    int size;
    nmod_t modulus;
    int *place, *first, *middle, *columns;
    ulong *values, *inverses;
    int count, capacity;
};

void factorisation_free(Factorisation *factorisation) {
    if (!factorisation)
        return;
    void *parts[] = {factorisation->place,   factorisation->first,  factorisation->middle,
                     factorisation->columns, factorisation->values, factorisation->inverses};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        g_free(parts[i]);
    g_free(factorisation);
}

ulong factorisation_prime(const Factorisation *factorisation) {
    return factorisation->modulus.n;
}

static ulong reduced(Wide sum, nmod_t modulus) {
    return n_ll_mod_preinv((ulong)(sum >> 64), (ulong)sum, modulus.n, modulus.ninv);
}

static void append(Factorisation *lu, int column, ulong value) {
    if (lu->count == lu->capacity) {
        lu->capacity = 2 * lu->capacity + lu->size;
        lu->columns = g_renew(int, lu->columns, lu->capacity);
        lu->values = g_renew(ulong, lu->values, lu->capacity);
    }
    lu->columns[lu->count] = column;
    lu->values[lu->count++] = nmod_neg(value, lu->modulus);
}

/* A column is on the heap exactly while its sum is not zero. */
static void add_multiple(const Factorisation *lu, int row, ulong factor, Wide *sums, Heap *heap) {
    const int *columns = lu->columns;
    const ulong *values = lu->values;
    for (int edge = lu->middle[row], end = lu->first[row + 1]; edge < end; edge++) {
        Wide *sum = &sums[columns[edge]];
        if (G_UNLIKELY(!*sum))
            heap_push(heap, (uint64_t)columns[edge]);
        *sum += (Wide)factor * values[edge];
    }
}

static bool finish_row(Factorisation *lu, int row, Wide *sums, Heap *heap) {
    lu->inverses[row] = 0;
    while (heap->count) {
        int column = (int)heap_pop(heap);
        ulong value = reduced(sums[column], lu->modulus);
        sums[column] = 0;
        if (!value)
            continue;
        if (column < row) {
            append(lu, column, value);
            add_multiple(lu, column, value, sums, heap);
        } else if (column == row) {
            lu->inverses[row] = n_invmod(value, lu->modulus.n);
            lu->middle[row] = lu->count;
        } else {
            append(lu, column, nmod_mul(value, lu->inverses[row], lu->modulus));
        }
    }
    lu->first[row + 1] = lu->count;
    return lu->inverses[row];
}

static Outcome factorise_modulo(Factorisation *lu, const Matrix *matrix, const int *unknown) {
    g_autofree Wide *sums = g_new0(Wide, lu->size);
    g_auto(Heap) heap = {NULL};
    lu->count = 0;
    for (int row = 0; row < lu->size; row++) {
        if (row % ROWS_PER_REPORT == ROWS_PER_REPORT - 1)
            progress_report("states eliminated", row);
        FOR_ROW(edge, matrix, unknown[row]) {
            int column = lu->place[matrix->columns[edge]];
            sums[column] = fmpz_fdiv_ui(&matrix->values[edge], lu->modulus.n);
            if (sums[column])
                heap_push(&heap, (uint64_t)column);
        }
        if (!finish_row(lu, row, sums, &heap))
            return UNSOLVED;
        if (lu->count > LIMIT_CHAIN_FILL)
            return TOO_LARGE;
    }
    return SOLVED;
}

Factorisation *factorise(const Matrix *matrix, Outcome *outcome) {
    G_STATIC_ASSERT(LIMIT_CHAIN_UNKNOWNS < 1L << (128 - 2 * PRIME_BITS));
    int size = matrix->size;
    Factorisation *lu = g_new(Factorisation, 1);
    *lu = (Factorisation){
        size, .place = elimination_order((Graph){size, matrix->first, matrix->columns}, NULL),
        .first = g_new0(int, size + 1), .middle = g_new(int, size), .inverses = g_new(ulong, size)};
    g_autofree int *unknown = g_new(int, size);
    for (int row = 0; row < size; row++)
        unknown[lu->place[row]] = row;
    ulong prime = (UWORD(1) << PRIME_BITS) - (UWORD(1) << 20);
    *outcome = UNSOLVED;
    for (int tried = 0; tried < PRIMES_TRIED && *outcome == UNSOLVED; tried++) {
        prime = n_nextprime(prime, true);
        nmod_init(&lu->modulus, prime);
        *outcome = factorise_modulo(lu, matrix, unknown);
    }
    if (*outcome != SOLVED)
        g_clear_pointer(&lu, factorisation_free);
    return lu;
}

static ulong add_row(const Factorisation *lu, int from, int to, const ulong *x, ulong start) {
    Wide sum = start;
    for (int edge = from; edge < to; edge++)
        sum += (Wide)lu->values[edge] * x[lu->columns[edge]];
    return reduced(sum, lu->modulus);
}

void factorisation_solve(const Factorisation *lu, ulong *values) {
    g_autofree ulong *x = g_new0(ulong, lu->size);
    for (int row = 0; row < lu->size; row++)
        x[lu->place[row]] = values[row];
    for (int row = 0; row < lu->size; row++)
        x[row] = nmod_mul(add_row(lu, lu->first[row], lu->middle[row], x, x[row]),
                          lu->inverses[row], lu->modulus);
    for (int row = lu->size - 1; row >= 0; row--)
        x[row] = add_row(lu, lu->middle[row], lu->first[row + 1], x, x[row]);
    for (int row = 0; row < lu->size; row++)
        values[row] = x[lu->place[row]];
}
