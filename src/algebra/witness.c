/* Looks for a point that meets some inequalities, by moving one constant at a time. Along its line
 * the candidates are a grid, and the points just inside each boundary that the grid straddles. */
#include <string.h>

#include "algebra/conditions.h"
#include "base/each.h"

enum { PRECISION = 128, BISECTIONS = 36, ROUNDS = 12, ROUNDS_PER_START = 3, MOST_TERMS = 2000 };

/* The grid is 0 and these fractions with either sign. */
static const slong STOPS[][2] = {{1, 1024}, {1, 16},   {1, 4},      {1, 2}, {3, 4},
                                 {15, 16},  {1, 1},    {3, 2},      {2, 1}, {4, 1},
                                 {16, 1},   {1024, 1}, {1 << 30, 1}};
enum { LAST_STOP = G_N_ELEMENTS(STOPS), LAST_NEAR_STOP = 10 };

typedef struct {
    GPtrArray *inequalities; /* of Condition */
    GPtrArray *constants;
    GHashTable *point; /* from each of these to its Scalar */
    GRand *random;
} Search;

static void set_stop(Scalar *r, int index) {
    if (index)
        scalar_set_si(r, (index < 0 ? -1 : 1) * STOPS[ABS(index) - 1][0],
                      (ulong)STOPS[ABS(index) - 1][1]);
    else
        scalar_clear(r);
}

static bool is_met(const Condition *condition, const Search *search) {
    g_auto(Ball) ball = ball_zero();
    scalar_enclose_at(&ball, &condition->value, search->point, PRECISION);
    if (!acb_is_finite(&ball) || !arb_contains_zero(acb_imagref(&ball)))
        return false;
    return condition->signs & (arb_is_positive(acb_realref(&ball))   ? SIGN_POSITIVE
                               : arb_is_negative(acb_realref(&ball)) ? SIGN_NEGATIVE
                                                                     : SIGN_ZERO);
}

static guint count_unmet(const Search *search) {
    guint count = 0;
    FOR_EACH (const Condition, condition, search->inequalities)
        count += !is_met(condition, search);
    return count;
}

/* `moving` is the value of one constant in the point. */
static void add_boundaries(GArray *candidates, Scalar *moving, const Condition *condition,
                           const Search *search) {
    g_auto(Scalar) inside = SCALAR(0), outside = SCALAR(0);
    bool before = false;
    for (int stop = -LAST_STOP; stop <= LAST_STOP; stop++) {
        set_stop(moving, stop);
        bool met = is_met(condition, search);
        if (stop > -LAST_STOP && met != before) {
            set_stop(&inside, met ? stop : stop - 1);
            set_stop(&outside, met ? stop - 1 : stop);
            for (int i = 0; i < BISECTIONS; i++) {
                scalar_add(moving, &inside, &outside);
                scalar_scale(moving, moving, 1, 2);
                scalar_set(is_met(condition, search) ? &inside : &outside, moving);
            }
            scalar_array_add(candidates, &inside);
        }
        before = met;
    }
}

/* Moves the constant to one of the candidates that meet the most. True if it meets all. */
static bool move(const Symbol *constant, const Search *search) {
    Scalar *moving = g_hash_table_lookup(search->point, constant);
    g_autoptr(GArray) candidates = scalar_array_new(2 * LAST_STOP + 1);
    for (int stop = -LAST_STOP; stop <= LAST_STOP; stop++)
        set_stop(scalar_at(candidates, stop + LAST_STOP), stop);
    FOR_EACH (const Condition, condition, search->inequalities)
        if (scalar_mentions(&condition->value, constant))
            add_boundaries(candidates, moving, condition, search);
    guint least = G_MAXUINT, best = 0;
    int ties = 0;
    for (guint i = 0; i < candidates->len && least; i++) {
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

/* Takes in each inequality that is linked to the constants so far. */
static void gather(Search *search, const Conditions *conditions) {
    for (guint k = 0; k < search->constants->len; k++)
        for (guint i = 0; i < conditions->len; i++) {
            const Condition *condition = condition_at(conditions, i);
            Signs strict = condition->signs & SIGN_NOT_ZERO;
            if (condition->signs == SIGN_ZERO || strict == SIGN_NOT_ZERO ||
                scalar_term_count(&condition->value) > MOST_TERMS ||
                !scalar_mentions(&condition->value, search->constants->pdata[k]))
                continue;
            array_include(search->inequalities, condition);
            scalar_add_constants(search->constants, &condition->value);
        }
}

static int compare_constants(const void *a, const void *b) {
    return strcmp((*(Symbol *const *)a)->name, (*(Symbol *const *)b)->name);
}

bool conditions_witnessed(const Conditions *conditions, const Scalar *value) {
    g_autoptr(GPtrArray) inequalities = g_ptr_array_new(), constants = g_ptr_array_new();
    g_autoptr(GHashTable) point = g_hash_table_new(NULL, NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Search search = {inequalities, constants, point, random};
    scalar_add_constants(constants, value);
    gather(&search, conditions);
    /* The outcome must not depend on the order in which the constants were met. */
    g_ptr_array_sort(constants, compare_constants);
    g_autoptr(GArray) values = scalar_array_new(constants->len);
    FOR_EACH (Symbol, constant, constants)
        g_hash_table_insert(point, constant, scalar_at(values, constant_index));
    return find_point(&search);
}
