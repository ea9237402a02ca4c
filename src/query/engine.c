#include "query/engine.h"

#include "base/each.h"
#include "moments/existence.h"
#include "query/polarity.h"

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

Inquiry inquiry_open(Engine *engine, Error **error) {
    const Program *program = cache_program(engine->cache);
    Domain domain = {ring_field(program->ring), program->facts, conditions_new(), error};
    conditions_extend(domain.where, program->premises);
    return (Inquiry){engine, program, domain, NULL};
}

void inquiry_close(Inquiry *inquiry) {
    g_clear_pointer(&inquiry->domain.where, g_array_unref);
}

Setting inquiry_setting(const Inquiry *inquiry) {
    return cache_setting(inquiry->engine->cache, inquiry->domain.where, inquiry->domain.error);
}

static Result *compute(const Inquiry *inquiry, const Task *task) {
    Inquiry own = *inquiry;
    g_autoptr(Conditions) where = own.domain.where = conditions_new();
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
                       flow_history_digest(cache_flow(inquiry->engine->cache), variables)};
    return result;
}

Formula *engine_perform(Inquiry *inquiry, Task task) {
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "%" G_GUINTPTR_FORMAT " %d", (guintptr)task.compute, task.order);
    const Poly *polys[] = {task.x, task.y, task.given};
    for (size_t i = 0; i < G_N_ELEMENTS(polys); i++) {
        g_string_append_c(key, polys[i] ? '|' : '/');
        if (polys[i])
            poly_append_key(key, polys[i]);
    }
    Result *result = g_hash_table_lookup(inquiry->engine->results, key->str);
    if (!result) {
        if (!(result = compute(inquiry, &task)))
            return NULL;
        g_hash_table_insert(inquiry->engine->results, g_strdup(key->str), result);
    }
    const Domain *domain = &inquiry->domain;
    conditions_extend(domain->where, result->where);
    if (!result->where->len || conditions_compatible(domain->where, domain->facts))
        return formula_ref(result->formula);
    fail(domain->error, NO_SPAN,
         "no one formula covers this: it splits into cases by the constants");
    error_hint(domain->error, "give them values with 'with' or 'set', or bound them with 'assume'");
    return NULL;
}

static Formula *solve_directly(const Inquiry *inquiry, const Poly *x) {
    const Engine *engine = inquiry->engine;
    Setting setting = inquiry_setting(inquiry);
    g_auto(Poly) p = poly_copy(x);
    if (!cache_reduce(&p, engine->cache, &setting))
        return NULL;
    if (poly_is_constant(&p))
        return formula_constant(poly_constant_term(&p));
    g_autoptr(System) system =
        system_of(engine->cache, &p, !(engine->paths & PATH_COMPOSED), &setting);
    return system ? formula_of(solve_system(system, engine->paths, setting.error)) : NULL;
}

/* A condition on a variable that starts at a constant has no value at n = 0. It has one from the n
 * on at which the loop has overwritten that start. */
static Formula *solve_delayed(const Inquiry *inquiry, const Poly *p) {
    enum { LONGEST_DELAY = 3 };
    Inquiry quiet = *inquiry;
    quiet.domain.error = NULL;
    Setting setting = inquiry_setting(&quiet);
    g_auto(Poly) earlier = poly_copy(p);
    for (int delay = 1; delay <= LONGEST_DELAY; delay++) {
        if (!pre_expectation(&earlier, cache_stages(inquiry->engine->cache), &setting, NULL))
            return NULL;
        g_autoptr(Formula) f = solve_directly(&quiet, &earlier);
        if (f)
            return formula_shift(f, -delay, NULL);
    }
    return NULL;
}

static Formula *solve_mean(Inquiry *inquiry, const Task *task) {
    g_autoptr(Error) error = NULL;
    Inquiry first = *inquiry;
    first.domain.error = &error;
    Formula *f = solve_directly(&first, task->x);
    if (!f && error && !error->unsolvable && poly_has_function(task->x))
        f = solve_delayed(inquiry, task->x);
    if (!f)
        error_pass(inquiry->domain.error, &error);
    Setting setting = inquiry_setting(inquiry);
    if (f && !require_existence(inquiry->engine->cache, task->x, &setting))
        g_clear_pointer(&f, formula_unref);
    return f;
}

Formula *engine_mean(Inquiry *inquiry, const Poly *p) {
    if (poly_is_constant(p))
        return formula_constant(poly_constant_term(p));
    return engine_perform(inquiry, (Task){solve_mean, .x = p});
}
