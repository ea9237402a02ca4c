/* Looks for a point that meets some conditions, by moving one constant at a time. Along its line
 * the candidates are a grid, and the simplest fractions at and between the roots that it straddles.
 */
#include <string.h>

#include "algebra/conditions.h"
#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/each.h"

enum { PRECISION = 128, BISECTIONS = 48, ROUNDS = 12, ROUNDS_PER_START = 3, MOST_TERMS = 2000 };

/* The grid is 0 and these fractions with either sign. */
static const slong STOPS[][2] = {{1, 1024}, {1, 16}, {1, 4},    {1, 2},      {3, 4},
                                 {15, 16},  {1, 1},  {3, 2},    {2, 1},      {3, 1},
                                 {4, 1},    {16, 1}, {1024, 1}, {1 << 30, 1}};
enum { LAST_STOP = G_N_ELEMENTS(STOPS), LAST_NEAR_STOP = 11 };

typedef struct {
    const Conditions *conditions;
    GPtrArray *constants;
    GHashTable *point; /* from each of these to its Scalar */
    GRand *random;
    bool certain; /* a condition is met only where that is proven */
} Search;

static void set_stop(Scalar *r, int index) {
    if (index)
        scalar_set_si(r, (index < 0 ? -1 : 1) * STOPS[ABS(index) - 1][0],
                      (ulong)STOPS[ABS(index) - 1][1]);
    else
        scalar_clear(r);
}

/* Zero stands for a ball that holds it, and no sign for a value that is not real. */
static Signs rough_signs(const Scalar *value, const Search *search) {
    g_auto(Ball) ball = ball_zero();
    scalar_enclose_at(&ball, value, search->point, PRECISION);
    if (!acb_is_finite(&ball) || !arb_contains_zero(acb_imagref(&ball)))
        return 0;
    return arb_is_positive(acb_realref(&ball))   ? SIGN_POSITIVE
           : arb_is_negative(acb_realref(&ball)) ? SIGN_NEGATIVE
                                                 : SIGN_ZERO;
}

static bool is_met(const Condition *condition, const Search *search) {
    Signs signs = rough_signs(&condition->value, search);
    g_auto(Scalar) exact = SCALAR(0);
    if (signs != SIGN_ZERO || !search->certain || !(condition->signs & SIGN_ZERO))
        return condition->signs & signs;
    return scalar_specialise_at(&exact, &condition->value, search->point) &&
           !(scalar_numeric_signs(&exact) & ~condition->signs);
}

static guint count_unmet(const Search *search) {
    guint count = 0;
    for (guint i = 0; i < search->conditions->len; i++)
        count += !is_met(condition_at(search->conditions, i), search);
    return count;
}

/* Appends the ends of a narrow bracket for each change of sign. `moving` is in the point. */
static void add_brackets(GArray *ends, Scalar *moving, const Scalar *value, const Search *search) {
    g_auto(Scalar) low = SCALAR(0), high = SCALAR(0);
    Signs before = 0;
    for (int stop = -LAST_STOP; stop <= LAST_STOP; stop++) {
        set_stop(moving, stop);
        Signs signs = rough_signs(value, search);
        if (signs == SIGN_ZERO) {
            scalar_array_add(ends, moving);
        } else if (stop > -LAST_STOP && signs != before && before != SIGN_ZERO) {
            set_stop(&low, stop - 1);
            set_stop(&high, stop);
            for (int i = 0; i < BISECTIONS; i++) {
                scalar_add(moving, &low, &high);
                scalar_scale(moving, moving, 1, 2);
                scalar_set(rough_signs(value, search) == before ? &low : &high, moving);
            }
            scalar_array_add(ends, &low);
            scalar_array_add(ends, &high);
        }
        before = signs;
    }
}

static int compare_values(const void *a, const void *b) {
    return fmpq_cmp(&((const Scalar *)a)->rational, &((const Scalar *)b)->rational);
}

/* Small numerators and denominators come first, and positive numbers before negative ones. */
static int compare_heights(const void *first, const void *second) {
    const fmpq *a = &((const Scalar *)first)->rational, *b = &((const Scalar *)second)->rational;
    g_auto(Integer) x = 0, y = 0;
    fmpq_height(&x, a);
    fmpq_height(&y, b);
    int order = (fmpq_sgn(a) < 0) - (fmpq_sgn(b) < 0);
    order = order ? order : fmpz_cmp(&x, &y);
    return order ? order : fmpq_cmp(a, b);
}

/* The simplest fraction in the interval and in its middle half, and the integers nearest to it. */
static void add_between(GArray *candidates, const Scalar *low, const Scalar *high) {
    g_auto(Scalar) left = SCALAR(0), right = SCALAR(0), found = SCALAR(0);
    fmpq_simplest_between(&found.rational, &low->rational, &high->rational);
    scalar_array_add(candidates, &found);
    scalar_sub(&found, high, low);
    scalar_scale(&found, &found, 1, 4);
    scalar_add(&left, low, &found);
    scalar_sub(&right, high, &found);
    fmpq_simplest_between(&found.rational, &left.rational, &right.rational);
    scalar_array_add(candidates, &found);
    scalar_floor(&left, NULL, low);
    for (slong step = -1; step <= 2; step++) {
        scalar_add(&found, &left, &SCALAR(step));
        scalar_array_add(candidates, &found);
    }
}

