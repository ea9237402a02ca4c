/* The closure of Algorithm 1, in which the defective terms of a recurrence stay together as one
 * state. It ends when those are linear in the earlier ones. */
#include "moments/defects.h"

#include "base/limits.h"
#include "moments/combinations.h"

/* The degree of a combination that closes soon stops rising. */
enum { MOST_RISES = 3, SURCHARGE = 25 };

bool is_defective(const Defects *defects, const Monomial *m) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_auto(Poly) alone = poly_monomial(m);
    poly_collect(&alone, ATOM_VARIABLE, variables);
    return cycles_suspect(cache_cycles(defects->cache), variables);
}

Poly defective_part(const Defects *defects, const Poly *p) {
    Poly part = POLY_ZERO;
    FOR_TERMS (term, p)
        if (is_defective(defects, term->monomial))
            poly_push(&part, term->monomial, &term->coefficient);
    poly_settle(&part);
    return part;
}

Vector *poly_vector(const Poly *p) {
    Vector *v = vector_new();
    FOR_TERMS (term, p)
        vector_append(v, term->monomial ? term->monomial->id : -1, &term->coefficient);
    return v;
}

static bool give_up(const Defects *defects, Cause cause) {
    fail(defects->pass->error, NO_SPAN, "no combination of moments is found that closes");
    return error_mark(defects->pass->error, cause);
}

/* Counts the terms of the product of its variables' recurrences, if none were to merge. */
static bool pay_for(Defects *defects, const Monomial *m) {
    double terms = defects->degree && monomial_degree(m) > defects->degree ? SURCHARGE : 1;
    FOR_POWERS (power, m) {
        const Image *image =
            cache_recurrence(defects->cache, monomial_power(power->atom, 1), defects->pass->error);
        if (!image)
            return false;
        for (int k = 1; k <= power->exponent; k++)
            terms *= (double)(MAX(2, image->poly.length) + k - 1) / k;
    }
    defects->work -= terms;
    return defects->work >= 0 || give_up(defects, CAUSE_LIMIT);
}

bool defects_step(Poly *r, Defects *defects, const Poly *p) {
    FOR_TERMS (term, p)
        if (monomial_has_function(term->monomial)
                ? !give_up(defects, CAUSE_UNSUITED)
                : is_defective(defects, term->monomial) && !pay_for(defects, term->monomial))
            return false;
    g_auto(Poly) sum = POLY_ZERO;
    FOR_TERMS (term, p) {
        const Image *image = cache_recurrence(defects->cache, term->monomial, defects->pass->error);
        if (!image)
            return false;
        conditions_extend(defects->pass->conditions, image->conditions);
        poly_push_multiple(&sum, &image->poly, NULL, &term->coefficient);
    }
    poly_settle(&sum);
    poly_replace(r, poly_take(&sum));
    return true;
}

typedef struct {
    Defects *defects;
    GArray *states;       /* of Poly */
    GHashTable *state_of; /* from a monomial that is not defective to its state + 1 */
    Echelon *echelon;     /* of the defective states */
    GArray *members;      /* of int: the state of each of those */
    int degree, rises;
} Closure;

static void add_to_row(Vector *row, int state, const Scalar *coefficient) {
    g_autoptr(Vector) unit = vector_new();
    vector_append(unit, state, &SCALAR(1));
    vector_addmul(row, unit, coefficient);
}

static void add_defective(Vector *row, Closure *closure, const Poly *part) {
    g_autoptr(Vector) v = poly_vector(part), combination = echelon_add(closure->echelon, v);
    if (combination) {
        FOR_COORDINATES(share, combination)
        add_to_row(row, g_array_index(closure->members, int, share->index), &share->value);
        return;
    }
    int state = (int)closure->states->len, before = closure->degree;
    FOR_TERMS (term, part)
        closure->degree = MAX(closure->degree, monomial_degree(term->monomial));
    closure->rises += closure->degree > before;
    poly_array_add(closure->states, poly_copy(part));
    g_array_append_val(closure->members, state);
    add_to_row(row, state, &SCALAR(1));
}

/* Adds p to the row, as a combination of states. */
static void express(Vector *row, Closure *closure, const Poly *p) {
    g_auto(Poly) part = defective_part(closure->defects, p), rest = poly_copy(p);
    add_defective(row, closure, &part);
    poly_addmul(&rest, &part, &SCALAR(-1));
    FOR_TERMS (term, &rest) {
        if (!g_hash_table_contains(closure->state_of, term->monomial)) {
            poly_array_add(closure->states, poly_monomial(term->monomial));
            g_hash_table_insert(closure->state_of, (void *)term->monomial,
                                GINT_TO_POINTER(closure->states->len));
        }
        add_to_row(row, GPOINTER_TO_INT(g_hash_table_lookup(closure->state_of, term->monomial)) - 1,
                   &term->coefficient);
    }
}

/* The last row is the one that is asked for. */
static System *assemble(const GPtrArray *rows) {
    int states = (int)rows->len - 1;
    System system = {states, states, .first = g_new(int, states + 2), .table = scalar_array_new(0),
                     .initial = scalar_array_new((guint)states)};
    gsize edges = 0;
    for (int i = 0; i <= states; i++)
        edges += ((Vector *)rows->pdata[i])->len;
    system.targets = g_new(int, edges + 1);
    system.entries = g_new(int, edges + 1);
    for (int i = 0; i <= states; i++) {
        system.first[i] = (int)system.table->len;
        FOR_COORDINATES(edge, (Vector *)rows->pdata[i]) {
            system.targets[system.table->len] = edge->index;
            system.entries[system.table->len] = (int)system.table->len;
            scalar_array_add(system.table, &edge->value);
        }
    }
    system.first[states + 1] = (int)system.table->len;
    return g_memdup2(&system, sizeof system);
}

System *defects_close(Defects *defects, const GArray *asked, GArray *states) {
    g_autoptr(GHashTable) state_of = g_hash_table_new(NULL, NULL);
    g_autoptr(Echelon) echelon = echelon_new();
    g_autoptr(GArray) members = g_array_new(false, false, sizeof(int));
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(Vector) sum = vector_new();
    g_auto(Poly) next = POLY_ZERO;
    Closure closure = {defects, states, state_of, echelon, members, 0, 0};
    for (guint i = 0; i < asked->len; i++)
        express(sum, &closure, poly_at(asked, i));
    closure.rises = 0;
    for (guint i = 0; i < states->len; i++) {
        bool endless = closure.rises >= MOST_RISES || states->len > LIMIT_E_VARIABLES ||
                       members->len > asked->len + LIMIT_COMBINATIONS;
        if (endless ? !give_up(defects, CAUSE_UNSUITED)
                    : !defects_step(&next, defects, poly_at(states, i)))
            return NULL;
        g_ptr_array_add(rows, vector_new());
        express(rows->pdata[i], &closure, &next);
    }
    g_ptr_array_add(rows, g_steal_pointer(&sum));
    g_autoptr(System) system = assemble(rows);
    for (guint i = 0; i < states->len; i++)
        if (!cache_initial_value(scalar_at(system->initial, i), defects->cache, poly_at(states, i),
                                 defects->pass))
            return NULL;
    return g_steal_pointer(&system);
}
