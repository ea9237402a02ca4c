#include "chain/chain.h"

#include "base/limits.h"
#include "base/progress.h"

enum { STATES_PER_REPORT = 4096, MOST_STATES_SURVEYED = 70000, PATIENCE = 16, GROWTH_SHARE = 8 };

static int add_state(Chain *chain, const int32_t *words, int length) {
    int state = tuples_intern(chain->states, words, length);
    if (state < (int)chain->exits->len)
        return state;
    g_array_append_val(chain->exits, ((Exits){0, 0, false}));
    if (words[0] != chain->plan->goal)
        g_array_append_val(chain->open, state);
    else if (chain->endless)
        g_array_append_val(chain->later, state);
    return state;
}

Chain *chain_new(Plan *plan) {
    Chain *chain = g_rc_box_new0(Chain);
    chain->routine = plan->routine;
    chain->values = plan->routine->values;
    chain->plan = plan;
    chain->conditions = conditions_new();
    chain->sources = sources_new(plan->routine, chain->conditions);
    chain->effects = effects_new(plan, chain->sources);
    chain->follower = follower_new(plan, chain->sources, chain->effects);
    chain->states = tuples_new();
    chain->exits = g_array_new(false, false, sizeof(Exits));
    chain->edges = g_array_sized_new(false, false, sizeof(Edge), 1);
    chain->endless = instruction_at(plan->routine, plan->goal)->kind == DO_HEAD;
    chain->rounds = g_array_new(false, false, sizeof(int));
    chain->open = g_array_new(false, false, sizeof(int));
    chain->later = g_array_new(false, false, sizeof(int));
    chain->factors = factors_new();
    add_state(chain, (int32_t[]){0}, 1);
    return chain;
}

static void chain_clear(void *data) {
    Chain *chain = data;
    GArray *arrays[] = {chain->conditions, chain->exits, chain->edges,
                        chain->rounds,     chain->open,  chain->later};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    factors_free(chain->factors);
    tuples_free(chain->states);
    follower_free(chain->follower);
    effects_free(chain->effects);
    sources_free(chain->sources);
    plan_free(chain->plan);
    routine_free(chain->routine);
}

Chain *chain_ref(Chain *chain) {
    return g_rc_box_acquire(chain);
}

void chain_unref(Chain *chain) {
    if (chain)
        g_rc_box_release_full(chain, chain_clear);
}

static void receive(void *data, const Arrival *arrival) {
    Chain *chain = data;
    const GArray *live = chain->plan->live[arrival->pc];
    int32_t words[live->len + 1];
    words[0] = arrival->pc;
    for (guint i = 0; i < live->len; i++)
        words[i + 1] = arrival->slots[g_array_index(live, int, i)];
    Edge edge = {add_state(chain, words, (int)live->len + 1), arrival->weight, arrival->effect};
    g_array_append_val(chain->edges, edge);
}

static int compare_edges(const void *first, const void *second) {
    const Edge *a = first, *b = second;
    return a->target != b->target ? a->target - b->target : a->effect - b->effect;
}

/* Returns how many are left. */
static int merge_edges(Values *values, Edge *edges, int count) {
    if (count > 2)
        qsort(edges, (size_t)count, sizeof *edges, compare_edges);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept && !compare_edges(&edges[kept - 1], &edges[i]))
            edges[kept - 1].weight = value_add(values, edges[kept - 1].weight, edges[i].weight);
        else
            edges[kept++] = edges[i];
    return kept;
}

static const Instruction *place_of(const Chain *chain, int state) {
    return instruction_at(chain->routine, tuples_at(chain->states, state)[0]);
}

static bool is_vain_retry(const Chain *chain, int state, const Edge *edges, int count) {
    for (int i = 0; i < count; i++)
        if (edges[i].target != state)
            return false;
    return count && place_of(chain, state)->head == HEAD_RETRY;
}

/* Starts again whenever a failure has left a new cut. */
static bool follow_state(Chain *chain, int state, Error **error) {
    for (guint first = chain->edges->len;; chain->edges->len = first) {
        g_autoptr(Error) trouble = NULL;
        int cuts = sources_cuts(chain->sources);
        if (follow(chain->follower, tuples_at(chain->states, state), NULL,
                   (Receiver){receive, chain}, &trouble))
            return true;
        if (cuts == sources_cuts(chain->sources))
            return error_pass(error, &trouble);
    }
}

