#include "model/explore.h"

#include "base/each.h"
#include "base/limits.h"
#include "model/values.h"

/* How many states are made before the search gives up; fewer where each has more variables. */
enum { MOST_FORKS = 30000, BRIEF_FORKS = 1500, NARROW_STATE = 24 };

typedef struct {
    GHashTable *values; /* each range has one value */
    bool real;          /* no unknown value has decided a branch */
} State;

typedef struct {
    GHashTable *tracked, *declared;
    GHashTable *assigned; /* every tracked variable that the body assigns; NULL values allowed */
    bool in_body, failed;
    int forks, most;
    Error **error;
    const Atom *evidence;
} Explorer;

static void state_free(void *state) {
    g_hash_table_unref(((State *)state)->values);
    g_free(state);
}

static GPtrArray *state_array_new(void) {
    return g_ptr_array_new_with_free_func(state_free);
}

static bool must_stop(const Explorer *explorer) {
    int width = MAX((int)g_hash_table_size(explorer->tracked), NARROW_STATE);
    return explorer->failed || explorer->forks > explorer->most * NARROW_STATE / width;
}

static State *fork_state(Explorer *explorer, GPtrArray *states, const State *state) {
    State *copy = g_new(State, 1);
    *copy = (State){range_table_copy(state->values), state->real};
    g_ptr_array_add(states, copy);
    explorer->forks++;
    return copy;
}

static Range *values_in(const State *state, const Poly *p) {
    return poly_values(p, &(Valuation){state->values, NULL, .most = LIMIT_VALUES});
}

/* Whether a value or a weight of the draw is unknown for more than its symbolic constants. */
static bool is_uncertain(const State *state, const Draw *draw) {
    for (guint i = 0; i < draw->weights->len; i++) {
        g_autoptr(Range) weight = values_in(state, poly_at(draw->weights, i));
        g_autoptr(Range) value = values_in(state, poly_at(draw->values, i));
        if ((value && value->len > 1) ||
            (!poly_is_constant(poly_at(draw->weights, i)) && !(weight && weight->len == 1)))
            return true;
    }
    return false;
}

static void check_requirements(Explorer *explorer, const State *state, const Statement *statement,
                               const Draw *draw) {
    for (guint i = 0; state->real && !draw->conditional && i < draw->requirements->len; i++) {
        const Requirement *requirement = &g_array_index(draw->requirements, Requirement, i);
        g_autoptr(Range) value = values_in(state, &requirement->value);
        if (!value || value->len != 1 ||
            (scalar_numeric_signs(scalar_at(value, 0)) & requirement->signs &&
             (!requirement->whole || scalar_is_integer(scalar_at(value, 0)))))
            continue;
        bool own = span_contains(statement->span, draw->node->span);
        explorer->failed =
            !fail(explorer->error, own ? draw->node->span : statement->span,
                  "%s, and the loop can reach a state where that fails", requirement->meaning);
    }
}

/* binomial(10, x) has one value, not eleven, when x is 0 or 1. */
static bool is_degenerate(const State *state, const Draw *draw) {
    for (guint i = 0; draw->definition && i < draw->arguments->len; i++) {
        g_autoptr(Range) value = values_in(state, poly_at(draw->arguments, i));
        if (value && (range_contains(value, &SCALAR(0)) || range_contains(value, &SCALAR(1))))
            return true;
    }
    return false;
}

static GPtrArray *run_draws(Explorer *explorer, const Statement *statement, const State *start) {
    GPtrArray *states = state_array_new();
    fork_state(explorer, states, start);
    FOR_EACH (const Draw, draw, statement->draws) {
        g_autoptr(GPtrArray) before = states;
        states = state_array_new();
        FOR_EACH (const State, state, before) {
            check_requirements(explorer, state, statement, draw);
            g_autoptr(Range) values =
                draw_values(draw, &(Valuation){state->values, NULL, .most = LIMIT_VALUES});
            bool doubtful = values && (is_uncertain(state, draw) || is_degenerate(state, draw));
            for (guint i = 0; i < (values ? values->len : 1) && !must_stop(explorer); i++) {
                State *next = fork_state(explorer, states, state);
                range_table_set(next->values, draw->atom,
                                values ? range_of(scalar_at(values, i)) : NULL);
                next->real &= !doubtful;
            }
        }
    }
    return states;
}

