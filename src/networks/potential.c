#include "networks/potential.h"

#include "algebra/structure.h"
#include "base/each.h"
#include "base/progress.h"
#include "networks/order.h"

Potential *potential_new(void) {
    Potential p = {g_array_new(false, false, sizeof(int)), scalar_array_new(0), SCALAR(1)};
    return g_rc_box_dup(sizeof p, &p);
}

Potential *potential_ref(const Potential *p) {
    return g_rc_box_acquire((Potential *)p);
}

static void potential_clear(void *data) {
    Potential *p = data;
    g_array_unref(p->scope);
    g_array_unref(p->entries);
    scalar_clear(&p->scale);
}

void potential_unref(Potential *p) {
    if (p)
        g_rc_box_release_full(p, potential_clear);
}

GPtrArray *potential_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)potential_unref);
}

void potential_make_whole(Potential *p) {
    g_auto(Scalar) common = SCALAR(1);
    for (guint i = 0; i < p->entries->len; i++)
        if (!scalar_is_zero(scalar_at(p->entries, i)))
            scalar_gcd(&common, &common, scalar_at(p->entries, i));
    for (guint i = 0; i < p->entries->len; i++)
        scalar_div(scalar_at(p->entries, i), scalar_at(p->entries, i), &common);
    scalar_mul(&p->scale, &p->scale, &common);
}

/* A walk over the values of some unknowns, which keeps a place in each of several potentials. */
typedef struct {
    const GArray *scope, *sizes;
    const GPtrArray *potentials;
    int *digits;
    slong *places, *strides; /* the strides by unknown of the scope, and then by potential */
} Odometer;

static slong stride_in(const Potential *p, int unknown, const GArray *sizes) {
    slong stride = 1;
    for (guint i = p->scope->len; i--; stride *= int_at(sizes, int_at(p->scope, i)))
        if (int_at(p->scope, i) == unknown)
            return stride;
    return 0;
}

static Odometer odometer_open(const GArray *scope, const GPtrArray *potentials,
                              const GArray *sizes) {
    Odometer walk = {scope,
                     sizes,
                     potentials,
                     g_new0(int, scope->len + 1),
                     g_new0(slong, potentials->len),
                     g_new(slong, (size_t)scope->len * potentials->len + 1)};
    for (guint i = 0; i < scope->len; i++)
        FOR_EACH (const Potential, p, potentials)
            walk.strides[i * potentials->len + p_index] = stride_in(p, int_at(scope, i), sizes);
    return walk;
}

static void odometer_close(Odometer *walk) {
    g_free(walk->digits);
    g_free(walk->places);
    g_free(walk->strides);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Odometer, odometer_close)

/* False after the last values. */
static bool odometer_advance(Odometer *walk) {
    guint count = walk->potentials->len;
    for (guint i = walk->scope->len; i--;) {
        int step = walk->digits[i] + 1 < int_at(walk->sizes, int_at(walk->scope, i))
                       ? 1
                       : -walk->digits[i];
        walk->digits[i] += step;
        for (guint k = 0; k < count; k++)
            walk->places[k] += step * walk->strides[i * count + k];
        if (step > 0)
            return true;
    }
    return false;
}

/* Adds the product of the entries at this value of the unknown that has these strides. */
static void add_product(Scalar *sum, Scalar *spare, const Odometer *walk, const slong *strides,
                        int value) {
    const Scalar *product = &SCALAR(1);
    for (guint k = 0, count = walk->potentials->len; k < count; k++) {
        const Potential *p = walk->potentials->pdata[k];
        const Scalar *entry = scalar_at(p->entries, walk->places[k] + value * strides[k]);
        bool last = k + 1 == count;
        Scalar *r = last ? sum : spare;
        if (!k && !last) {
            product = entry;
            continue;
        }
        /* The rational ones are integers, so nothing is to be cancelled. */
        if (scalar_is_rational(entry) && scalar_is_rational(product) && scalar_is_rational(r))
            (last ? fmpz_addmul : fmpz_mul)(&r->rational.num, &product->rational.num,
                                            &entry->rational.num);
        else
            (last ? scalar_addmul : scalar_mul)(r, product, entry);
        product = spare;
    }
}

static void include(GArray *scope, int unknown) {
    for (guint i = 0; i < scope->len; i++)
        if (int_at(scope, i) == unknown)
            return;
    g_array_append_val(scope, unknown);
}

/* The longest numbers are multiplied last. */
static int compare_lengths(const void *a, const void *b) {
    const Potential *x = *(Potential *const *)a, *y = *(Potential *const *)b;
    return (int)fmpq_height_bits(&x->scale.rational) - (int)fmpq_height_bits(&y->scale.rational);
}

