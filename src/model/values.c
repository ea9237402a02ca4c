#include "model/values.h"

#include "algebra/structure.h"
#include "algebra/waves.h"
#include "base/each.h"

/* A value that needs more bits than this is on its way to infinity. */
enum { LARGEST_VALUE_BITS = 512 };

Range *range_ref(const Range *range) {
    return range ? g_array_ref((Range *)range) : NULL;
}

void range_unref(Range *range) {
    if (range)
        g_array_unref(range);
}

/* Whether the value is there, and in `index` where it belongs. */
static bool search(const Range *range, const Scalar *value, guint *index) {
    guint low = 0, high = range->len;
    while (low < high) {
        *index = (low + high) / 2;
        int order = fmpq_cmp(&scalar_at(range, *index)->rational, &value->rational);
        if (!order)
            return true;
        if (order < 0)
            low = *index + 1;
        else
            high = *index;
    }
    *index = low;
    return false;
}

bool range_contains(const Range *range, const Scalar *value) {
    guint index;
    return !range || search(range, value, &index);
}

void range_insert(Range *range, const Scalar *value) {
    guint index;
    if (!search(range, value, &index)) {
        Scalar copy = scalar_copy(value);
        g_array_insert_val(range, index, copy);
    }
}

static bool is_modest(const Scalar *value) {
    return scalar_is_rational(value) && fmpq_height_bits(&value->rational) <= LARGEST_VALUE_BITS;
}

Range *range_of(const Scalar *value) {
    if (!is_modest(value))
        return NULL;
    Range *range = scalar_array_new(1);
    scalar_set(scalar_at(range, 0), value);
    return range;
}

bool range_is_subset(const Range *range, const Range *whole) {
    if (!range || range == whole)
        return range == whole;
    for (guint i = 0; i < range->len; i++)
        if (!range_contains(whole, scalar_at(range, i)))
            return false;
    return true;
}

Range *range_intersection(const Range *a, const Range *b) {
    if (!a || !b)
        return range_ref(a ? a : b);
    Range *common = scalar_array_new(0);
    for (guint i = 0; i < a->len; i++)
        if (range_contains(b, scalar_at(a, i)))
            scalar_array_add(common, scalar_at(a, i));
    return common;
}

Range *range_union(const Range *a, const Range *b, guint most) {
    if (range_is_subset(b, a))
        return range_ref(a);
    if (!b)
        return NULL;
    g_autoptr(Range) all = scalar_array_new(0);
    for (guint i = 0; i < a->len; i++)
        scalar_array_add(all, scalar_at(a, i));
    for (guint i = 0; i < b->len; i++)
        range_insert(all, scalar_at(b, i));
    return all->len <= most ? g_steal_pointer(&all) : NULL;
}

void range_append_key(GString *key, const Range *range) {
    for (guint i = 0; range && i < range->len; i++) {
        scalar_append_key(key, scalar_at(range, i));
        g_string_append_c(key, ' ');
    }
    g_string_append_c(key, range ? ',' : '*');
}

GPtrArray *range_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)range_unref);
}

GHashTable *range_table_new(void) {
    return g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)range_unref);
}

static void copy_entry(void *atom, void *range, void *table) {
    g_hash_table_insert(table, atom, range_ref(range));
}

GHashTable *range_table_copy(GHashTable *table) {
    GHashTable *copy = range_table_new();
    g_hash_table_foreach(table, copy_entry, copy);
    return copy;
}

void range_table_set(GHashTable *table, const Atom *atom, Range *range) {
    if (range)
        g_hash_table_insert(table, (void *)atom, range);
    else
        g_hash_table_remove(table, atom);
}

static bool is_only_zero(const Range *range) {
    return range && range->len == 1 && scalar_is_zero(scalar_at(range, 0));
}

static void spend(const Valuation *valuation, long operations) {
    enum { SET_UP = 12 };
    if (valuation->work)
        *valuation->work += SET_UP + operations;
}