static GArray *candidates_for(const Symbol *constant, const Search *search) {
    Scalar *moving = g_hash_table_lookup(search->point, constant);
    g_autoptr(GArray) ends = scalar_array_new(0);
    g_auto(Scalar) unused = SCALAR(0);
    for (guint i = 0; i < search->conditions->len; i++) {
        const Condition *condition = condition_at(search->conditions, i);
        if (scalar_mentions(&condition->value, constant) && condition->signs != SIGN_NOT_ZERO &&
            !condition_get_integer(&unused, condition))
            add_brackets(ends, moving, &condition->value, search);
    }
    g_array_sort(ends, compare_values);
    GArray *candidates = scalar_array_new(2 * LAST_STOP + 1);
    for (int stop = -LAST_STOP; stop <= LAST_STOP; stop++)
        set_stop(scalar_at(candidates, stop + LAST_STOP), stop);
    for (guint i = 0; i < ends->len; i++) {
        add_between(candidates, scalar_at(ends, i), scalar_at(ends, MIN(i + 1, ends->len - 1)));
        scalar_array_add(candidates, scalar_at(ends, i));
    }
    g_array_sort(candidates, compare_heights);
    return candidates;
}

/* Moves the constant to one of the candidates that meet the most. True if it meets all. */
static bool move(const Symbol *constant, const Search *search) {
    Scalar *moving = g_hash_table_lookup(search->point, constant);
    g_autoptr(GArray) candidates = candidates_for(constant, search);
    guint least = G_MAXUINT, best = 0;
    int ties = 0;
    for (guint i = 0; i < candidates->len && least; i++) {
        if (i && scalar_equal(scalar_at(candidates, i), scalar_at(candidates, i - 1)))
            continue;
        scalar_set(moving, scalar_at(candidates, i));
        guint unmet = count_unmet(search);
        ties = unmet < least ? 0 : ties;
        least = MIN(least, unmet);
        if (unmet == least && !g_rand_int_range(search->random, 0, ++ties))
            best = i;
    }
    scalar_set(moving, scalar_at(candidates, best));
    return !least;
}

static bool find_point(const Search *search) {
    for (int round = 0; round < (search->constants->len > 1 ? ROUNDS : 1); round++) {
        /* Small positive values come first: they suit probabilities, and make roots decay. */
        FOR_EACH (const Symbol, constant, search->constants)
            if (round % ROUNDS_PER_START == 0)
                set_stop(g_hash_table_lookup(search->point, constant),
                         round ? g_rand_int_range(search->random, -LAST_NEAR_STOP, LAST_NEAR_STOP)
                               : 2);
        if (!count_unmet(search))
            return true;
        FOR_EACH (const Symbol, constant, search->constants)
            if (move(constant, search))
                return true;
    }
    return false;
}

static int compare_constants(const void *a, const void *b) {
    return strcmp((*(Symbol *const *)a)->name, (*(Symbol *const *)b)->name);
}

static GHashTable *search_point(const Conditions *conditions, GPtrArray *constants, bool certain) {
    g_autoptr(GHashTable) point = point_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Search search = {conditions, constants, point, random, certain};
    /* The outcome must not depend on the order in which the constants were met. */
    g_ptr_array_sort(constants, compare_constants);
    FOR_EACH (const Symbol, constant, constants)
        point_set(point, constant, &SCALAR(0));
    if (!find_point(&search))
        return NULL;
    /* A move from a point that meets all ends on the simplest one along its line. */
    for (guint i = 0; certain && i < constants->len; i++) {
        g_auto(Scalar) found = scalar_copy(g_hash_table_lookup(point, constants->pdata[i]));
        if (!move(constants->pdata[i], &search))
            point_set(point, constants->pdata[i], &found);
    }
    return g_steal_pointer(&point);
}

bool conditions_witnessed(const Conditions *conditions, const Scalar *value) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, value);
    g_autoptr(Conditions) linked = conditions_linked(constants, conditions, false);
    g_autoptr(GHashTable) solutions = point_new();
    g_autoptr(Conditions) rest = conditions_solve(solutions, linked);
    for (guint i = rest->len; i--;) {
        const Condition *condition = condition_at(rest, i);
        if ((condition->signs == SIGN_ZERO && !scalar_is_numeric(&condition->value)) ||
            scalar_term_count(&condition->value) > MOST_TERMS)
            g_array_remove_index(rest, i);
    }
    g_autoptr(GHashTable) point = search_point(rest, constants, false);
    return point;
}

GHashTable *conditions_find_point(const Conditions *conditions, const Scalar *value) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new(), unsolved = g_ptr_array_new();
    scalar_add_constants(constants, value);
    g_autoptr(Conditions) linked = conditions_linked(constants, conditions, true);
    g_autoptr(GHashTable) solutions = point_new();
    g_autoptr(Conditions) rest = conditions_solve(solutions, linked);
    g_auto(Scalar) exact = SCALAR(0);
    FOR_EACH (Symbol, constant, constants) {
        const Scalar *solution = g_hash_table_lookup(solutions, constant);
        scalar_denominator(&exact, solution ? solution : &SCALAR(1));
        if (!scalar_is_rational(&exact))
            conditions_add(rest, &exact, SIGN_NOT_ZERO);
        if (!solution)
            g_ptr_array_add(unsolved, constant);
    }
    g_autoptr(GHashTable) point = search_point(rest, unsolved, true);
    if (!point)
        return NULL;
    FOR_EACH (const Symbol, constant, constants) {
        const Scalar *solution = g_hash_table_lookup(solutions, constant);
        if (solution && !scalar_specialise_at(&exact, solution, point))
            return NULL;
        if (solution)
            point_set(point, constant, &exact);
    }
    return g_steal_pointer(&point);
}
