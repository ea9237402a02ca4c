/* The limit of an iteration. A block of its step is closed if it keeps its total, and every other
 * must contract. What flows into a closed block spreads over it in its stationary proportions. If
 * such a block is periodic, the unknowns are paired with n modulo the period, and the answer must
 * be the same in each phase. */
#include "base/limits.h"
#include "chain/convergence.h"
#include "chain/iteration.h"
#include "solve/blocks.h"

/* A closed block that another feeds grows like n. Each stage is fed only by itself and earlier
 * ones. */
typedef enum { STAGE_BEFORE, STAGE_CLOSED, STAGE_AFTER, STAGE_GROWING, STAGE_GROWN } Stage;

typedef struct {
    const System *step;
    const bool *plain;
    Solver *solver;
    const Provisos *provisos;
    Blocks blocks;
    Stage *stages; /* by block */
    int *place;
    bool *rates;
} LongRun;

static bool fail_unsettled(const Provisos *provisos, const char *why) {
    fail(provisos->error, NO_SPAN, "%s", why);
    return error_mark(provisos->error, CAUSE_UNSOLVABLE);
}

static System *block_system(const LongRun *run, int block) {
    const int *members = run->blocks.members + run->blocks.first[block];
    int count = run->blocks.first[block + 1] - run->blocks.first[block];
    for (int i = 0; i < count; i++)
        run->place[members[i]] = i;
    System *part = system_part(run->step, members, count, run->place);
    for (int i = 0; i < count; i++)
        run->place[members[i]] = -1;
    return part;
}

static bool keeps_total(const System *part) {
    g_autoptr(GArray) sums = scalar_array_new((guint)part->rows);
    for (int edge = 0; edge < part->first[part->rows]; edge++) {
        Scalar *sum = scalar_at(sums, part->targets[edge]);
        scalar_add(sum, sum, system_coefficient(part, edge));
    }
    for (int row = 0; row < part->rows; row++) {
        scalar_sub(scalar_at(sums, row), scalar_at(sums, row), &SCALAR(1));
        if (scalar_vanishes(scalar_at(sums, row)) != TRUTH_YES)
            return false;
    }
    return true;
}

/* NULL if a sign is open. */
static System *absolute_system(const System *part, bool *changed, const Conditions *facts) {
    Rows rows = rows_new(NULL);
    g_auto(Scalar) size = SCALAR(0);
    bool known = true;
    for (int row = 0; row <= part->rows; row++) {
        FOR_ROW(edge, part, row) {
            Signs signs = scalar_signs(system_coefficient(part, edge), facts);
            known &= (signs & SIGN_NOT_ZERO) != SIGN_NOT_ZERO;
            *changed |= signs & SIGN_NEGATIVE;
            scalar_scale(&size, system_coefficient(part, edge), signs & SIGN_NEGATIVE ? -1 : 1, 1);
            rows_add(&rows, part->targets[edge], &size);
        }
        rows_end_row(&rows);
    }
    g_autoptr(System) absolute = rows_finish(&rows);
    return known ? g_steal_pointer(&absolute) : NULL;
}

/* Unknown if it neither is closed nor is proven to contract. */
static Truth is_closed(const LongRun *run, int block) {
    g_autoptr(System) part = block_system(run, block);
    if (!part->first[part->rows])
        return TRUTH_NO;
    if (run->plain[run->blocks.members[run->blocks.first[block]]])
        return keeps_total(part) ? TRUTH_YES : TRUTH_NO;
    bool negative = false;
    g_autoptr(System) absolute = absolute_system(part, &negative, run->provisos->facts);
    if (absolute && !negative && keeps_total(part))
        return TRUTH_YES;
    return absolute && system_contracts(absolute, run->solver->factors, run->provisos) == TRUTH_YES
               ? TRUTH_NO
               : TRUTH_UNKNOWN;
}