static Potential *sum_out(GPtrArray *bucket, int unknown, const GArray *sizes) {
    Potential *result = potential_new();
    g_ptr_array_sort(bucket, compare_lengths);
    /* The walk then passes through the last and largest table in order. */
    for (guint k = bucket->len; k--;) {
        const Potential *p = bucket->pdata[k];
        scalar_mul(&result->scale, &result->scale, &p->scale);
        for (guint i = 0; i < p->scope->len; i++)
            if (int_at(p->scope, i) != unknown)
                include(result->scope, int_at(p->scope, i));
    }
    g_autofree slong *strides = g_new(slong, bucket->len);
    FOR_EACH (const Potential, p, bucket)
        strides[p_index] = stride_in(p, unknown, sizes);
    g_auto(Odometer) walk = odometer_open(result->scope, bucket, sizes);
    g_auto(Scalar) spare = SCALAR(0);
    do {
        Scalar sum = SCALAR(0);
        for (int value = 0; value < int_at(sizes, unknown); value++)
            add_product(&sum, &spare, &walk, strides, value);
        g_array_append_val(result->entries, sum);
    } while (odometer_advance(&walk));
    return result;
}

/* For each unknown, the only value at which a potential of it alone is not zero; or -1. */
static int *find_observed(const GPtrArray *potentials, const GArray *sizes) {
    int *observed = g_new(int, sizes->len + 1);
    for (guint i = 0; i < sizes->len; i++)
        observed[i] = int_at(sizes, i) == 1 ? 0 : -1;
    FOR_EACH (const Potential, p, potentials) {
        int count = 0, value = 0;
        for (guint i = 0; p->scope->len == 1 && i < p->entries->len; i++)
            if (!scalar_is_zero(scalar_at(p->entries, i)) && !count++)
                value = (int)i;
        if (count == 1)
            observed[int_at(p->scope, 0)] = value;
    }
    return observed;
}

static Potential *without_observed(Potential *p, const int *observed, const GArray *sizes) {
    g_autoptr(Potential) part = potential_new();
    slong start = 0;
    for (guint i = 0; i < p->scope->len; i++) {
        int unknown = int_at(p->scope, i);
        if (observed[unknown] < 0)
            g_array_append_val(part->scope, unknown);
        else
            start += observed[unknown] * stride_in(p, unknown, sizes);
    }
    if (part->scope->len == p->scope->len)
        return potential_ref(p);
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, p);
    g_auto(Odometer) walk = odometer_open(part->scope, alone, sizes);
    do
        scalar_array_add(part->entries, scalar_at(p->entries, start + walk.places[0]));
    while (odometer_advance(&walk));
    scalar_set(&part->scale, &p->scale);
    return g_steal_pointer(&part);
}

/* Takes over the potential. It waits for the first of its unknowns, or joins the result. */
static void file_away(Scalar *result, GPtrArray *buckets, Potential *p, const int *ranks) {
    int first = G_MAXINT;
    for (guint i = 0; i < p->scope->len; i++)
        first = MIN(first, ranks[int_at(p->scope, i)]);
    if (p->scope->len) {
        g_ptr_array_add(buckets->pdata[first], p);
        return;
    }
    scalar_mul(result, result, scalar_at(p->entries, 0));
    scalar_mul(result, result, &p->scale);
    potential_unref(p);
}

bool potentials_sum(Scalar *r, Effort *effort, const GPtrArray *potentials, const GArray *sizes,
                    Error **error) {
    g_autofree int *observed = find_observed(potentials, sizes),
                   *ranks = g_new(int, sizes->len + 1);
    g_autoptr(GPtrArray) parts = potential_array_new();
    FOR_EACH (Potential, p, potentials)
        g_ptr_array_add(parts, without_observed(p, observed, sizes));
    g_auto(Order) order = order_find(parts, sizes);
    if (order.products > 1e6 * LIMIT_PRODUCT_MILLIONS) {
        fail(error, NO_SPAN,
             "the network is too densely linked: variable elimination exceeds the limit of %d "
             "entries in a table, or %d million products",
             LIMIT_POTENTIAL, LIMIT_PRODUCT_MILLIONS);
        return error_mark(error, CAUSE_LIMIT);
    }
    g_autoptr(GPtrArray) buckets =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < order.unknowns->len; i++) {
        ranks[int_at(order.unknowns, i)] = (int)i;
        g_ptr_array_add(buckets, potential_array_new());
    }
    scalar_set_si(r, 1, 1);
    FOR_EACH (const Potential, p, parts)
        file_away(r, buckets, potential_ref(p), ranks);
    FOR_EACH (GPtrArray, bucket, buckets) {
        progress_report("variables summed out", bucket_index);
        file_away(r, buckets, sum_out(bucket, int_at(order.unknowns, bucket_index), sizes), ranks);
        g_ptr_array_set_size(bucket, 0);
    }
    *effort = (Effort){MAX(effort->unknowns, (int)buckets->len),
                       MAX(effort->widest, (slong)order.widest)};
    return true;
}
