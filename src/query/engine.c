#include "query/engine.h"

#include "base/each.h"
#include "model/polarity.h"
#include "moments/existence.h"

struct Engine {
    Cache *cache;
    Paths paths;
    GHashTable *results; /* from the key of a task to its Result */
    GPtrArray *doubts;   /* NULL until they are asked for */
};

typedef struct {
    Formula *formula;
    Conditions *where;
    GPtrArray *variables;
    char *history;
} Result;

static void result_free(Result *result) {
    formula_unref(result->formula);
    g_array_unref(result->where);
    g_ptr_array_unref(result->variables);
    g_free(result->history);
    g_free(result);
}

Engine *engine_new(long *computed, Paths paths) {
    Engine *engine = g_new(Engine, 1);
    *engine = (Engine){
        cache_new(computed), paths,
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)result_free), NULL};
    return engine;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    g_hash_table_unref(engine->results);
    g_clear_pointer(&engine->doubts, g_ptr_array_unref);
    cache_free(engine->cache);
    g_free(engine);
}

static gboolean is_outdated(G_GNUC_UNUSED void *key, void *value, void *cache) {
    const Result *result = value;
    FOR_EACH (const Atom, variable, result->variables)
        if (!program_variable(cache_program(cache), variable->name))
            return true;
    g_autofree char *history = flow_history_digest(cache_flow(cache), result->variables);
    return !g_str_equal(history, result->history);
}

void engine_set_program(Engine *engine, Program *program) {
    g_clear_pointer(&engine->doubts, g_ptr_array_unref);
    /* A type that was taken on trust is no part of any history. */
    const Program *old = cache_program(engine->cache);
    bool trusting = program->trusted->len || (old && old->trusted->len);
    if (cache_set_program(engine->cache, program) || trusting)
        g_hash_table_remove_all(engine->results);
    g_hash_table_foreach_remove(engine->results, is_outdated, engine->cache);
}

Cache *engine_cache(const Engine *engine) {
    return engine->cache;
}

Paths engine_paths(const Engine *engine) {
    return engine->paths;
}

const GPtrArray *engine_doubts(Engine *engine) {
    if (!engine->doubts)
        engine->doubts = program_doubts(cache_program(engine->cache));
    return engine->doubts;
}

AnswerDraft draft_open(Engine *engine, Error **error) {
    const Program *program = cache_program(engine->cache);
    Provisos provisos = {ring_field(program->ring), program->facts, conditions_new(), error};
    conditions_extend(provisos.where, program->premises);
    return (AnswerDraft){engine, program, provisos, NULL};
}

void draft_close(AnswerDraft *draft) {
    g_clear_pointer(&draft->provisos.where, g_array_unref);
}

BackwardPass draft_pass(const AnswerDraft *draft) {
    return cache_pass(draft->engine->cache, draft->provisos.where, draft->provisos.error);
}

static Result *compute(const AnswerDraft *draft, const Task *task) {
    AnswerDraft own = *draft;
    g_autoptr(Conditions) where = own.provisos.where = conditions_new();
    Formula *formula = task->compute(&own, task);
    if (!formula)
        return NULL;
    GPtrArray *variables = g_ptr_array_new();
    const Poly *polys[] = {task->x, task->y, task->given};
    for (size_t i = 0; i < G_N_ELEMENTS(polys); i++)
        if (polys[i])
            poly_collect(polys[i], ATOM_VARIABLE, variables);
    Result *result = g_new(Result, 1);
    *result = (Result){formula, g_steal_pointer(&where), variables,
                       flow_history_digest(cache_flow(draft->engine->cache), variables)};
    return result;
}

Formula *engine_perform(AnswerDraft *draft, Task task) {
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "%" G_GUINTPTR_FORMAT " %d", (guintptr)task.compute, task.order);
    const Poly *polys[] = {task.x, task.y, task.given};
    for (size_t i = 0; i < G_N_ELEMENTS(polys); i++) {
        g_string_append_c(key, polys[i] ? '|' : '/');
        if (polys[i])
            poly_append_key(key, polys[i]);
    }
    Result *result = g_hash_table_lookup(draft->engine->results, key->str);
    if (!result) {
        if (!(result = compute(draft, &task)))
            return NULL;
        g_hash_table_insert(draft->engine->results, g_strdup(key->str), result);
    }
    const Provisos *provisos = &draft->provisos;
    conditions_extend(provisos->where, result->where);
    if (!result->where->len || conditions_compatible(provisos->where, provisos->facts))
        return formula_ref(result->formula);
    fail(provisos->error, NO_SPAN,
         "no one formula covers this: it splits into cases by the constants");
    error_hint(provisos->error,
               "give them values with 'with' or 'set', or bound them with 'assume'");
    return NULL;
}

static Formula *solve_directly(const AnswerDraft *draft, const Poly *x) {
    const Engine *engine = draft->engine;
    BackwardPass pass = draft_pass(draft);
    g_auto(Poly) p = poly_copy(x);
    if (!cache_reduce(&p, engine->cache, &pass))
        return NULL;
    if (poly_is_constant(&p))
        return formula_constant(poly_constant_term(&p));
    g_autoptr(System) system =
        system_of(engine->cache, &p, !(engine->paths & PATH_COMPOSED), &pass);
    return system ? formula_of(solve_system(system, engine->paths, pass.error)) : NULL;
}

/* A condition on a variable that starts at a constant has no value at n = 0. It has one from the n
 * on at which the loop has overwritten that start. */
static Formula *solve_delayed(const AnswerDraft *draft, const Poly *p) {
    enum { LONGEST_DELAY = 3 };
    AnswerDraft quiet = *draft;
    quiet.provisos.error = NULL;
    BackwardPass pass = draft_pass(&quiet);
    g_auto(Poly) earlier = poly_copy(p);
    for (int delay = 1; delay <= LONGEST_DELAY; delay++) {
        if (!pre_expectation(&earlier, cache_stages(draft->engine->cache), &pass, NULL))
            return NULL;
        g_autoptr(Formula) f = solve_directly(&quiet, &earlier);
        if (f)
            return formula_shift(f, -delay, NULL);
    }
    return NULL;
}

static Formula *solve_mean(AnswerDraft *draft, const Task *task) {
    g_autoptr(Error) error = NULL;
    AnswerDraft first = *draft;
    first.provisos.error = &error;
    Formula *f = solve_directly(&first, task->x);
    if (!f && error && error->cause != CAUSE_UNSOLVABLE && poly_has_function(task->x))
        f = solve_delayed(draft, task->x);
    if (!f)
        error_pass(draft->provisos.error, &error);
    BackwardPass pass = draft_pass(draft);
    if (f && !require_existence(draft->engine->cache, task->x, &pass))
        g_clear_pointer(&f, formula_unref);
    return f;
}

Formula *engine_mean(AnswerDraft *draft, const Poly *p) {
    if (poly_is_constant(p))
        return formula_constant(poly_constant_term(p));
    return engine_perform(draft, (Task){solve_mean, .x = p});
}