static void forget_draws(State *state, const Statement *statement) {
    FOR_EACH (const Draw, draw, statement->draws)
        g_hash_table_remove(state->values, draw->atom);
}

static void note_value(Explorer *explorer, const State *state, const Statement *statement,
                       const Atom *target, const Range *value) {
    const Range *type = g_hash_table_lookup(explorer->declared, target);
    if (state->real && value && value->len == 1 && !range_is_subset(value, type)) {
        char *number = fmpq_get_str(NULL, 10, &scalar_at(value, 0)->rational);
        explorer->failed =
            !fail(explorer->error, statement->span,
                  "%s can become %s, which its declared type leaves out", target->name, number);
        flint_free(number);
    }
    if (!explorer->in_body)
        return;
    const Range *seen = g_hash_table_contains(explorer->assigned, target)
                            ? g_hash_table_lookup(explorer->assigned, target)
                            : value;
    g_hash_table_insert(explorer->assigned, (void *)target, range_union(seen, value, LIMIT_VALUES));
}

static void run_assignment(Explorer *explorer, const Statement *statement, const State *state,
                           GPtrArray *results) {
    State *next = fork_state(explorer, results, state);
    FOR_EACH (const Atom, target, statement->targets) {
        if (!g_hash_table_contains(explorer->tracked, target))
            continue;
        g_autoptr(Range) value = values_in(state, poly_at(statement->values, target_index));
        note_value(explorer, state, statement, target, value);
        range_table_set(next->values, target, value && value->len == 1 ? range_ref(value) : NULL);
    }
    forget_draws(next, statement);
}

static GPtrArray *run_block(Explorer *explorer, const GPtrArray *block, const State *start);

static void run_branch(Explorer *explorer, const Statement *statement, State *state,
                       GPtrArray *results) {
    g_autoptr(Range) truth = values_in(state, &statement->condition);
    state->real &= truth && truth->len == 1;
    forget_draws(state, statement);
    for (int side = 0; side < 2; side++)
        if (range_contains(truth, &SCALAR(side)))
            g_ptr_array_extend_and_steal(
                results, run_block(explorer, side ? statement->then : statement->otherwise, state));
}

static char *state_key(const Explorer *explorer, const State *state) {
    GString *key = g_string_new(state->real ? "real " : "");
    GHashTableIter iterator;
    void *variable;
    for (g_hash_table_iter_init(&iterator, explorer->tracked);
         g_hash_table_iter_next(&iterator, &variable, NULL);)
        range_append_key(key, g_hash_table_lookup(state->values, variable));
    return g_string_free(key, false);
}

static GHashTable *key_set_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* Moves the states that have not been seen to `kept`, and frees the array. */
static void keep_new(const Explorer *explorer, GPtrArray *kept, GHashTable *seen,
                     GPtrArray *states) {
    while (states->len) {
        State *state = g_ptr_array_steal_index(states, states->len - 1);
        if (g_hash_table_add(seen, state_key(explorer, state)))
            g_ptr_array_add(kept, state);
        else
            state_free(state);
    }
    g_ptr_array_unref(states);
}

/* Takes over the states on entry. */
static GPtrArray *run_loop(Explorer *explorer, const Statement *statement, GPtrArray *entries) {
    g_autoptr(GHashTable) seen = key_set_new();
    g_autoptr(GPtrArray) heads = state_array_new();
    keep_new(explorer, heads, seen, entries);
    GPtrArray *exits = state_array_new();
    for (guint i = 0; i < heads->len && !must_stop(explorer); i++) {
        State *state = heads->pdata[i];
        g_autoptr(Range) truth = values_in(state, &statement->condition);
        state->real &= truth && truth->len == 1;
        if (range_contains(truth, &SCALAR(0)))
            fork_state(explorer, exits, state);
        if (range_contains(truth, &SCALAR(1)))
            keep_new(explorer, heads, seen, run_block(explorer, statement->then, state));
    }
    return exits;
}