static bool classify(const LongRun *run) {
    const Blocks *blocks = &run->blocks;
    for (int block = 0; block < blocks->count; block++) {
        Stage fed = STAGE_BEFORE;
        for (int i = blocks->first[block]; i < blocks->first[block + 1]; i++)
            FOR_ROW(edge, run->step, blocks->members[i])
        fed = MAX(fed, run->stages[blocks->block_of[run->step->targets[edge]]]);
        Truth closed = is_closed(run, block);
        if (closed == TRUTH_UNKNOWN || (closed == TRUTH_YES && fed >= STAGE_GROWING))
            return fail_unsettled(run->provisos,
                                  "cannot find this limit: a variable may grow with n");
        Stage passing = fed >= STAGE_GROWING ? STAGE_GROWN : fed ? STAGE_AFTER : STAGE_BEFORE;
        run->stages[block] = closed == TRUTH_YES ? passing + 1 : passing;
        *run->rates |= run->stages[block] == STAGE_GROWING;
    }
    return true;
}

static ulong period_of(const LongRun *run, int block) {
    g_autoptr(System) part = block_system(run, block);
    g_autofree int *depth = g_new0(int, part->rows), *open = g_new0(int, part->rows);
    ulong period = 0;
    depth[0] = 1;
    for (int next = 0, count = 1; next < count; next++)
        FOR_ROW(edge, part, open[next]) {
            int target = part->targets[edge];
            if (!depth[target]) {
                depth[target] = depth[open[next]] + 1;
                open[count++] = target;
            }
            period = n_gcd(period, (ulong)(depth[open[next]] + 1 - depth[target]));
        }
    return period;
}

/* Solves for the rows of one stage, with the given rows fixed at their values. Before the closed
 * blocks, that also sums what enters each of their unknowns. */
static bool solve_stage(const LongRun *run, Stage stage, const bool *fixed, GArray *values) {
    const System *step = run->step;
    const int *block_of = run->blocks.block_of;
    g_assert(block_of);
    Rows rows = rows_new(step->table);
    for (int row = 0; row < step->rows; row++) {
        Stage own = run->stages[block_of[row]];
        bool entering = stage == STAGE_BEFORE && own == STAGE_CLOSED;
        FOR_ROW(edge, step, row)
        if (entering ? block_of[step->targets[edge]] != block_of[row]
                     : own == stage && !(fixed && fixed[row]))
            rows_add_entry(&rows, step->targets[edge], step->entries[edge]);
        rows_end_row(&rows);
    }
    rows_end_row(&rows);
    g_autoptr(System) system = rows_finish(&rows);
    return linear_solve(run->solver, system, values, NULL);
}

/* One unknown of each closed block is fixed at 1: that with the longest row, which is thus spared.
 */
static void fix_anchors(const LongRun *run, Stage stage, bool *fixed, GArray *values) {
    const int *first = run->step->first;
    for (int block = 0; block < run->blocks.count; block++) {
        int anchor = run->blocks.members[run->blocks.first[block]];
        for (int i = run->blocks.first[block]; i < run->blocks.first[block + 1]; i++) {
            int row = run->blocks.members[i];
            anchor = first[row + 1] - first[row] > first[anchor + 1] - first[anchor] ? row : anchor;
        }
        fixed[anchor] = run->stages[block] == stage;
        scalar_set_si(scalar_at(values, anchor), fixed[anchor], 1);
    }
}

static void spread(const LongRun *run, int block, const GArray *entered, GArray *values) {
    g_auto(Scalar) mass = SCALAR(0), sum = SCALAR(0);
    const int *members = run->blocks.members;
    for (int i = run->blocks.first[block]; i < run->blocks.first[block + 1]; i++) {
        scalar_add(&mass, &mass, scalar_at(entered, members[i]));
        scalar_add(&sum, &sum, scalar_at(values, members[i]));
    }
    scalar_div(&mass, &mass, &sum);
    for (int i = run->blocks.first[block]; i < run->blocks.first[block + 1]; i++)
        scalar_mul(scalar_at(values, members[i]), scalar_at(values, members[i]), &mass);
}

