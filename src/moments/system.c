#include "moments/system.h"

#include "algebra/elementary.h"
#include "base/each.h"
#include "base/limits.h"
#include "moments/functions.h"
#include "moments/joint.h"
#include "moments/runaway.h"
#include "moments/worklist.h"

/* A row's position is that of the stage that it is about to go back through, or for an E-variable
 * this. */
enum { STATE = -1 };

typedef struct {
    Cache *cache;
    const BackwardPass *pass;
    Block *stages; /* NULL where recurrences are multiplied out */
    /* For a derivative: a monomial times the marker stands for the derivative of its mean. */
    const Symbol *constant;
    const Atom *marker;
    Worklist rows;
    GArray *targets, *entries;
    GArray *ends; /* of the edges of the polynomial, and then of each row that is expanded */
    GArray *table;
    GHashTable *entry_of; /* from a Scalar to its index + 1 */
    int states, thresholds;
    bool startless;
    Frozen *frozen; /* or NULL */
} Closure;

#define row_at(closure, i) worklist_at(&(closure)->rows, (i))

/* Coefficients repeat, and those that come from one image share their quotient. */
static guint coefficient_hash(const void *key) {
    const Scalar *s = key;
    if (s->quotient)
        return g_direct_hash(s->quotient);
    return (guint)(fmpz_get_ui(fmpq_numref(&s->rational)) * 2654435761U % 4294967291U +
                   fmpz_get_ui(fmpq_denref(&s->rational)) % 4294967279U +
                   fmpq_height_bits(&s->rational));
}

static gboolean coefficient_equal(const void *left, const void *right) {
    const Scalar *a = left, *b = right;
    return a->quotient == b->quotient && fmpq_equal(&a->rational, &b->rational);
}

static int find_entry(Closure *closure, const Scalar *coefficient) {
    int entry = GPOINTER_TO_INT(g_hash_table_lookup(closure->entry_of, coefficient));
    if (entry)
        return entry - 1;
    scalar_array_add(closure->table, coefficient);
    entry = (int)closure->table->len;
    /* The key is a shallow copy, since the table moves as it grows. */
    g_hash_table_insert(closure->entry_of,
                        g_memdup2(scalar_at(closure->table, entry - 1), sizeof(Scalar)),
                        GINT_TO_POINTER(entry));
    return entry - 1;
}

static bool admit_state(Closure *closure, const Monomial *m, int parent) {
    Error **error = closure->pass->error;
    if (++closure->states > LIMIT_E_VARIABLES || monomial_degree(m) > LIMIT_DEGREE)
        return fail(error, NO_SPAN, "the system exceeds the limit of %d moments, or of degree %d",
                    LIMIT_E_VARIABLES, LIMIT_DEGREE);
    if (monomial_threshold(m) && ++closure->thresholds > MOST_THRESHOLD_STATES)
        return refuse_function(closure->pass->program, monomial_threshold(m), error);
    if (closure->stages)
        return true;
    g_autoptr(GPtrArray) ancestors = g_ptr_array_new();
    for (; parent >= 0; parent = row_at(closure, parent)->parent)
        g_ptr_array_add(ancestors, (void *)row_at(closure, parent)->monomial);
    return check_runaway(closure->cache, m, ancestors, (int)closure->targets->len, error);
}

/* Returns -1 on an error. */
static int find_row(Closure *closure, const Monomial *m, int position, int parent) {
    int known = worklist_length(&closure->rows);
    int row = worklist_include(&closure->rows, (WorkItem){m, position, parent});
    return row < known || position != STATE || admit_state(closure, m, parent) ? row : -1;
}

