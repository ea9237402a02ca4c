/* A path runs until it meets a draw, and waits there. The draws are then made in the order of the
 * code, so that all paths to one draw are together, and those that agree on what is live merge. */
#include "chain/follow.h"

#include "base/limits.h"
#include "notation/phrase.h"
#include "notation/trees.h"

/* More paths than these at one draw become states, which other paths can share. */
enum { MOST_WAITING = 1024, MOST_WITH_EFFECTS = 24 };

typedef struct {
    int pc;
    Value weight;
    int effect;
    Value slots[];
} Path;

struct Follower {
    Plan *plan;
    Routine *routine;
    Values *values;
    Sources *sources;
    Effects *effects;
    size_t size;    /* of a path */
    GPtrArray *all; /* owns the paths */
    GPtrArray *spare, *waiting, *batch;
    GArray *captured;
    const Instruction *code;
    Receiver receiver;
    Error **error;
    slong work;
    Budget budget;
    bool dropped;
};

Follower *follower_new(Plan *plan, Sources *sources, Effects *effects) {
    Follower *follower = g_new(Follower, 1);
    *follower =
        (Follower){plan,
                   plan->routine,
                   plan->routine->values,
                   sources,
                   effects,
                   sizeof(Path) + ((size_t)plan->routine->slots + ANSWER_SLOTS) * sizeof(Value),
                   g_ptr_array_new_with_free_func(g_free),
                   g_ptr_array_new(),
                   g_ptr_array_new(),
                   g_ptr_array_new(),
                   .captured = g_array_new(false, false, sizeof(Value))};
    return follower;
}

void follower_free(Follower *follower) {
    GPtrArray *arrays[] = {follower->all, follower->spare, follower->waiting, follower->batch};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_ptr_array_unref(arrays[i]);
    g_array_unref(follower->captured);
    g_free(follower);
}

void follower_allow(Follower *follower, Budget budget) {
    follower->budget = budget;
}

static bool within_budget(const Follower *follower) {
    if (follower->work > follower->budget.paths)
        fail(follower->error, NO_SPAN, "the chain exceeds the limit of %d transitions",
             LIMIT_CHAIN_PATHS);
    else if (values_cost(follower->values) > follower->budget.bytes)
        fail(follower->error, NO_SPAN, "the numbers in the chain exceed the limit of %d MB",
             LIMIT_CHAIN_MEGABYTES);
    else
        return true;
    return error_mark(follower->error, CAUSE_LIMIT);
}

bool follower_dropped(const Follower *follower) {
    return follower->dropped;
}

static Path *path_new(Follower *follower) {
    follower->work++;
    if (follower->spare->len)
        return follower->spare->pdata[--follower->spare->len];
    Path *path = g_malloc(follower->size);
    g_ptr_array_add(follower->all, path);
    return path;
}

static Path *path_fork(Follower *follower, const Path *path, Value weight) {
    Path *fork = memcpy(path_new(follower), path, follower->size);
    fork->weight = value_mul(follower->values, path->weight, weight);
    return fork;
}

static bool release(Follower *follower, Path *path) {
    g_ptr_array_add(follower->spare, path);
    return true;
}

static bool arrive(Follower *follower, Path *path) {
    follower->receiver.receive(follower->receiver.data,
                               &(Arrival){path->pc, path->weight, path->effect, path->slots});
    return release(follower, path);
}

static Computation computation_on(const Follower *follower, const Path *path) {
    return (Computation){follower->routine, follower->sources, path->slots, follower->error, 0, 0};
}

/* Gives every pending value of that source the cell and the seal of the model. */
static void narrow(const Follower *follower, Path *path, Pending model) {
    for (int slot = 0; slot < follower->routine->slots; slot++) {
        if (!value_is_pending(path->slots[slot]))
            continue;
        Pending pending = pending_of(follower->sources, path->slots[slot]);
        model.offset = pending.offset;
        model.slope = pending.slope;
        if (pending.source == model.source)
            path->slots[slot] = pending_value(follower->sources, model);
    }
}

/* Names the variables that the instruction reads, with their values. */
static bool locate(const Follower *follower, const Path *path) {
    const Instruction *instruction = &follower->code[path->pc];
    Error **error = follower->error;
    error_locate(error, instruction->span);
    if (!error || (*error)->cause != CAUSE_INVALID)
        return false;
    g_autoptr(Phrase) phrase = phrase_new("%s", (*error)->message);
    for (int slot = 0, shown = 0; routine_variable(follower->routine, slot); slot++) {
        const char *name = routine_variable(follower->routine, slot)->name;
        Value value = path->slots[slot];
        if (value > -VALUE_BOXED && !name_is_hidden(name) &&
            scalar_is_numeric(VALUE_SCALAR(follower->values, value)))
            phrase_append(phrase, "%s%s = %S", shown++ ? ", " : ", on a run that reaches ", name,
                          VALUE_SCALAR(follower->values, value));
    }
    g_free((*error)->message);
    (*error)->message = phrase_text(phrase);
    return false;
}

