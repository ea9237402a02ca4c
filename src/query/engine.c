#include "query/engine.h"

#include "base/each.h"
#include "base/limits.h"
#include "notation/outlook.h"

enum { MOST_RESULTS = 100000, MOST_DERIVED = 32 };

struct Engine {
    Cache *cache;
    Paths paths;
    long *computed;
    long version;        /* of its program */
    long origin;         /* of a derived engine: the version that its program was made from */
    GHashTable *results; /* from the key of a task to its Solved */
    GHashTable *memory;  /* of the methods */
    GHashTable *derived;
};

typedef struct {
    Formula *formula;
    Conditions *where;
    GPtrArray *notes;
    long version;
    /* If there is a history, it also holds for any later program in which they have the same. */
    GPtrArray *variables;
    char *history;
    long era;
} Solved;

static void solved_free(Solved *solved) {
    formula_unref(solved->formula);
    g_array_unref(solved->where);
    g_ptr_array_unref(solved->notes);
    g_ptr_array_unref(solved->variables);
    g_free(solved->history);
    g_free(solved);
}

static GHashTable *table_of(GDestroyNotify release) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release);
}

Engine *engine_new(long *computed, Paths paths) {
    Engine *engine = g_new(Engine, 1);
    *engine = (Engine){cache_new(computed),
                       paths,
                       computed,
                       0,
                       -1,
                       table_of((GDestroyNotify)solved_free),
                       method_memory_new(),
                       table_of((GDestroyNotify)engine_free)};
    return engine;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    g_hash_table_unref(engine->results);
    g_hash_table_unref(engine->memory);
    g_hash_table_unref(engine->derived);
    cache_free(engine->cache);
    g_free(engine);
}

static gboolean lacks_history(G_GNUC_UNUSED void *key, void *solved, G_GNUC_UNUSED void *data) {
    return !((Solved *)solved)->history;
}

void engine_set_program(Engine *engine, Program *program) {
    if (g_hash_table_size(engine->results) > MOST_RESULTS)
        g_hash_table_remove_all(engine->results);
    g_hash_table_foreach_remove(engine->results, lacks_history, NULL);
    g_hash_table_remove_all(engine->memory);
    if (g_hash_table_size(engine->derived) > MOST_DERIVED)
        g_hash_table_remove_all(engine->derived);
    cache_set_program(engine->cache, program);
    engine->version++;
}

const Program *engine_program(const Engine *engine) {
    return cache_program(engine->cache);
}

Cache *engine_cache(const Engine *engine) {
    return engine->cache;
}

Paths engine_paths(const Engine *engine) {
    return engine->paths;
}

Engine *engine_derived(Engine *engine, const char *key, ProgramMaker derive, const void *data,
                       Error **error) {
    Engine *derived = g_hash_table_lookup(engine->derived, key);
    if (derived && derived->origin == engine->version)
        return derived;
    Program *program = derive(engine_program(engine), data, error);
    if (!program)
        return NULL;
    if (!derived)
        g_hash_table_insert(engine->derived, g_strdup(key),
                            derived = engine_new(engine->computed, engine->paths));
    engine_set_program(derived, program);
    derived->origin = engine->version;
    return derived;
}

int engine_recurrences(const Engine *engine) {
    int count = cache_size(engine->cache);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, engine->derived);
    for (void *derived; g_hash_table_iter_next(&iterator, NULL, &derived);)
        count += engine_recurrences(derived);
    return count;
}

AnswerDraft draft_open(Engine *engine, Error **error) {
    const Program *program = engine_program(engine);
    Provisos provisos = {ring_field(program->ring), program->facts, conditions_new(), error};
    conditions_extend(provisos.where, program->premises);
    When when = program->tree->main && !program->names_size ? WHEN_EVERY : WHEN_END;
    AnswerDraft draft =
        (AnswerDraft){engine, program, provisos, when, .horizon = -1, .notes = phrase_array_new()};
    draft_set_outlook(&draft);
    return draft;
}

void draft_set_outlook(const AnswerDraft *draft) {
    const Provisos *provisos = &draft->provisos;
    outlook_set(provisos->field, provisos->facts, provisos->where,
                program_variable(draft->program, "pi"));
}

void draft_close(AnswerDraft *draft) {
    g_clear_pointer(&draft->provisos.where, g_array_unref);
    g_clear_pointer(&draft->notes, g_ptr_array_unref);
}

void draft_look_until(AnswerDraft *draft, const fmpz *n) {
    if (fmpz_cmp_si(n, WORD_MAX / 2) > 0)
        return;
    draft->horizon = MAX(draft->horizon, fmpz_get_si(n));
    if (draft->when == WHEN_EVERY)
        draft->when = WHEN_UNTIL;
}

