#include "chain/inquiry.h"

#include "base/each.h"
#include "base/limits.h"

enum { MOST_CHAINS_KEPT = 6, MOST_STATES_KEPT = LIMIT_CHAIN_STATES / 2, LATEST_START = 8 };

const Budget BUDGET_GLANCE = {6000, 1000000, 8 << 20};
const Budget BUDGET_WHOLE = {LIMIT_CHAIN_STATES, LIMIT_CHAIN_PATHS,
                             (size_t)LIMIT_CHAIN_MEGABYTES << 20};

static Quantity quantity_in(Routine *routine, const Request *request) {
    Quantity quantity = {request->x ? expr_of_poly(routine, request->x) : NULL,
                         request->given ? expr_of_poly(routine, request->given) : NULL,
                         request->listed};
    if (request->ceiling)
        quantity.x =
            expr_binary(routine, EXPR_MIN, quantity.x,
                        expr_constant(routine, value_of(routine->values, request->ceiling)));
    return quantity;
}

/* The latest comes last. */
static GPtrArray *kept_chains(const Attempt *attempt) {
    static const char KEY[] = "chains";
    if (!attempt_recall(attempt, KEY))
        attempt_remember(attempt, KEY, g_ptr_array_new_with_free_func((GDestroyNotify)chain_unref),
                         (GDestroyNotify)g_ptr_array_unref);
    return attempt_recall(attempt, KEY);
}

static Chain *keep(GPtrArray *chains, Chain *chain) {
    slong states = 0;
    for (guint i = chains->len; i-- > 0;) {
        states += ((Chain *)chains->pdata[i])->states->count;
        if (states > MOST_STATES_KEPT || chains->len - i >= MOST_CHAINS_KEPT)
            g_ptr_array_remove_index(chains, i);
    }
    g_ptr_array_add(chains, chain);
    return chain_ref(chain);
}

/* Any complete chain tells which runs end. */
static Chain *any_complete(const Attempt *attempt, const Request *request) {
    if (request->averaged || request->listed || request->given || request->endless)
        return NULL;
    GPtrArray *chains = kept_chains(attempt);
    FOR_EACH (Chain, chain, chains)
        if (!chain->endless && chain_is_complete(chain) &&
            chain->routine->program == attempt->program)
            return chain;
    return NULL;
}

static Chain *find_chain(const Attempt *attempt, const Request *request, bool reduce_counters,
                         Error **error) {
    if (any_complete(attempt, request))
        return chain_ref(any_complete(attempt, request));
    g_autoptr(Routine) routine = routine_of(attempt->program, request->endless, error);
    if (!routine)
        return NULL;
    g_autoptr(Plan) plan = plan_new(routine, quantity_in(routine, request), reduce_counters);
    if (request->admits && !request->admits(plan, request->data)) {
        fail(error, NO_SPAN, "a chain is not the way to this answer");
        return error_mark(error, CAUSE_UNSUITED), NULL;
    }
    GPtrArray *chains = kept_chains(attempt);
    /* A chain that does more may have failed in just that. */
    FOR_EACH (Chain, chain, chains)
        if (chain->routine->program == attempt->program && plan_covers(chain->plan, plan) &&
            (chain_is_complete(chain) || plan_covers(plan, chain->plan)))
            return chain_ref(chain);
    routine = NULL;
    return keep(chains, chain_new(g_steal_pointer(&plan)));
}

static void put(Routine *routine, Instruction *instruction, InstructionKind kind, int slot,
                const Expr *expr) {
    *instruction = (Instruction){kind, NO_SPAN, .count = 1};
    instruction->exprs = routine_allocate(routine, sizeof(Expr *));
    instruction->slots = instruction->targets = routine_allocate(routine, sizeof(int));
    instruction->exprs[0] = expr;
    instruction->slots[0] = slot;
}

static const Instruction *reading_code(Chain *chain, const Request *request) {
    Routine *routine = chain->routine;
    Quantity quantity = quantity_in(routine, request);
    Instruction *code = routine_allocate(routine, 3 * sizeof(Instruction)), *next = code;
    if (quantity.given)
        put(routine, next++, DO_OBSERVE, 0, quantity.given);
    if (request->listed) /* a power leaves no value pending */
        put(routine, next++, DO_SET, routine->slots + SLOT_VALUE,
            expr_binary(routine, EXPR_POWER, quantity.x, expr_constant(routine, 1)));
    else if (request->averaged)
        put(routine, next++, DO_SET, routine->slots + SLOT_MOMENTS, quantity.x);
    if (request->averaged)
        plan_mark(chain->plan, quantity.x);
    next->kind = DO_END;
    return code;
}

typedef struct {
    Inquiry *inquiry;
    int state;
    bool listed;
} Reader;

static void receive(void *data, const Arrival *arrival) {
    const Reader *reader = data;
    int slot = reader->inquiry->chain->routine->slots + SLOT_VALUE;
    Reading reading = {reader->state, arrival->weight, arrival->effect,
                       reader->listed ? arrival->slots[slot] : VALUE_NONE};
    g_array_append_val(reader->inquiry->readings, reading);
}