typedef bool (*Continuation)(Follower *follower, Path *path);

/* After a computation that gave no value: fails, or tries again on each part of the split. */
static bool resolve(Follower *follower, Path *path, const Computation *computation,
                    Continuation again) {
    if (!computation->split)
        return locate(follower, path);
    Pending pending = pending_of(follower->sources, computation->split);
    g_autoptr(GArray) cells = g_array_new(false, false, sizeof(Cell));
    if (!pending_split(follower->sources, pending, computation->threshold, cells, follower->error))
        return locate(follower, path);
    for (guint i = 0; i < cells->len; i++) {
        Cell cell = g_array_index(cells, Cell, i);
        Path *fork = path_fork(follower, path, cell.weight);
        pending.low = cell.low;
        pending.high = cell.high;
        narrow(follower, fork, pending);
        if (!again(follower, fork))
            return false;
    }
    return release(follower, path);
}

/* Appends the effect of an instruction on the accumulators, after sealing the draws that it uses.
 */
static bool add_effect(Follower *follower, Path *path, Computation *computation,
                       const Instruction *instruction) {
    GArray *captured = follower->captured;
    g_array_set_size(captured, 0);
    for (int i = 0; i < instruction->count; i++)
        if ((instruction->kind == DO_DRAW ||
             follower->plan->roles[instruction->slots[i]].accumulator) &&
            !effects_capture(follower->effects, computation, instruction->exprs[i], captured))
            return false;
    for (guint i = 0; i < captured->len; i++) {
        Value value = g_array_index(captured, Value, i);
        if (!value_is_pending(value) || pending_of(follower->sources, value).sealed)
            continue;
        Pending pending = pending_of(follower->sources, value);
        bool finite = pending_size(follower->sources, pending) >= 0;
        computation->threshold = finite ? VALUE_NONE : pending_cut(follower->sources, pending);
        if (finite || computation->threshold != VALUE_NONE) {
            computation->split = value;
            return false;
        }
        pending.sealed = true;
        narrow(follower, path, pending);
        path->effect = effects_then_seal(follower->effects, path->effect, value);
        return add_effect(follower, path, computation, instruction);
    }
    path->effect = effects_then(follower->effects, path->effect, instruction, captured);
    return true;
}

static Value reduce_counter(Computation *computation, const Role *role, Value old, Value value,
                            bool adds) {
    Value beyond =
        role->capped ? compute_comparison(computation, value, role->cap, SIGN_NOT_NEGATIVE) : 1;
    if (beyond == VALUE_NONE || value == VALUE_NONE)
        return VALUE_NONE;
    if (role->capped && adds && !beyond) {
        Value was = compute_comparison(computation, old, role->cap, SIGN_NOT_NEGATIVE);
        if (was == 1)
            fail(computation->error, NO_SPAN, "a counter falls back below its last threshold");
        return was ? VALUE_NONE : value;
    }
    if (!beyond || !role->period)
        return beyond ? role->cap : value;
    Value rest =
        compute_mod(computation, compute_sum(computation, value, -role->cap), role->period);
    return compute_sum(computation, rest, role->cap);
}

static bool compute_results(Value *results, const Follower *follower, Computation *computation,
                            const Instruction *set) {
    for (int i = 0; i < set->count; i++) {
        const Role *role = &follower->plan->roles[set->slots[i]];
        results[i] = role->control ? compute(computation, set->exprs[i]) : 0;
        if (role->reduced)
            results[i] = reduce_counter(computation, role, computation->slots[set->slots[i]],
                                        results[i], expr_reads(set->exprs[i], set->slots[i]));
        if (results[i] == VALUE_NONE)
            return false;
    }
    return true;
}