/* Replaces `*r` by all x + y, or with an exponent by all x * y^exponent. */
static void combine(Range **r, const Range *other, int exponent, const Valuation *valuation) {
    guint most = valuation->most;
    g_autoptr(Range) own = g_steal_pointer(r);
    if (exponent && (is_only_zero(own) || is_only_zero(other)))
        *r = range_of(&SCALAR(0));
    if (*r || !own || !other)
        return;
    if (exponent == 1 && own->len == 1 && scalar_is_one(scalar_at(own, 0)) && other->len <= most) {
        *r = range_ref(other);
        return;
    }
    spend(valuation, (long)own->len * other->len);
    g_autoptr(Range) all = scalar_array_new(0);
    g_auto(Scalar) y = SCALAR(0), value = SCALAR(0);
    for (guint j = 0; j < other->len; j++) {
        scalar_pow(&y, scalar_at(other, j), MAX(exponent, 1));
        for (guint i = 0; i < own->len; i++) {
            (exponent ? scalar_mul : scalar_add)(&value, scalar_at(own, i), &y);
            range_insert(all, &value);
            if (all->len > most || !is_modest(&value))
                return;
        }
    }
    *r = g_steal_pointer(&all);
}

static Range *integers_between(const Draw *draw, const Valuation *valuation) {
    g_autoptr(Range) low = draw->has_low ? poly_values(&draw->low, valuation) : NULL;
    g_autoptr(Range) high = draw->has_high ? poly_values(&draw->high, valuation) : NULL;
    if (!draw->integer || !low || !high || !low->len || !high->len)
        return NULL;
    g_auto(Scalar) value = SCALAR(0), width = SCALAR(0);
    const fmpq *first = &scalar_at(low, 0)->rational,
               *last = &scalar_at(high, high->len - 1)->rational;
    fmpz_cdiv_q(fmpq_numref(&value.rational), fmpq_numref(first), fmpq_denref(first));
    fmpq_sub(&width.rational, last, &value.rational);
    if (fmpq_cmp_ui(&width.rational, valuation->most) >= 0)
        return NULL;
    Range *range = scalar_array_new(0);
    for (; fmpq_cmp(&value.rational, last) <= 0; scalar_add(&value, &value, &SCALAR(1)))
        scalar_array_add(range, &value);
    return range;
}

Range *draw_values(const Draw *draw, const Valuation *valuation) {
    if (!draw->values->len)
        return integers_between(draw, valuation);
    Range *all = scalar_array_new(0);
    for (guint i = 0; all && i < draw->values->len; i++) {
        g_autoptr(Range) weight = poly_values(poly_at(draw->weights, i), valuation);
        if (is_only_zero(weight))
            continue;
        g_autoptr(Range) branch = poly_values(poly_at(draw->values, i), valuation), before = all;
        all = range_union(before, branch, valuation->most);
    }
    return all ? all : integers_between(draw, valuation);
}

static Range *function_values(const Atom *function, const Range *arguments) {
    g_autoptr(Range) values = scalar_array_new(0);
    for (guint i = 0; i < arguments->len; i++) {
        g_auto(Poly) value = poly_constant(scalar_at(arguments, i));
        poly_function(&value, function->ring, function->kind, &value);
        if (!poly_is_constant(&value) || !is_modest(poly_constant_term(&value)))
            return NULL;
        range_insert(values, poly_constant_term(&value));
    }
    return g_steal_pointer(&values);
}

static Range *atom_values(const Atom *atom, const Valuation *valuation) {
    if (!atom_is_function(atom)) {
        const Range *known = g_hash_table_lookup(valuation->state, atom);
        return known || atom->kind == ATOM_VARIABLE || !valuation->draws
                   ? range_ref(known)
                   : draw_values(valuation->draws->pdata[atom->index], valuation);
    }
    if (atom->kind < ATOM_POSITIVE || atom->kind > ATOM_SQRT)
        return NULL;
    g_autoptr(Range) argument = poly_values(&atom->argument, valuation);
    if (atom->kind != ATOM_POSITIVE)
        return argument ? function_values(atom, argument) : NULL;
    Range *truths = scalar_array_new(0);
    for (guint i = 0; i < (argument ? argument->len : 2); i++)
        range_insert(truths,
                     &SCALAR(argument ? fmpq_sgn(&scalar_at(argument, i)->rational) > 0 : i));
    return truths;
}

Range *poly_values(const Poly *p, const Valuation *valuation) {
    Range *sum = p->length ? NULL : range_of(&SCALAR(0));
    FOR_TERMS (term, p) {
        spend(valuation, 0);
        g_autoptr(Range) product = range_of(&term->coefficient);
        FOR_POWERS (power, term->monomial) {
            g_autoptr(Range) factor = atom_values(power->atom, valuation);
            combine(&product, factor, power->exponent, valuation);
        }
        if (term == p->terms)
            sum = g_steal_pointer(&product);
        else
            combine(&sum, product, 0, valuation);
        if (!sum)
            break;
    }
    return sum;
}