static bool read_states(Inquiry *inquiry, const Request *request, Error **error) {
    Chain *chain = inquiry->chain;
    const Instruction *code = reading_code(chain, request);
    follower_allow(chain->follower, (Budget){0, G_MAXINT64, 2 * BUDGET_WHOLE.bytes});
    for (Reader reader = {inquiry, 0, request->listed}; reader.state < inquiry->size;
         reader.state++) {
        g_autoptr(Error) trouble = NULL;
        if (!chain_is_goal(chain, reader.state) ||
            follow(chain->follower, tuples_at(chain->states, reader.state), code,
                   (Receiver){receive, &reader}, &trouble))
            continue;
        if (!chain->endless || trouble->cause == CAUSE_LIMIT)
            return error_pass(error, &trouble);
        g_array_append_val(inquiry->undefined, reader.state);
        if (!inquiry->why)
            inquiry->why = g_steal_pointer(&trouble);
    }
    return true;
}

static bool inquire_once(Inquiry *inquiry, const Attempt *attempt, const Request *request,
                         bool reduce_counters, Error **error) {
    *inquiry = (Inquiry){find_chain(attempt, request, reduce_counters, error), 0,
                         g_array_new(false, false, sizeof(Reading)),
                         g_array_new(false, false, sizeof(int)), NULL};
    if (!inquiry->chain || !chain_explore(inquiry->chain, request->horizon, request->budget, error))
        return false;
    inquiry->size = chain_size(inquiry->chain, request->horizon);
    if (inquiry->size <= request->budget.states || inquiry->chain == any_complete(attempt, request))
        return read_states(inquiry, request, error);
    fail(error, NO_SPAN, "the chain exceeds the limit of %d states", request->budget.states);
    return error_mark(error, CAUSE_LIMIT);
}

bool inquire(Inquiry *inquiry, const Attempt *attempt, const Request *request) {
    g_autoptr(Error) error = NULL;
    if (inquire_once(inquiry, attempt, request, true, &error))
        return true;
    g_assert(error);
    if (error->cause == CAUSE_LIMIT || !inquiry->chain || !plan_has_counters(inquiry->chain->plan))
        return error_pass(attempt->provisos->error, &error);
    inquiry_clear(inquiry);
    return inquire_once(inquiry, attempt, request, false, attempt->provisos->error);
}

void inquiry_clear(Inquiry *inquiry) {
    g_clear_pointer(&inquiry->chain, chain_unref);
    g_clear_pointer(&inquiry->readings, g_array_unref);
    g_clear_pointer(&inquiry->undefined, g_array_unref);
    g_clear_pointer(&inquiry->why, error_free);
}

/* From the states that runs can be in at some n >= k, to those for n > k. */
static void advance(const Chain *chain, bool *possible) {
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(int));
    for (int state = 0; state < chain->states->count; state++) {
        if (possible[state] && chain_is_goal(chain, state))
            g_array_append_val(open, state);
        possible[state] = false;
    }
    for (guint i = 0; i < open->len; i++)
        FOR_EDGES(edge, chain, g_array_index(open, int, i))
    if (!possible[edge->target]) {
        possible[edge->target] = true;
        g_array_append_val(open, edge->target);
    }
}

bool inquiry_start(int *start, Inquiry *inquiry, Error **error) {
    const Chain *chain = inquiry->chain;
    g_autofree bool *possible = g_new(bool, chain->states->count);
    memset(possible, true, (size_t)chain->states->count);
    for (*start = 0; *start <= LATEST_START; ++*start) {
        bool met = false;
        for (guint i = 0; i < inquiry->undefined->len; i++)
            met |= possible[g_array_index(inquiry->undefined, int, i)];
        if (!met)
            return true;
        advance(chain, possible);
    }
    error_mark(&inquiry->why, CAUSE_OTHER);
    return error_pass(error, &inquiry->why);
}

GArray *inquiry_symbolic_weights(const Inquiry *inquiry) {
    const Chain *chain = inquiry->chain;
    GArray *weights = scalar_array_new(0);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < chain->edges->len; i++) {
        Value weight = g_array_index(chain->edges, Edge, i).weight;
        if (!value_is_rational(chain->values, weight) &&
            g_hash_table_add(seen, GINT_TO_POINTER(weight)) &&
            !scalar_is_numeric(VALUE_SCALAR(chain->values, weight)))
            scalar_array_add(weights, VALUE_SCALAR(chain->values, weight));
    }
    return weights;
}

bool inquiry_require_edges(const Inquiry *inquiry, const Provisos *provisos) {
    g_autoptr(GArray) weights = inquiry_symbolic_weights(inquiry);
    for (guint i = 0; i < weights->len; i++)
        if (!provisos_require(provisos, scalar_at(weights, i), SIGN_NOT_ZERO))
            return fail(provisos->error, NO_SPAN, "the assumptions make a probability zero");
    return true;
}

void inquiry_conclude(const Inquiry *inquiry, const Provisos *provisos) {
    conditions_extend(provisos->where, inquiry->chain->conditions);
}