static bool expand(Chain *chain, int state, Error **error) {
    guint first = chain->edges->len;
    bool ok = follow_state(chain, state, error);
    Edge *edges = (Edge *)chain->edges->data + first;
    int count = ok ? merge_edges(chain->values, edges, (int)(chain->edges->len - first)) : 0;
    if (is_vain_retry(chain, state, edges, count))
        ok = fail(error, place_of(chain, state)->span,
                  "the bounds of a truncated draw leave it no probability") ||
             error_mark(error, CAUSE_INVALID);
    chain->edges->len = first + (ok ? (guint)count : 0);
    if (ok)
        *exits_at(chain, state) = (Exits){(int)first, count, follower_dropped(chain->follower)};
    return ok;
}

const Atom *chain_widest(const Chain *chain, int *count) {
    g_autoptr(Tuples) seen = tuples_new();
    g_autofree int *counts = g_new0(int, chain->routine->slots + 1);
    int widest = -1;
    for (int state = 1; state < MIN(chain->states->count, MOST_STATES_SURVEYED); state++) {
        const int32_t *words = tuples_at(chain->states, state);
        const GArray *live = chain->plan->live[words[0]];
        for (guint i = 0; i < live->len; i++) {
            int slot = g_array_index(live, int, i), known = seen->count;
            const Atom *variable = routine_variable(chain->routine, slot);
            if (!variable || name_is_hidden(variable->name) ||
                tuples_intern(seen, (int32_t[]){slot, words[i + 1]}, 2) < known)
                continue;
            counts[slot]++;
            widest = widest < 0 || counts[slot] > counts[widest] ? slot : widest;
        }
    }
    *count = widest < 0 ? 0 : counts[widest];
    return widest < 0 ? NULL : routine_variable(chain->routine, widest);
}

static bool name_culprit(const Chain *chain, Budget budget, Error **error) {
    enum { FEW_VALUES = 16 };
    int count = 0;
    if (!error || (*error)->cause != CAUSE_LIMIT || budget.paths < LIMIT_CHAIN_PATHS)
        return false;
    const Atom *widest = chain_widest(chain, &count);
    if (widest && count > FEW_VALUES)
        return error_prefix(error, "%s is unbounded or has too many values: ", widest->name);
    return widest &&
           error_prefix(error,
                        "%s and the other variables have too many joint values: ", widest->name);
}

static Value largest_value(const Chain *chain, int first, int end) {
    Value largest = 0;
    for (int state = first; state < end; state++)
        for (int i = 1; i < tuples_length(chain->states, state); i++) {
            Value value = tuples_at(chain->states, state)[i];
            largest = value_is_small(value) ? MAX(largest, ABS(value)) : largest;
        }
    return largest;
}

/* A variable keeps growing, though for long no test has come nearer to changing its outcome and no
 * new probability has turned up. Asked whenever the number of states doubles. */
static bool drifts(Chain *chain, int state) {
    size_t progress = chain->routine->approaches + values_cost(chain->values);
    chain->progressed = progress == chain->progress ? chain->progressed : state;
    chain->progress = progress;
    Value largest = largest_value(chain, state / 2, state);
    if (state >= LIMIT_DRIFTING_STATES && chain->progressed < state / PATIENCE &&
        largest - largest / GROWTH_SHARE > chain->largest)
        return true;
    chain->largest = MAX(chain->largest, largest);
    return false;
}

static bool finish_round(Chain *chain, Budget budget, bool bounded, Error **error) {
    for (; chain->done < chain->open->len; chain->done++) {
        if (chain->states->count > budget.states) {
            fail(error, NO_SPAN, "the chain exceeds the limit of %d states", budget.states);
            return error_mark(error, CAUSE_LIMIT);
        }
        int state = g_array_index(chain->open, int, chain->done);
        if (!bounded && !(state & (state - 1)) && drifts(chain, state)) {
            fail(error, NO_SPAN, "it still grows after the limit of %d states, and nears no bound",
                 LIMIT_DRIFTING_STATES);
            return error_mark(error, CAUSE_LIMIT);
        }
        if (state % STATES_PER_REPORT == STATES_PER_REPORT - 1)
            progress_report("states", chain->states->count);
        if (!expand(chain, state, error))
            return false;
    }
    GArray *spent = chain->open;
    chain->open = chain->later;
    chain->later = g_array_set_size(spent, chain->done = 0);
    g_array_append_val(chain->rounds, chain->states->count);
    return true;
}

