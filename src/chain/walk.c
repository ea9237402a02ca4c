#include "chain/walk.h"

enum { WIDEST_STEP = 1000, OPERATIONS_PER_WORD = 150 };

struct SumWalk {
    fmpq_poly_t step; /* the weight of the step lowest + k, at the power k */
    slong start, lowest, cap;
    GHashTable *unknowns; /* from a position to its unknown, plus one */
};

void sum_walk_free(SumWalk *walk) {
    if (!walk)
        return;
    fmpq_poly_clear(walk->step);
    g_hash_table_unref(walk->unknowns);
    g_free(walk);
}

static slong position_of(const Chain *chain, int state) {
    return tuples_at(chain->states, state)[1];
}

static bool is_on_a_line(const Inquiry *inquiry) {
    const Chain *chain = inquiry->chain;
    const GArray *live = chain->plan->live[chain->plan->goal];
    if (live->len != 1 || chain->plan->roles[g_array_index(live, int, 0)].period ||
        inquiry->size < 2 || exits_at(chain, 0)->count != 1 ||
        g_array_index(chain->edges, Edge, 0).weight != 1)
        return false;
    for (int state = 1; state < chain->states->count; state++)
        if (!chain_is_goal(chain, state) || !value_is_small(position_of(chain, state)))
            return false;
    return true;
}

/* False unless the weights are rational, and the steps lie in the walk's span. */
static bool read_steps(fmpq_poly_t steps, const SumWalk *walk, const Chain *chain, int state) {
    g_auto(Rational) weight = RATIONAL(0);
    fmpq_poly_zero(steps);
    FOR_EDGES(edge, chain, state) {
        slong k = position_of(chain, edge->target) - position_of(chain, state) - walk->lowest;
        if (k < 0 || k > WIDEST_STEP || !value_is_rational(chain->values, edge->weight))
            return false;
        fmpq_poly_get_coeff_fmpq(&weight, steps, k);
        fmpq_add(&weight, &weight, &VALUE_SCALAR(chain->values, edge->weight)->rational);
        fmpq_poly_set_coeff_fmpq(steps, k, &weight);
    }
    return true;
}

/* Steps beyond a counter's cap end at the cap. */
static bool takes_same_steps(const SumWalk *walk, const Chain *chain, int state) {
    g_auto(Rational) sum = RATIONAL(0), weight = RATIONAL(0);
    fmpq_poly_t own, expected;
    fmpq_poly_init(own);
    fmpq_poly_init(expected);
    fmpq_poly_set(expected, walk->step);
    slong last = walk->cap - position_of(chain, state) - walk->lowest;
    if (last < fmpq_poly_degree(expected)) {
        for (slong k = last; k < fmpq_poly_length(expected); k++) {
            fmpq_poly_get_coeff_fmpq(&weight, expected, k);
            fmpq_add(&sum, &sum, &weight);
        }
        fmpq_poly_truncate(expected, last);
        fmpq_poly_set_coeff_fmpq(expected, last, &sum);
    }
    bool same = read_steps(own, walk, chain, state) && fmpq_poly_equal(own, expected);
    fmpq_poly_clear(own);
    fmpq_poly_clear(expected);
    return same;
}

SumWalk *sum_walk_of(const Inquiry *inquiry, const int *unknowns) {
    const Chain *chain = inquiry->chain;
    if (!is_on_a_line(inquiry))
        return NULL;
    const Role *role =
        &chain->plan->roles[g_array_index(chain->plan->live[chain->plan->goal], int, 0)];
    SumWalk *walk = g_new(SumWalk, 1);
    *walk = (SumWalk){.start = position_of(chain, 1),
                      .cap = role->capped ? role->cap : WORD_MAX / 2,
                      .unknowns = g_hash_table_new(NULL, NULL)};
    fmpq_poly_init(walk->step);
    FOR_EDGES(edge, chain, 1)
    walk->lowest = MIN(walk->lowest, position_of(chain, edge->target) - walk->start);
    bool same = !(role->capped && walk->lowest) && read_steps(walk->step, walk, chain, 1);
    for (int state = 1; same && state < inquiry->size; state++) {
        const Exits *exits = exits_at(chain, state);
        same = (!exits->count && !exits->drops) || takes_same_steps(walk, chain, state);
        g_hash_table_insert(walk->unknowns, GINT_TO_POINTER(position_of(chain, state)),
                            GINT_TO_POINTER(unknowns[state] + 1));
    }
    if (!same)
        g_clear_pointer(&walk, sum_walk_free);
    return walk;
}

double sum_walk_cost(const SumWalk *walk, slong n) {
    double words = 1 + (double)n * (double)fmpz_bits(fmpq_poly_denref(walk->step)) / FLINT_BITS;
    return OPERATIONS_PER_WORD * words * (double)n * (double)MAX(fmpq_poly_degree(walk->step), 1);
}

void sum_walk_weights(GArray *numerators, fmpz *denominator, const SumWalk *walk, slong n) {
    fmpz_poly_t power;
    fmpz_poly_init(power);
    fmpq_poly_get_numerator(power, walk->step);
    fmpz_poly_pow(power, power, (ulong)n);
    fmpz_pow_ui(denominator, fmpq_poly_denref(walk->step), (ulong)n);
    for (slong k = 0; k < fmpz_poly_length(power); k++) {
        slong position = MIN(walk->start + n * walk->lowest + k, walk->cap);
        int unknown =
            GPOINTER_TO_INT(g_hash_table_lookup(walk->unknowns, GINT_TO_POINTER(position))) - 1;
        fmpz *sum = unknown < 0 ? NULL : fmpq_numref(&scalar_at(numerators, unknown)->rational);
        if (sum)
            fmpz_add(sum, sum, &power->coeffs[k]);
    }
    fmpz_poly_clear(power);
}
