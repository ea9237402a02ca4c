#include "stopping/basis.h"

#include "algebra/special.h"
#include "base/each.h"

enum { LONGEST_TABLE = 400 };

typedef struct {
    Univariate factor;
    GArray *tops; /* of Scalar: the top coefficients of 1, z, z^2, ... modulo the factor */
} Table;

struct Bases {
    const Lattice *lattice;
    int reach;
    GPtrArray *tables;
};

static void table_free(void *data) {
    Table *table = data;
    univariate_clear(&table->factor);
    g_array_unref(table->tops);
    g_free(table);
}

Bases *bases_new(const Lattice *lattice, int margin) {
    Bases bases = {lattice, lattice->walk->stride + margin,
                   g_ptr_array_new_with_free_func(table_free)};
    return g_memdup2(&bases, sizeof bases);
}

void bases_free(Bases *bases) {
    g_ptr_array_unref(bases->tables);
    g_free(bases);
}

int zone_direction(const Zone *zone) {
    return zone_opening(zone) < 0 ? -1 : 1;
}

Mark bases_anchor(const Bases *bases, const Zone *zone) {
    return zone_direction(zone) > 0 ? mark_moved(zone->low, -bases->reach)
                                    : mark_moved(zone->high, bases->reach);
}

static const Scalar *top_at(Bases *bases, const Univariate *factor, slong exponent) {
    Table *table = NULL;
    FOR_EACH (Table, other, bases->tables)
        table = univariate_equal(&other->factor, factor) ? other : table;
    guint degree = (guint)factor->length - 1;
    if (!table) {
        table =
            g_memdup2(&(Table){univariate_copy(factor), scalar_array_new(degree)}, sizeof(Table));
        scalar_set_si(scalar_at(table->tops, degree - 1), 1, 1);
        g_ptr_array_add(bases->tables, table);
    }
    while (table->tops->len <= exponent) {
        g_auto(Scalar) next = SCALAR(0);
        for (guint k = 0; k < degree; k++)
            scalar_submul(&next, &factor->coefficients[k],
                          scalar_at(table->tops, table->tops->len - degree + k));
        scalar_array_add(table->tops, &next);
    }
    return scalar_at(table->tops, exponent);
}

Sequence *basis_combination(const Annihilator *factors, const Scalar *coefficients) {
    Sequence *sum = sequence_zero();
    for (guint f = 0; f < factors->len; f++) {
        const Eigenfactor *own = eigenfactor_at(factors, f);
        g_autoptr(GArray) weights = univariate_array_new((guint)own->multiplicity);
        for (int i = 0; i + 1 < own->factor.length; i++)
            for (int j = 0; j < own->multiplicity; j++)
                univariate_set_coefficient(univariate_at(weights, j), i, coefficients++);
        sequence_add_component(sum, &own->factor, weights);
    }
    return sum;
}

/* Between two barriers such values become divisors. As a sum over the roots each is one symbol,
 * where surds would be multiplied out with their conjugates. */
static bool sum_over_roots(Scalar *r, Field *field, const Univariate *factor, int i,
                           const Scalar *distance) {
    g_auto(Univariate) weight = UNIVARIATE_ZERO, slope = UNIVARIATE_ZERO;
    univariate_set_coefficient(&weight, i, &SCALAR(1));
    univariate_derivative(&slope, factor);
    if (!univariate_invmod(&slope, &slope, factor))
        return false;
    univariate_mulmod(&weight, &weight, &slope, factor);
    return scalar_root_sum(r, field, factor, &weight, distance);
}

/* The top coefficient of z^(distance + i). */
static bool top_value(Scalar *r, Bases *bases, const Univariate *factor, int i,
                      const Scalar *distance, bool bounded) {
    const RandomWalk *walk = bases->lattice->walk;
    slong small;
    if (scalar_get_si(&small, distance, 0, LONGEST_TABLE)) {
        scalar_set(r, top_at(bases, factor, small + i));
        return true;
    }
    if (bounded && factor->length > 2 && !scalar_is_rational(distance))
        return sum_over_roots(r, walk->provisos->field, factor, i, distance) || walk_unsuited(walk);
    g_autoptr(Sequence) own = sequence_zero();
    g_autoptr(GArray) weights = univariate_array_new(1);
    univariate_set_coefficient(univariate_at(weights, 0), i, &SCALAR(1));
    sequence_add_component(own, factor, weights);
    const fmpz *whole = fmpq_numref(&distance->rational);
    bool numeric = scalar_is_rational(distance);
    g_assert(!numeric || fmpz_sgn(whole) > 0);
    if (numeric ? !sequence_value_fits(own, whole)
                : !sequence_value_at(r, own, walk->provisos->field, distance))
        return walk_refuse(
            walk, CAUSE_LIMIT,
            "the exact answer for barriers so far apart exceeds the limit on numbers");
    if (numeric)
        sequence_value(r, own, whole);
    return true;
}

GArray *bases_values(Bases *bases, const Annihilator *factors, const Zone *zone, Mark mark) {
    g_autoptr(GArray) values = scalar_array_new(0);
    g_auto(Scalar) distance = mark_position(bases->lattice->clusters, mark), value = SCALAR(0);
    g_auto(Scalar) anchor = mark_position(bases->lattice->clusters, bases_anchor(bases, zone));
    scalar_sub(&distance, &distance, &anchor);
    scalar_scale(&distance, &distance, zone_direction(zone), 1);
    for (guint f = 0; f < factors->len; f++) {
        const Eigenfactor *own = eigenfactor_at(factors, f);
        for (int i = 0; i + 1 < own->factor.length; i++) {
            if (!top_value(&value, bases, &own->factor, i, &distance, !zone_opening(zone)))
                return NULL;
            for (int j = 0; j < own->multiplicity; j++) {
                scalar_array_add(values, &value);
                scalar_mul(&value, &value, &distance);
            }
        }
    }
    return g_steal_pointer(&values);
}
