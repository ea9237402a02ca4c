#include "chain/matrix.h"

#include "chain/heap.h"

/* Appends the row, from its sums by column, which it leaves zero. */
static void write_row(Matrix *matrix, int row, fmpq *sums, Heap *columns) {
    fmpz *scale = &matrix->scales[row];
    fmpz_one(scale);
    for (size_t i = 0; i < columns->count; i++)
        fmpz_lcm(scale, scale, fmpq_denref(&sums[columns->keys[i]]));
    int edge = matrix->first[row];
    while (columns->count) {
        int column = (int)heap_pop(columns);
        if (fmpq_is_zero(&sums[column]))
            continue;
        matrix->columns[edge] = column;
        fmpz_divexact(&matrix->values[edge], scale, fmpq_denref(&sums[column]));
        fmpz_mul(&matrix->values[edge], &matrix->values[edge], fmpq_numref(&sums[column]));
        fmpq_zero(&sums[column]);
        edge++;
    }
    matrix->first[row + 1] = edge;
}

Matrix *matrix_of(const System *system) {
    int size = system->rows, room = system->first[size] + size;
    Matrix *matrix = g_new(Matrix, 1);
    *matrix = (Matrix){
        size, g_new0(int, size + 1), g_new(int, room), g_new0(fmpz, room), _fmpz_vec_init(size),
        NULL};
    fmpq *sums = _fmpq_vec_init(size);
    g_auto(Heap) columns = {NULL};
    for (int row = 0; row < size; row++) {
        fmpq_one(&sums[row]);
        heap_push(&columns, (uint64_t)row);
        FOR_ROW(edge, system, row) {
            fmpq *sum = &sums[system->targets[edge]];
            if (fmpq_is_zero(sum))
                fmpq_neg(sum, &system_coefficient(system, edge)->rational);
            else
                fmpq_sub(sum, sum, &system_coefficient(system, edge)->rational);
            heap_push(&columns, (uint64_t)system->targets[edge]);
        }
        write_row(matrix, row, sums, &columns);
    }
    _fmpq_vec_clear(sums, size);
    return matrix;
}

void matrix_free(Matrix *matrix) {
    for (int edge = 0; edge < matrix->first[matrix->size]; edge++)
        fmpz_clear(&matrix->values[edge]);
    _fmpz_vec_clear(matrix->scales, matrix->size);
    factorisation_free(matrix->factorisation);
    g_free(matrix->values);
    g_free(matrix->first);
    g_free(matrix->columns);
    g_free(matrix);
}

bool matrix_equal(const Matrix *a, const Matrix *b) {
    size_t size = (size_t)a->size;
    return a->size == b->size && !memcmp(a->first, b->first, (size + 1) * sizeof(int)) &&
           !memcmp(a->columns, b->columns, (size_t)a->first[size] * sizeof(int)) &&
           _fmpz_vec_equal(a->values, b->values, a->first[size]) &&
           _fmpz_vec_equal(a->scales, b->scales, a->size);
}