/* Spreads what has entered the closed blocks of a stage, and passes it on to the next stage. */
static GArray *distribute(const LongRun *run, Stage stage, const GArray *entered) {
    g_autoptr(GArray) values = scalar_array_new(entered->len);
    g_autofree bool *fixed = g_new0(bool, entered->len + 1);
    fix_anchors(run, stage, fixed, values);
    if (!solve_stage(run, stage, fixed, values))
        return NULL;
    for (int block = 0; block < run->blocks.count; block++)
        if (run->stages[block] == stage)
            spread(run, block, entered, values);
    return solve_stage(run, stage + 1, NULL, values) ? g_steal_pointer(&values) : NULL;
}

/* The average of each unknown over all n, or else its rate of growth. */
static GArray *averages(const LongRun *run) {
    g_autoptr(GArray) entered = scalar_array_new((guint)run->step->rows);
    for (guint row = 0; row < entered->len; row++)
        scalar_set(scalar_at(entered, row), scalar_at(run->step->initial, row));
    g_autoptr(GArray) values = solve_stage(run, STAGE_BEFORE, NULL, entered)
                                   ? distribute(run, STAGE_CLOSED, entered)
                                   : NULL;
    if (!values || !*run->rates)
        return g_steal_pointer(&values);
    g_autoptr(GArray) entering = system_apply(run->step, values);
    return distribute(run, STAGE_GROWING, entering);
}

/* With `period`, finds that instead of the averages if it is not 1. */
static GArray *settle(LongRun run, ulong *period) {
    g_auto(Blocks) blocks = run.blocks = blocks_of(run.step);
    g_autofree Stage *stages = run.stages = g_new0(Stage, blocks.count + 1);
    g_autofree int *place = run.place = g_new(int, run.step->rows + 1);
    memset(place, -1, (size_t)run.step->rows * sizeof *place);
    if (!classify(&run))
        return NULL;
    for (int block = 0; period && block < blocks.count && *period <= LIMIT_CHAIN_STATES; block++)
        if (stages[block] == STAGE_CLOSED || stages[block] == STAGE_GROWING) {
            ulong own = period_of(&run, block);
            *period *= own / n_gcd(own, *period);
        }
    return period && *period > 1 ? scalar_array_new(0) : averages(&run);
}

/* The step over the pairs of an unknown and a phase that are reached, which `pairs` lists. */
static System *phased_system(const System *step, int period, Tuples *pairs, Error **error) {
    g_autofree bool *support = system_support(step);
    g_autoptr(System) outward = system_transposed(step, support);
    for (int row = 0; row < step->rows; row++)
        if (!scalar_is_zero(scalar_at(step->initial, row)))
            tuples_intern(pairs, (int32_t[]){row, 0}, 2);
    int starts = pairs->count;
    Rows rows = rows_new(step->table);
    for (int pair = 0; pair < pairs->count && pairs->count <= LIMIT_CHAIN_STATES; pair++) {
        int row = tuples_at(pairs, pair)[0], phase = (tuples_at(pairs, pair)[1] + 1) % period;
        FOR_ROW(edge, outward, row)
        rows_add_entry(&rows, tuples_intern(pairs, (int32_t[]){outward->targets[edge], phase}, 2),
                       outward->entries[edge]);
        rows_end_row(&rows);
    }
    rows_end_row(&rows);
    g_autoptr(System) forward = rows_finish(&rows);
    if (pairs->count > LIMIT_CHAIN_STATES || period > LIMIT_CHAIN_STATES) {
        fail(error, NO_SPAN, "with its period, the chain exceeds the limit of %d states",
             LIMIT_CHAIN_STATES);
        return error_mark(error, CAUSE_LIMIT), NULL;
    }
    g_autofree bool *all = memset(g_new(bool, pairs->count), true, (size_t)pairs->count);
    System *phased = system_transposed(forward, all);
    for (int pair = 0; pair < starts; pair++)
        scalar_set(scalar_at(phased->initial, pair),
                   scalar_at(step->initial, tuples_at(pairs, pair)[0]));
    return phased;
}