static bool is_tracked(const Explorer *explorer, const Statement *statement) {
    FOR_EACH (const Atom, target, statement->targets)
        if (g_hash_table_contains(explorer->tracked, target))
            return true;
    return false;
}

static GPtrArray *run_block(Explorer *explorer, const GPtrArray *block, const State *start) {
    GPtrArray *states = state_array_new();
    fork_state(explorer, states, start);
    FOR_EACH (const Statement, statement, block) {
        /* A run that is rejected, or never leaves a loop, breaks no rule further on. */
        bool filters =
            explorer->evidence && g_ptr_array_find(statement->targets, explorer->evidence, NULL);
        FOR_EACH (State, state, states)
            state->real &= !filters;
        if (!is_tracked(explorer, statement))
            continue;
        if (statement->repeats) {
            states = run_loop(explorer, statement, states);
            continue;
        }
        g_autoptr(GPtrArray) before = states;
        g_autoptr(GHashTable) seen = key_set_new();
        states = state_array_new();
        for (guint i = 0; i < before->len && !must_stop(explorer); i++) {
            g_autoptr(GPtrArray) drawn = run_draws(explorer, statement, before->pdata[i]);
            GPtrArray *results = state_array_new();
            FOR_EACH (State, state, drawn)
                if (statement->values)
                    run_assignment(explorer, statement, state, results);
                else
                    run_branch(explorer, statement, state, results);
            keep_new(explorer, states, seen, results);
        }
    }
    return states;
}

static void copy_bound(void *variable, void *range, void *bounds) {
    range_table_set(bounds, variable, range_ref(range));
}

static void find_endless(GHashTable *endless, GHashTable *tracked, const GPtrArray *heads) {
    GHashTableIter iterator;
    void *variable;
    for (g_hash_table_iter_init(&iterator, tracked);
         g_hash_table_iter_next(&iterator, &variable, NULL);) {
        g_autoptr(Range) seen = scalar_array_new(0);
        for (guint i = 0; i < heads->len && seen->len <= LIMIT_VALUES; i++) {
            const Range *value = g_hash_table_lookup(((State *)heads->pdata[i])->values, variable);
            if (value)
                range_insert(seen, scalar_at(value, 0));
        }
        if (seen->len > LIMIT_VALUES)
            g_hash_table_add(endless, variable);
    }
}

bool explore(GHashTable *bounds, GHashTable *endless, const Program *program, Exploration plan,
             Error **error) {
    g_autoptr(GHashTable) assigned = range_table_new(), seen = key_set_new(),
                          none = range_table_new();
    Explorer explorer = {plan.tracked,   plan.declared,
                         assigned,       .most = plan.brief ? BRIEF_FORKS : MOST_FORKS,
                         .error = error, .evidence = program->evidence};
    g_autoptr(GPtrArray) heads = state_array_new();
    keep_new(&explorer, heads, seen,
             run_block(&explorer, program->init, &(State){none, plan.validates}));
    explorer.in_body = true;
    guint known = g_hash_table_size(endless), next_look = LIMIT_VALUES + LIMIT_VALUES / 8;
    for (guint i = 0; i < heads->len && !must_stop(&explorer); i++) {
        keep_new(&explorer, heads, seen, run_block(&explorer, program->body, heads->pdata[i]));
        if (heads->len < next_look)
            continue;
        /* With a variable that has too many values, the search will hardly end. */
        next_look *= 2;
        find_endless(endless, plan.tracked, heads);
        if (g_hash_table_size(endless) > known)
            explorer.most = 0;
    }
    g_hash_table_remove(assigned, program->evidence);
    if (!must_stop(&explorer))
        g_hash_table_foreach(assigned, copy_bound, bounds);
    find_endless(endless, plan.tracked, heads);
    return !explorer.failed;
}