/* Adds edges to what the polynomial is before the stage at `position`. */
static bool add_edges(Closure *closure, const Poly *p, int position, int parent) {
    FOR_TERMS (term, p) {
        int next = closure->stages ? block_last_touching(closure->stages, term->monomial, position)
                                   : STATE;
        int target = find_row(closure, term->monomial, next, parent);
        if (target < 0)
            return false;
        int entry = find_entry(closure, &term->coefficient);
        g_array_append_val(closure->targets, target);
        g_array_append_val(closure->entries, entry);
    }
    return true;
}

static bool depends_on_constant(const Closure *closure, const Monomial *m) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new(),
                         polys = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(m);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(closure->cache), variables);
    statements_flatten(history, statements);
    g_ptr_array_add(polys, &alone);
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        if (poly_mentions_symbol(poly, closure->constant))
            return true;
    return false;
}

/* The product rule. */
static Poly differentiate(const Closure *closure, const Poly *p) {
    Poly result = POLY_ZERO;
    g_auto(Scalar) slope = SCALAR(0);
    FOR_TERMS (term, p) {
        scalar_derivative(&slope, &term->coefficient, closure->constant);
        poly_push(&result, term->monomial, &slope);
        if (depends_on_constant(closure, term->monomial))
            poly_push(&result, monomial_mul(term->monomial, monomial_power(closure->marker, 1)),
                      &term->coefficient);
    }
    poly_settle(&result);
    return result;
}

static bool expand_composed(Closure *closure, int row) {
    const Monomial *m = row_at(closure, row)->monomial,
                   *plain = monomial_without(m, closure->marker);
    const Image *image = cache_recurrence(closure->cache, plain, closure->pass->error);
    if (!image)
        return false;
    conditions_extend(closure->pass->conditions, image->conditions);
    if (closure->frozen) {
        g_auto(Poly) moving = poly_copy(&image->poly);
        freeze(&moving, closure->frozen);
        return add_edges(closure, &moving, 0, row);
    }
    g_auto(Poly) slope = m == plain ? POLY_ZERO : differentiate(closure, &image->poly);
    return add_edges(closure, m == plain ? &image->poly : &slope, 0, row);
}

static bool expand_factored(Closure *closure, int row) {
    const Monomial *m = row_at(closure, row)->monomial;
    int position = row_at(closure, row)->position;
    if (position == STATE)
        position = block_last_touching(closure->stages, m, block_length(closure->stages));
    if (position == STATE) {
        g_auto(Poly) same = poly_monomial(m);
        return add_edges(closure, &same, 0, row);
    }
    const Image *image = block_image(closure->stages, position, m, closure->pass);
    if (image)
        conditions_extend(closure->pass->conditions, image->conditions);
    return image && add_edges(closure, &image->poly, position, row);
}

static bool close_over(Closure *closure, const Poly *p) {
    if (!add_edges(closure, p, 0, -1))
        return false;
    for (int row = 0;; row++) {
        g_array_append_val(closure->ends, closure->targets->len);
        if (row == worklist_length(&closure->rows))
            return true;
        if (!(closure->stages ? expand_factored : expand_composed)(closure, row))
            return false;
    }
}

static int compare_positions(const void *a, const void *b, void *closure) {
    return row_at((Closure *)closure, *(const int *)a)->position -
           row_at((Closure *)closure, *(const int *)b)->position;
}