static bool assign(Follower *follower, Path *path, Computation *computation,
                   const Instruction *set) {
    Value results[set->count + 1];
    if (!compute_results(results, follower, computation, set))
        return false;
    bool accumulates = false, pending = false;
    for (int i = 0; i < set->count; i++) {
        accumulates |= follower->plan->roles[set->slots[i]].accumulator;
        pending |= value_is_pending(results[i]);
    }
    /* A pending result takes the seal that the effect may have put on its draw. */
    if (accumulates && (!add_effect(follower, path, computation, set) ||
                        (pending && !compute_results(results, follower, computation, set))))
        return false;
    for (int i = 0; i < set->count; i++)
        if (follower->plan->roles[set->slots[i]].control)
            path->slots[set->slots[i]] = results[i];
    return within_budget(follower);
}

/* What the constants leave open is taken to be valid. */
static bool require(Computation *computation, Value value, Signs signs, const char *rule) {
    if (value == VALUE_NONE || signs_of_value(computation->routine->values, value) & signs)
        return value != VALUE_NONE;
    fail(computation->error, NO_SPAN, "%s", rule);
    return error_mark(computation->error, CAUSE_INVALID);
}

static bool check(Computation *computation, const Instruction *instruction) {
    const Expr *expr = instruction->exprs[0];
    Value value = compute_plain(computation, expr->kind == EXPR_MOD ? expr->operands[0] : expr);
    if (value == VALUE_NONE || !value_is_rational(computation->routine->values, value)) {
        if (value == VALUE_NONE || expr->kind == EXPR_MOD)
            return value != VALUE_NONE;
    } else if (expr->kind == EXPR_MOD) {
        value = compute_plain(computation, expr);
    }
    return require(computation, value, instruction->signs, instruction->rule);
}

/* The place to go on from, or -1 if the computation gave no value. */
static int execute(Follower *follower, Path *path, Computation *computation) {
    const Instruction *instruction = &follower->code[path->pc];
    Value zero;
    switch (instruction->kind) {
    case DO_JUMP:
        return instruction->targets[0];
    case DO_SET:
        return assign(follower, path, computation, instruction) ? path->pc + 1 : -1;
    case DO_DRAW:
        return add_effect(follower, path, computation, instruction) ? path->pc + 1 : -1;
    case DO_CHECK:
        return check(computation, instruction) ? path->pc + 1 : -1;
    default:
        zero = compute_comparison(computation, compute(computation, instruction->exprs[0]), 0,
                                  SIGN_ZERO);
        if (zero == 1 && instruction->kind == DO_OBSERVE)
            path->weight = 0;
        return zero == VALUE_NONE ? -1 : zero ? instruction->targets[0] : path->pc + 1;
    }
}

static bool run(Follower *follower, Path *path) {
    while (path->weight) {
        const Instruction *instruction = &follower->code[path->pc];
        if (instruction->kind == DO_HEAD || instruction->kind == DO_END)
            return arrive(follower, path) && within_budget(follower);
        if (instruction->kind == DO_CHOOSE ||
            (instruction->kind == DO_DRAW &&
             follower->plan->roles[instruction->slots[0]].control)) {
            g_ptr_array_add(follower->waiting, path);
            return within_budget(follower);
        }
        Computation computation = computation_on(follower, path);
        int next = execute(follower, path, &computation);
        if (next < 0)
            return resolve(follower, path, &computation, run);
        path->pc = next;
    }
    follower->dropped = true;
    return release(follower, path);
}

static bool choose(Follower *follower, Path *path) {
    const Instruction *choice = &follower->code[path->pc];
    Computation computation = computation_on(follower, path);
    Value weights[choice->count];
    memset(weights, 0, sizeof weights);
    for (int i = 0; i < choice->count; i++) {
        weights[i] = compute_plain(&computation, choice->exprs[i]);
        if (!require(&computation, weights[i], SIGN_NOT_NEGATIVE,
                     choice->count > 2
                         ? "the probabilities must lie in [0, 1], and so must their sum"
                         : "a probability must lie in [0, 1]"))
            return resolve(follower, path, &computation, choose);
    }
    for (int i = 0; i < choice->count; i++) {
        if (!(signs_of_value(follower->values, weights[i]) & SIGN_POSITIVE))
            continue;
        Path *fork = path_fork(follower, path, weights[i]);
        fork->pc = choice->targets[i];
        if (!run(follower, fork))
            return false;
    }
    return release(follower, path);
}

/* A value from an earlier draw of this source must be settled before the next is made. */
static bool is_free(const Follower *follower, const Path *path, Computation *computation,
                    int source) {
    const GArray *live = follower->plan->live[path->pc];
    for (guint i = 0; i < live->len; i++) {
        Value value = path->slots[g_array_index(live, int, i)];
        if (value_is_pending(value) && pending_of(follower->sources, value).source == source)
            return compute_listed(computation, value) != VALUE_NONE;
    }
    return true;
}