/* The queries by the unknown that they read. */
static GPtrArray *readers_of(const Iteration *iteration) {
    GPtrArray *readers = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int row = 0; row < iteration->step->rows; row++)
        g_ptr_array_add(readers, g_array_new(false, false, 2 * sizeof(int)));
    for (int query = 0; query < iteration->queries->rows; query++)
        FOR_ROW(edge, iteration->queries, query)
    g_array_append_vals(readers->pdata[iteration->queries->targets[edge]], (int[]){query, edge}, 1);
    return readers;
}

/* The sum of each query in each phase, with the phases of a query together. */
static GArray *phase_sums(const Iteration *iteration, const Tuples *pairs, const GArray *values,
                          guint period) {
    GArray *sums = scalar_array_new((guint)iteration->queries->rows * period);
    g_autoptr(GPtrArray) readers = readers_of(iteration);
    for (int pair = 0; pair < pairs->count; pair++) {
        const GArray *own = readers->pdata[tuples_at(pairs, pair)[0]];
        for (const int *reader = (int *)own->data;
             own->len && reader < (int *)own->data + 2 * (size_t)own->len; reader += 2)
            scalar_addmul(
                scalar_at(sums, (guint)reader[0] * period + (guint)tuples_at(pairs, pair)[1]),
                system_coefficient(iteration->queries, reader[1]), scalar_at(values, pair));
    }
    return sums;
}

static GArray *periodic_limits(const Iteration *iteration, LongRun run, guint period) {
    g_autoptr(Tuples) pairs = tuples_new();
    guint queries = (guint)iteration->queries->rows;
    int size = (double)period * queries > LIMIT_CHAIN_UNKNOWNS ? G_MAXINT : (int)period;
    g_autoptr(System) phased = phased_system(iteration->step, size, pairs, run.provisos->error);
    if (!phased)
        return NULL;
    g_autofree bool *plain = g_new(bool, pairs->count);
    for (int pair = 0; pair < pairs->count; pair++)
        plain[pair] = iteration->plain[tuples_at(pairs, pair)[0]];
    run.step = phased;
    run.plain = plain;
    g_autoptr(GArray) values = settle(run, NULL);
    g_autoptr(GArray) sums = values ? phase_sums(iteration, pairs, values, period) : NULL;
    g_autoptr(GArray) limits = scalar_array_new(queries);
    g_auto(Scalar) difference = SCALAR(0);
    for (guint i = 0; sums && i < sums->len; i++) {
        scalar_sub(&difference, scalar_at(sums, i), scalar_at(sums, i - i % period));
        if (scalar_vanishes(&difference) != TRUTH_YES) {
            fail(run.provisos->error, NO_SPAN, "%s: it keeps changing with n modulo %u",
                 *run.rates ? "its rate of growth has no limit" : "this has no limit", period);
            return error_mark(run.provisos->error, CAUSE_UNSOLVABLE), NULL;
        }
        scalar_add(scalar_at(limits, i / period), scalar_at(limits, i / period),
                   scalar_at(sums, i));
    }
    return sums ? g_steal_pointer(&limits) : NULL;
}

GArray *iteration_limits(const Iteration *iteration, bool *rates, Solver *solver,
                         const Provisos *provisos) {
    LongRun run = {iteration->step, iteration->plain, solver, provisos, .rates = rates};
    ulong period = 1;
    g_autoptr(GArray) values = settle(run, &period);
    if (!values || period > 1)
        return values ? periodic_limits(iteration, run, (guint)MIN(period, G_MAXINT)) : NULL;
    return system_apply(iteration->queries, values);
}