/* Renumbers the rows by position: the states, then in the order of evaluation. */
static System *assemble(Closure *closure) {
    int rows = worklist_length(&closure->rows), edges = 0;
    g_autoptr(GArray) order = g_array_sized_new(false, false, sizeof(int), (guint)rows);
    g_autofree int *number = g_new0(int, rows + 1);
    for (int row = 0; row < rows; row++)
        g_array_append_val(order, row);
    g_array_sort_with_data(order, compare_positions, closure);
    for (int i = 0; i < rows; i++)
        number[g_array_index(order, int, i)] = i;
    System *system = g_new(System, 1);
    *system = (System){closure->states,
                       rows,
                       g_new0(const Monomial *, closure->states),
                       g_new(int, rows + 2),
                       g_new(int, closure->targets->len),
                       g_new(int, closure->targets->len),
                       g_array_ref(closure->table),
                       scalar_array_new((guint)closure->states)};
    for (int i = 0; i <= rows; i++) {
        int row = i < rows ? g_array_index(order, int, i) : -1;
        const int *end = &g_array_index(closure->ends, int, row + 1);
        if (i < system->states)
            system->e_variables[i] = row_at(closure, row)->monomial;
        system->first[i] = edges;
        for (int edge = row < 0 ? 0 : end[-1]; edge < *end; edge++, edges++) {
            system->targets[edges] = number[g_array_index(closure->targets, int, edge)];
            system->entries[edges] = g_array_index(closure->entries, int, edge);
        }
    }
    system->first[rows + 1] = edges;
    return system;
}

static bool find_initial_values(System *system, const Closure *closure) {
    for (int i = 0; i < system->states; i++) {
        const Monomial *m = system->e_variables[i], *plain = monomial_without(m, closure->marker);
        Scalar *value = scalar_at(system->initial, i);
        g_auto(Poly) alone = poly_monomial(plain);
        cache_note_factored(closure->cache, plain);
        if (!cache_initial_value(value, closure->cache, &alone, closure->pass))
            return false;
        if (m != plain)
            scalar_derivative(value, value, closure->constant);
    }
    return true;
}

static System *build(Closure closure, const Poly *p) {
    g_autoptr(GArray) ends = g_array_new(false, false, sizeof(int)), table = scalar_array_new(0),
                      targets = g_array_new(false, false, sizeof(int)),
                      entries = g_array_new(false, false, sizeof(int));
    g_autoptr(GHashTable) entry_of =
        g_hash_table_new_full(coefficient_hash, coefficient_equal, g_free, NULL);
    worklist_open(&closure.rows);
    closure.table = table;
    closure.targets = targets;
    closure.entries = entries;
    closure.ends = ends;
    closure.entry_of = entry_of;
    g_autoptr(System) system = close_over(&closure, p) ? assemble(&closure) : NULL;
    worklist_close(&closure.rows);
    return system && (closure.startless || find_initial_values(system, &closure))
               ? g_steal_pointer(&system)
               : NULL;
}

System *system_of(Cache *cache, const Poly *p, bool factored, const BackwardPass *pass) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    /* Terms of different statements can cancel only once they are multiplied out. */
    factored = factored && !poly_has_function(p) && !cycles_suspect(cache_cycles(cache), variables);
    if (factored && block_is_joint(cache_stages(cache))) {
        /* Draws of several statements may have to be integrated together. */
        BackwardPass quiet = *pass;
        quiet.error = NULL;
        System *system = build((Closure){cache, &quiet, .stages = cache_stages(cache)}, p);
        return system ? system : build((Closure){.cache = cache, .pass = pass}, p);
    }
    return build((Closure){cache, pass, .stages = factored ? cache_stages(cache) : NULL}, p);
}

System *system_without_start(Cache *cache, const Poly *p, Frozen *frozen,
                             const BackwardPass *pass) {
    return build((Closure){cache, pass, .startless = true, .frozen = frozen}, p);
}

System *system_of_derivative(Cache *cache, const Poly *p, const Symbol *constant,
                             const BackwardPass *pass) {
    Closure closure = {cache, pass, .constant = constant,
                       .marker = ring_variable(cache_program(cache)->ring, "'")};
    g_auto(Poly) slope = differentiate(&closure, p);
    g_autoptr(System) system = build(closure, &slope);
    for (int i = 0; system && i < system->states; i++)
        FOR_POWERS (power, system->e_variables[i])
            if (poly_mentions_symbol(&power->atom->argument, constant)) {
                fail(pass->error, NO_SPAN, "%s occurs inside a function of the variables",
                     constant->name);
                return NULL;
            }
    return g_steal_pointer(&system);
}
