#include "moments/cache.h"

#include "base/each.h"
#include "model/ranges.h"
#include "model/values.h"
#include "moments/reduce.h"

struct Cache {
    Program *program;
    Program *next; /* which takes its place when the cache is next used */
    long era;
    Flow *flow;
    Cycles *cycles;
    Block *init, *body, *fused, *final;
    Reducer *head;
    GHashTable *images;
    GHashTable *recurrences; /* from an E-variable to its Image; NULL while it is kept factored */
    bool used_facts;
    long *computed;
    Cache *twin; /* made on first use */
    bool blurred, borrows;
    slong blurs;
    long own_count;
};

Cache *cache_new(long *computed) {
    Cache *cache = g_new0(Cache, 1);
    cache->images = image_store_new();
    cache->recurrences = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)image_free);
    cache->computed = computed;
    return cache;
}

static void release_program(Cache *cache) {
    g_clear_pointer(&cache->twin, cache_free);
    block_free(cache->init);
    block_free(cache->body);
    block_free(cache->fused);
    block_free(cache->final);
    reducer_free(cache->head);
    g_clear_pointer(&cache->cycles, cycles_free);
    flow_free(cache->flow);
    if (!cache->borrows)
        program_free(cache->program);
}

void cache_free(Cache *cache) {
    release_program(cache);
    if (!cache->borrows)
        program_free(cache->next);
    g_hash_table_unref(cache->images);
    g_hash_table_unref(cache->recurrences);
    g_free(cache);
}

static gboolean is_outdated(void *e_variable, G_GNUC_UNUSED void *image, void *data) {
    const Flow **flows = data;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(e_variable);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        if (g_strcmp0(flow_step_digest(flows[0], variable), flow_step_digest(flows[1], variable)))
            return true;
    return false;
}

static bool same_facts(const Program *a, const Program *b) {
    g_autoptr(GString) left = g_string_new(NULL), right = g_string_new(NULL);
    conditions_append_key(left, a->facts);
    conditions_append_key(right, b->facts);
    return g_string_equal(left, right);
}

void cache_set_program(Cache *cache, Program *program) {
    program_free(cache->next);
    cache->next = program;
}

/* A question that a forward method answers never pays for this. */
static Cache *ready(const Cache *constant) {
    Cache *cache = (Cache *)constant;
    Program *program = g_steal_pointer(&cache->next);
    if (!program)
        return cache;
    program_refine_ranges(program);
    /* A type that was taken on trust is no part of any digest. */
    cache->era += program->trusted->len || (cache->program && cache->program->trusted->len);
    if (cache->used_facts && cache->program && !same_facts(cache->program, program)) {
        cache->era++;
        g_hash_table_remove_all(cache->images);
        g_hash_table_remove_all(cache->recurrences);
        cache->used_facts = false;
    }
    Flow *flow = flow_new(program);
    g_hash_table_foreach_remove(cache->recurrences, is_outdated,
                                (const Flow *[]){cache->flow, flow});
    release_program(cache);
    g_autoptr(GHashTable) old = cache->images;
    cache->images = image_store_new();
    cache->program = program;
    cache->flow = flow;
    cache->init = block_new(program->init, false, cache->images, old);
    cache->body = block_new(program->body, false, cache->images, old);
    cache->fused = block_new(program->body, true, cache->images, old);
    cache->final = block_new(program->final, false, cache->images, old);
    cache->head = reducer_new(range_table_copy(program->head));
    return cache;
}

bool cache_is_ready(const Cache *cache) {
    return !cache->next;
}

long cache_era(Cache *cache) {
    return ready(cache)->era;
}

Cache *cache_borrowing(Program *program, bool blurred) {
    Cache *cache = cache_new(NULL);
    cache->computed = &cache->own_count;
    cache->blurred = blurred;
    cache->borrows = true;
    cache->next = program;
    return cache;
}

Cache *cache_blurred(Cache *cache) {
    if (!ready(cache)->twin)
        cache->twin = cache_borrowing(cache->program, true);
    return cache->twin;
}

const Program *cache_program(const Cache *cache) {
    return cache->next ? cache->next : cache->program;
}

Flow *cache_flow(const Cache *cache) {
    return ready(cache)->flow;
}

const Cycles *cache_cycles(Cache *cache) {
    if (!ready(cache)->cycles)
        cache->cycles = cycles_new(cache->program);
    return cache->cycles;
}

BackwardPass cache_pass(Cache *cache, Conditions *conditions, Error **error) {
    return (BackwardPass){ready(cache)->program, conditions, &cache->used_facts, error,
                          .blurs = cache->blurred ? &cache->blurs : NULL};
}

int cache_size(const Cache *cache) {
    return (int)g_hash_table_size(ready(cache)->recurrences) - cache_holds(cache, NULL);
}

bool cache_holds(const Cache *cache, const Monomial *e_variable) {
    return g_hash_table_contains(ready(cache)->recurrences, e_variable);
}

GHashTable *cache_contents(const Cache *cache) {
    GHashTable *contents = g_hash_table_new(NULL, NULL);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, ready(cache)->recurrences);
    for (void *e_variable; g_hash_table_iter_next(&iterator, &e_variable, NULL);)
        g_hash_table_add(contents, e_variable);
    return contents;
}

Block *cache_stages(const Cache *cache) {
    return ready(cache)->fused;
}

void cache_note_factored(Cache *cache, const Monomial *e_variable) {
    if (cache_holds(cache, e_variable))
        return;
    g_hash_table_insert(cache->recurrences, (void *)e_variable, NULL);
    *cache->computed += e_variable != NULL;
}

const Image *cache_recurrence(Cache *cache, const Monomial *m, Error **error) {
    Image *image = g_hash_table_lookup(ready(cache)->recurrences, m);
    if (image)
        return image;
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass pass = cache_pass(cache, conditions, error);
    g_auto(Poly) p = poly_monomial(m);
    if (!pre_expectation(&p, cache->body, &pass, NULL))
        return NULL;
    cache_note_factored(cache, m);
    image = image_new(poly_take(&p), conditions);
    g_hash_table_insert(cache->recurrences, (void *)m, image);
    return image;
}

bool cache_trace_recurrence(Poly *r, Cache *cache, const Monomial *m, GPtrArray *trace,
                            Error **error) {
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass pass = cache_pass(cache, conditions, error);
    poly_replace(r, poly_monomial(m));
    return pre_expectation(r, cache->body, &pass, trace) && cache_recurrence(cache, m, error);
}

bool cache_reduce(Poly *p, Cache *cache, const BackwardPass *pass) {
    if (!reduce(p, ready(cache)->head, pass))
        return false;
    g_autoptr(GPtrArray) compared = g_ptr_array_new();
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            poly_collect(&power->atom->argument, ATOM_VARIABLE, compared);
    if (!compared->len)
        return true;
    g_autoptr(Reducer) wider = reducer_new(program_ranges_for(cache->program, compared));
    return reduce(p, wider, pass);
}

bool cache_initial_value(Scalar *r, Cache *cache, const Poly *p, const BackwardPass *pass) {
    g_auto(Poly) value = poly_copy(p);
    if (!pre_expectation(&value, ready(cache)->init, pass, NULL))
        return false;
    /* Every variable has an initial statement, if only an implied one. */
    g_assert(poly_is_constant(&value));
    scalar_set(r, poly_constant_term(&value));
    return true;
}

bool cache_before_end(Poly *p, Cache *cache, const BackwardPass *pass) {
    return pre_expectation(p, ready(cache)->final, pass, NULL);
}