bool chain_is_complete(const Chain *chain) {
    return !chain->open->len;
}

bool chain_explore(Chain *chain, slong horizon, Budget budget, Error **error) {
    follower_allow(chain->follower, budget);
    while (!chain_is_complete(chain) && (horizon == NO_HORIZON || chain->rounds->len <= horizon))
        if (!finish_round(chain, budget, horizon != NO_HORIZON, error))
            return name_culprit(chain, budget, error);
    return true;
}

int chain_size(const Chain *chain, slong horizon) {
    return horizon == NO_HORIZON || horizon >= chain->rounds->len
               ? chain->states->count
               : g_array_index(chain->rounds, int, horizon);
}

bool chain_is_goal(const Chain *chain, int state) {
    return tuples_at(chain->states, state)[0] == chain->plan->goal;
}

int chain_count_heads(const Chain *chain, int size) {
    int count = 0;
    for (int state = 0; state < size; state++)
        count += place_of(chain, state)->kind == DO_HEAD;
    return count;
}

Phrase *chain_describe(const Chain *chain, int state) {
    const int32_t *words = tuples_at(chain->states, state);
    const GArray *live = chain->plan->live[words[0]];
    Phrase *phrase = phrase_new("");
    for (guint i = 0, shown = 0; live && i < live->len; i++) {
        int slot = g_array_index(live, int, i);
        const Atom *variable = routine_variable(chain->routine, slot);
        const Role *role = &chain->plan->roles[slot];
        if (!variable || name_is_hidden(variable->name) || value_is_pending(words[i + 1]))
            continue;
        bool beyond = role->reduced && (!role->capped || value_compare(chain->values, words[i + 1],
                                                                       role->cap) != SIGN_NEGATIVE);
        phrase_append(phrase, "%s%T %s %S", shown++ ? ", " : "", node_name(variable->name),
                      beyond && !role->period ? ">=" : "=",
                      VALUE_SCALAR(chain->values, words[i + 1]));
        if (beyond && role->period)
            phrase_append(phrase, " modulo %d", role->period);
    }
    return phrase;
}

Inflow chain_inflow(const Chain *chain, int size) {
    Inflow entries = {g_new0(int, size + 2), g_new0(Edge, chain->edges->len + 1)};
    for (int state = 0; state < size; state++)
        FOR_EDGES(edge, chain, state)
    if (edge->target < size)
        entries.first[edge->target + 2]++;
    for (int state = 0; state < size; state++)
        entries.first[state + 2] += entries.first[state + 1];
    for (int state = 0; state < size; state++)
        FOR_EDGES(edge, chain, state)
    if (edge->target < size)
        entries.edges[entries.first[edge->target + 1]++] =
            (Edge){state, edge->weight, edge->effect};
    return entries;
}

void inflow_clear(Inflow *entries) {
    g_free(entries->first);
    g_free(entries->edges);
}

bool *chain_find_ending(const Chain *chain, bool dropping) {
    int count = chain->states->count, found = 0;
    g_auto(Inflow) entries = chain_inflow(chain, count);
    g_autofree int *open = g_new0(int, count);
    bool *ends = g_new0(bool, count);
    for (int state = 0; state < count; state++)
        if (chain_is_goal(chain, state) || (dropping && exits_at(chain, state)->drops))
            ends[open[found++] = state] = true;
    for (int next = 0; next < found; next++)
        for (int i = entries.first[open[next]]; i < entries.first[open[next] + 1]; i++)
            if (!ends[entries.edges[i].target])
                ends[open[found++] = entries.edges[i].target] = true;
    return ends;
}

bool chain_always_ends(const Chain *chain) {
    g_autofree bool *ends = chain_find_ending(chain, false);
    for (int state = 0; state < chain->states->count; state++)
        if (!ends[state] || exits_at(chain, state)->drops)
            return false;
    return true;
}
