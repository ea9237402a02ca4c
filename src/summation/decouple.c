/* Such a vector is an eigenvector at every n. So the eigenspaces at a few sample points are
 * intersected until a candidate is left, which is then verified. */
#include "summation/decouple.h"

#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "base/each.h"
#include "solve/annihilator.h"

enum { SAMPLES = 4, FIRST_SAMPLE = 1009, SAMPLE_STEP = 37 };

#define element(matrix, i, j) scalar_at((GArray *)(matrix)->pdata[i], j)

static GPtrArray *square_of_zeros(guint size) {
    GPtrArray *matrix = vector_array_new();
    for (guint i = 0; i < size; i++)
        g_ptr_array_add(matrix, scalar_array_new(size));
    return matrix;
}

/* By Faddeev and LeVerrier. */
static Univariate characteristic(const GPtrArray *a) {
    guint size = a->len;
    Univariate polynomial = UNIVARIATE_ZERO;
    g_autoptr(GPtrArray) m = square_of_zeros(size);
    g_auto(Scalar) coefficient = SCALAR(1);
    univariate_set_coefficient(&polynomial, (int)size, &coefficient);
    for (guint k = 1; k <= size; k++) {
        GPtrArray *product = square_of_zeros(size);
        for (guint i = 0; i < size; i++)
            scalar_add(element(m, i, i), element(m, i, i), &coefficient);
        scalar_clear(&coefficient);
        for (guint i = 0; i < size; i++) {
            for (guint j = 0; j < size; j++)
                for (guint l = 0; l < size; l++)
                    scalar_addmul(element(product, i, j), element(a, i, l), element(m, l, j));
            scalar_add(&coefficient, &coefficient, element(product, i, i));
        }
        scalar_scale(&coefficient, &coefficient, -1, k);
        univariate_set_coefficient(&polynomial, (int)(size - k), &coefficient);
        g_ptr_array_unref(m);
        m = product;
    }
    return polynomial;
}

/* Those in the field, and the real roots of quadratic factors with numbers for coefficients. */
static GArray *eigenvalues(const GPtrArray *a, Field *field) {
    g_auto(Univariate) polynomial = characteristic(a);
    g_autoptr(Annihilator) factors = annihilator_of(&polynomial);
    GArray *roots = scalar_array_new(0);
    g_auto(Scalar) middle = SCALAR(0), gap = SCALAR(0);
    for (guint i = 0; i < factors->len; i++) {
        const Univariate *q = &eigenfactor_at(factors, i)->factor;
        scalar_scale(&middle, &q->coefficients[q->length - 2], -1, (ulong)q->length - 1);
        if (q->length == 2)
            scalar_array_add(roots, &middle);
        scalar_mul(&gap, &middle, &middle);
        scalar_sub(&gap, &gap, &q->coefficients[0]);
        if (q->length != 3 || scalar_numeric_signs(&gap) != SIGN_POSITIVE)
            continue;
        scalar_sqrt(&gap, field, &gap);
        scalar_add(&middle, &middle, &gap);
        scalar_array_add(roots, &middle);
        scalar_submul(&middle, &gap, &SCALAR(2));
        scalar_array_add(roots, &middle);
    }
    return roots;
}

static bool is_eigenvector(Scalar *ratio, const GArray *v, const GPtrArray *matrix) {
    g_autoptr(GArray) image = scalar_array_new(v->len);
    for (guint j = 0; j < v->len; j++) {
        for (guint i = 0; i < v->len; i++)
            scalar_addmul(scalar_at(image, j), scalar_at(v, i), element(matrix, i, j));
        if (scalar_is_one(scalar_at(v, j)))
            scalar_set(ratio, scalar_at(image, j));
    }
    for (guint j = 0; j < v->len; j++) {
        scalar_submul(scalar_at(image, j), ratio, scalar_at(v, j));
        if (!scalar_is_zero(scalar_at(image, j)))
            return false;
    }
    return true;
}

/* `rows` hold side by side the matrices that v must send to zero, for the earlier samples.
 * At the first sample they are not read. */
static GArray *narrow(Scalar *ratio, const GPtrArray *rows, const GPtrArray *matrix,
                      const Symbol *n, int sample) {
    guint size = matrix->len;
    g_autoptr(GPtrArray) a = square_of_zeros(size);
    for (guint i = 0; i < size * size; i++)
        if (!rational_at(element(a, i / size, i % size), element(matrix, i / size, i % size), n,
                         FIRST_SAMPLE + sample * SAMPLE_STEP))
            return NULL;
    g_autoptr(GArray) roots = eigenvalues(a, n->field);
    for (guint r = 0; r < roots->len; r++) {
        g_autoptr(GPtrArray) wider = vector_array_new();
        for (guint i = 0; i < size; i++) {
            GArray *row = scalar_array_new(size * (guint)(sample + 1));
            for (guint j = 0; j < row->len; j++)
                scalar_set(scalar_at(row, j),
                           j < size ? element(a, i, j) : element(rows, i, j - size));
            scalar_sub(scalar_at(row, i), scalar_at(row, i), scalar_at(roots, r));
            g_ptr_array_add(wider, row);
        }
        g_autoptr(GPtrArray) candidates = vectors_dependencies(wider);
        FOR_EACH (GArray, v, candidates)
            if (is_eigenvector(ratio, v, matrix))
                return g_array_ref(v);
        GArray *v = candidates->len > 1 && sample + 1 < SAMPLES
                        ? narrow(ratio, wider, matrix, n, sample + 1)
                        : NULL;
        if (v)
            return v;
    }
    return NULL;
}

GArray *constant_eigenvector(Scalar *ratio, const GPtrArray *matrix, const Symbol *n) {
    if (matrix->len > 1)
        return narrow(ratio, matrix, matrix, n, 0);
    GArray *one = scalar_array_new(0);
    scalar_array_add(one, &SCALAR(1));
    scalar_set(ratio, element(matrix, 0, 0));
    return one;
}