BackwardPass draft_pass(const AnswerDraft *draft) {
    return cache_pass(draft->engine->cache, draft->provisos.where, draft->provisos.error);
}

Attempt draft_attempt(const AnswerDraft *draft) {
    Engine *engine = draft->engine;
    return (Attempt){draft->program, engine->cache, engine->paths,  &draft->provisos,
                     engine->memory, draft->notes,  draft->working, engine};
}

static char *task_key(const Task *task, When when, slong horizon) {
    GString *key = g_string_new(NULL);
    g_string_printf(key, "%" G_GUINTPTR_FORMAT " %d %d %ld", (guintptr)task->compute, task->order,
                    when, (long)horizon);
    const Poly *polys[] = {task->x, task->y, task->given};
    for (size_t i = 0; i < G_N_ELEMENTS(polys); i++) {
        g_string_append_c(key, polys[i] ? '|' : '/');
        if (polys[i])
            poly_append_key(key, polys[i]);
    }
    return g_string_free(key, false);
}

static bool still_holds(Solved *solved, const Engine *engine) {
    if (solved->version == engine->version)
        return true;
    FOR_EACH (const Atom, variable, solved->variables)
        if (!program_variable(engine_program(engine), variable->name))
            return false;
    g_autofree char *history = flow_history_digest(cache_flow(engine->cache), solved->variables);
    if (engine_program(engine)->evidence || engine_program(engine)->fault ||
        solved->era != cache_era(engine->cache) || !g_str_equal(history, solved->history))
        return false;
    solved->version = engine->version;
    return true;
}

static Solved *recall(const Engine *engine, const Task *task, When when, slong horizon) {
    g_autofree char *key = task_key(task, when, horizon);
    Solved *solved = g_hash_table_lookup(engine->results, key);
    return solved && still_holds(solved, engine) ? solved : NULL;
}

/* Only a closed form from the backward pass is known to depend on nothing but its history. */
static void add_history(Solved *solved, const AnswerDraft *draft, const Task *task) {
    Cache *cache = draft->engine->cache;
    if (!cache_is_ready(cache) || draft->program->evidence || solved->notes->len ||
        !formula_is_c_finite(solved->formula) || draft->when > WHEN_UNTIL)
        return;
    const Poly *polys[] = {task->x, task->y, task->given};
    for (size_t i = 0; i < G_N_ELEMENTS(polys); i++)
        if (polys[i])
            poly_collect(polys[i], ATOM_VARIABLE, solved->variables);
    solved->history = flow_history_digest(cache_flow(cache), solved->variables);
    solved->era = cache_era(cache);
}

static Solved *compute(const AnswerDraft *draft, const Task *task) {
    AnswerDraft own = *draft;
    g_autoptr(Conditions) where = own.provisos.where = conditions_new();
    g_autoptr(GPtrArray) notes = own.notes = phrase_array_new();
    Formula *formula = task->compute(&own, task);
    if (!formula) {
        /* An infinite moment is an answer too, and has its conditions. */
        if (own.provisos.error && *own.provisos.error &&
            (*own.provisos.error)->cause == CAUSE_INFINITE)
            conditions_extend(draft->provisos.where, where);
        return NULL;
    }
    Solved *solved = g_new(Solved, 1);
    *solved = (Solved){formula,
                       g_steal_pointer(&where),
                       g_steal_pointer(&notes),
                       draft->engine->version,
                       g_ptr_array_new(),
                       NULL,
                       0};
    add_history(solved, draft, task);
    bool general = draft->when == WHEN_UNTIL && formula_is_c_finite(formula);
    g_hash_table_insert(draft->engine->results,
                        general ? task_key(task, WHEN_EVERY, -1)
                                : task_key(task, draft->when, draft->horizon),
                        solved);
    return solved;
}

Formula *engine_perform(AnswerDraft *draft, Task task) {
    Solved *solved =
        draft->working ? NULL : recall(draft->engine, &task, draft->when, draft->horizon);
    if (!solved && !draft->working && draft->when == WHEN_UNTIL)
        solved = recall(draft->engine, &task, WHEN_EVERY, -1);
    if (!solved && !(solved = compute(draft, &task)))
        return NULL;
    const Provisos *provisos = &draft->provisos;
    conditions_extend(provisos->where, solved->where);
    FOR_EACH (Phrase, note, solved->notes)
        g_ptr_array_add(draft->notes, g_array_ref(note));
    if (!solved->where->len || conditions_compatible(provisos->where, provisos->facts))
        return formula_ref(solved->formula);
    fail(provisos->error, NO_SPAN,
         "no one formula covers this: it splits into cases by the constants");
    error_hint(provisos->error,
               "give them values with 'with' or 'set', or bound them with 'assume'");
    return NULL;
}
