#include "moments/cache.h"

#include "base/each.h"
#include "model/ranges.h"
#include "model/values.h"
#include "moments/reduce.h"

struct Cache {
    Program *program;
    Flow *flow;
    Cycles *cycles;
    Block *init, *body, *fused;
    Reducer *head;
    GHashTable *images;
    GHashTable *recurrences; /* from an E-variable to its Image; NULL while it is kept factored */
    bool used_facts;
    long *computed;
    Cache *twin;  /* made on first use */
    bool blurred; /* it is a twin, and borrows the program */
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
    reducer_free(cache->head);
    g_clear_pointer(&cache->cycles, cycles_free);
    flow_free(cache->flow);
    if (!cache->blurred)
        program_free(cache->program);
}

void cache_free(Cache *cache) {
    release_program(cache);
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

bool cache_set_program(Cache *cache, Program *program) {
    bool everything = cache->used_facts && !same_facts(cache->program, program);
    if (everything) {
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
    cache->head = reducer_new(range_table_copy(program->head));
    return everything;
}

Cache *cache_blurred(Cache *cache) {
    if (!cache->twin) {
        cache->twin = cache_new(NULL);
        cache->twin->computed = &cache->twin->own_count;
        cache->twin->blurred = true;
        cache_set_program(cache->twin, cache->program);
    }
    return cache->twin;
}

const Program *cache_program(const Cache *cache) {
    return cache->program;
}

Flow *cache_flow(const Cache *cache) {
    return cache->flow;
}

const Cycles *cache_cycles(Cache *cache) {
    if (!cache->cycles)
        cache->cycles = cycles_new(cache->program);
    return cache->cycles;
}

BackwardPass cache_pass(Cache *cache, Conditions *conditions, Error **error) {
    return (BackwardPass){cache->program, conditions, &cache->used_facts, error,
                          cache->blurred ? &cache->blurs : NULL};
}

int cache_size(const Cache *cache) {
    return (int)g_hash_table_size(cache->recurrences) - cache_holds(cache, NULL);
}

bool cache_holds(const Cache *cache, const Monomial *e_variable) {
    return g_hash_table_contains(cache->recurrences, e_variable);
}

GHashTable *cache_contents(const Cache *cache) {
    GHashTable *contents = g_hash_table_new(NULL, NULL);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, cache->recurrences);
    for (void *e_variable; g_hash_table_iter_next(&iterator, &e_variable, NULL);)
        g_hash_table_add(contents, e_variable);
    return contents;
}

Block *cache_stages(const Cache *cache) {
    return cache->fused;
}

void cache_note_factored(Cache *cache, const Monomial *e_variable) {
    if (cache_holds(cache, e_variable))
        return;
    g_hash_table_insert(cache->recurrences, (void *)e_variable, NULL);
    *cache->computed += e_variable != NULL;
}

const Image *cache_recurrence(Cache *cache, const Monomial *m, Error **error) {
    Image *image = g_hash_table_lookup(cache->recurrences, m);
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
    if (!reduce(p, cache->head, pass))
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
    if (!pre_expectation(&value, cache->init, pass, NULL))
        return false;
    /* Every variable has an initial statement, if only an implied one. */
    g_assert(poly_is_constant(&value));
    scalar_set(r, poly_constant_term(&value));
    return true;
}