static bool draw(Follower *follower, Path *path) {
    const Instruction *instruction = &follower->code[path->pc];
    Computation computation = computation_on(follower, path);
    Value arguments[instruction->count + 1];
    for (int i = 0; i < instruction->count; i++)
        if ((arguments[i] = compute_plain(&computation, instruction->exprs[i])) == VALUE_NONE)
            return resolve(follower, path, &computation, draw);
    int source = sources_find(follower->sources, path->pc, arguments);
    const GArray *cells = source_cells(follower->sources, source, follower->error);
    if (!cells || !is_free(follower, path, &computation, source))
        return resolve(follower, path, &computation, draw);
    for (guint i = 0; i < cells->len; i++) {
        Cell cell = g_array_index(cells, Cell, i);
        Path *fork = path_fork(follower, path, cell.weight);
        fork->slots[instruction->slots[0]] =
            pending_value(follower->sources, (Pending){source, 0, 1, cell.low, cell.high, false});
        fork->pc++;
        if (!run(follower, fork))
            return false;
    }
    return release(follower, path);
}

static int compare_states(const Path *a, const Path *b, const GArray *live) {
    for (guint i = 0; i < live->len; i++) {
        int slot = g_array_index(live, int, i);
        if (a->slots[slot] != b->slots[slot])
            return a->slots[slot] < b->slots[slot] ? -1 : 1;
    }
    return 0;
}

static int compare_paths(const void *first, const void *second, void *live) {
    const Path *a = *(Path *const *)first, *b = *(Path *const *)second;
    int order = compare_states(a, b, live);
    return order ? order : a->effect - b->effect;
}

/* Returns how many of the paths that remain differ from another only by their effect. */
static guint merge(Follower *follower, GPtrArray *batch, GArray *live) {
    guint kept = 1, alike = 0;
    g_ptr_array_sort_with_data(batch, compare_paths, live);
    for (guint i = 1; i < batch->len; i++) {
        Path *last = batch->pdata[kept - 1], *path = batch->pdata[i];
        bool same = !compare_states(last, path, live);
        if (same && last->effect == path->effect) {
            last->weight = value_add(follower->values, last->weight, path->weight);
            release(follower, path);
        } else {
            alike += same;
            batch->pdata[kept++] = path;
        }
    }
    batch->len = kept;
    return alike;
}

static bool make_next_draw(Follower *follower) {
    GPtrArray *waiting = follower->waiting, *batch = follower->batch;
    int pc = G_MAXINT;
    guint kept = batch->len = 0;
    for (guint i = 0; i < waiting->len; i++)
        pc = MIN(pc, ((Path *)waiting->pdata[i])->pc);
    for (guint i = 0; i < waiting->len; i++)
        if (((Path *)waiting->pdata[i])->pc == pc)
            g_ptr_array_add(batch, waiting->pdata[i]);
        else
            waiting->pdata[kept++] = waiting->pdata[i];
    waiting->len = kept;
    bool crowded =
        batch->len > 1 && (merge(follower, batch, follower->plan->live[pc]) > MOST_WITH_EFFECTS ||
                           batch->len > MOST_WAITING);
    Continuation next = crowded ? arrive : follower->code[pc].kind == DO_CHOOSE ? choose : draw;
    for (guint i = 0; i < batch->len; i++)
        if (!next(follower, batch->pdata[i]))
            return false;
    return true;
}

static bool start(Follower *follower, const int32_t *state, int pc) {
    const GArray *live = follower->plan->live[state[0]];
    Path *path = path_new(follower);
    *path = (Path){pc, 1, NO_EFFECT};
    for (int slot = 0; slot < follower->routine->slots; slot++)
        path->slots[slot] = VALUE_NONE;
    for (guint i = 0; live && i < live->len; i++)
        path->slots[g_array_index(live, int, i)] = state[i + 1];
    follower->dropped = false;
    bool ok = run(follower, path);
    while (ok && follower->waiting->len)
        ok = make_next_draw(follower);
    if (!ok) {
        follower->waiting->len = follower->spare->len = 0;
        g_ptr_array_extend(follower->spare, follower->all, NULL, NULL);
    }
    return ok;
}

bool follow(Follower *follower, const int32_t *state, const Instruction *code, Receiver receiver,
            Error **error) {
    follower->code = code ? code : instruction_at(follower->routine, 0);
    follower->receiver = receiver;
    follower->error = error;
    return start(follower, state, code ? 0 : state[0] + (follower->code[state[0]].kind == DO_HEAD));
}
