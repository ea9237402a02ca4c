#include "solve/solve.h"

#include "algebra/elementary.h"
#include "base/limits.h"
#include "solve/modular.h"

/* Above these sizes, the tuned paths repay their set-up. */
enum { LARGEST_DIRECT_BLOCK = 48, WORK_FOR_PRIMES = 2000 };

static void row_value(Scalar *r, const System *system, int row, const GArray *values) {
    scalar_clear(r);
    for (int edge = system->first[row]; edge < system->first[row + 1]; edge++)
        scalar_addmul(r, system_coefficient(system, edge),
                      scalar_at(values, system->targets[edge]));
}

static GArray *terms_exact(const System *system, int count) {
    GArray *terms = scalar_array_new((guint)count);
    g_autoptr(GArray) values = scalar_array_new((guint)system->rows),
                      next = scalar_array_new((guint)system->states);
    for (int row = 0; row < system->states; row++)
        scalar_set(scalar_at(values, row), scalar_at(system->initial, row));
    for (int k = 0; k < count; k++) {
        row_value(scalar_at(terms, k), system, system->rows, values);
        if (k + 1 == count)
            break;
        for (int row = system->states; row < system->rows; row++)
            row_value(scalar_at(values, row), system, row, values);
        for (int row = 0; row < system->states; row++)
            row_value(scalar_at(next, row), system, row, values);
        for (int row = 0; row < system->states; row++)
            scalar_swap(scalar_at(values, row), scalar_at(next, row));
    }
    return terms;
}

static bool has_rational_coefficients(const System *system) {
    for (guint i = 0; i < system->table->len; i++)
        if (!scalar_is_rational(scalar_at(system->table, i)))
            return false;
    return true;
}

static Sequence *solve_as_it_is(const System *system, Paths paths, Error **error) {
    g_auto(Blocks) blocks = blocks_of(system);
    bool iterate = (paths & PATH_KRYLOV || blocks.largest > LARGEST_DIRECT_BLOCK) &&
                   has_rational_coefficients(system);
    g_autoptr(Annihilator) annihilator = iterate ? annihilator_by_iteration(system, error)
                                                 : annihilator_by_blocks(system, &blocks, error);
    if (!annihilator)
        return NULL;
    slong count = annihilator_degree(annihilator);
    if (count > LIMIT_RECURRENCE_ORDER) {
        fail(error, NO_SPAN, "the recurrence exceeds the order limit of %d",
             LIMIT_RECURRENCE_ORDER);
        return NULL;
    }
    bool modular = paths & PATH_MODULAR || (!(paths & PATH_EXACT) &&
                                            count * system->first[system->rows] >= WORK_FOR_PRIMES);
    g_autoptr(GArray) terms = modular ? terms_modular(system, &blocks, (int)count) : NULL;
    if (!terms)
        terms = terms_exact(system, (int)count);
    return sequence_from_terms(annihilator, terms, error);
}

static GArray *over_one_angle(const GArray *scalars, const Scalar *cosine) {
    GArray *expanded = scalar_array_new(0);
    for (guint i = 0; i < scalars->len; i++) {
        scalar_array_add(expanded, scalar_at(scalars, i));
        scalar_expand_angles_like(scalar_at(expanded, i), cosine);
    }
    return expanded;
}

/* As symbols of their own, the multiples of one angle would hide every cancellation. */
Sequence *solve_system(const System *system, Paths paths, Error **error) {
    g_auto(Scalar) cosine = SCALAR(0);
    if (!scalars_share_an_angle(&cosine, system->table))
        return solve_as_it_is(system, paths, error);
    System expanded = *system;
    g_autoptr(GArray) table = expanded.table = over_one_angle(system->table, &cosine);
    g_autoptr(GArray) initial = expanded.initial = over_one_angle(system->initial, &cosine);
    return solve_as_it_is(&expanded, paths, error);
}
