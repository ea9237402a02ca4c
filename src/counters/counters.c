/* Each round walks the body with the counters known so far, and looks for sums of variables that
 * gain a known amount, and for single variables that obey a first-order equation of their own. */
#include "counters/counters.h"

#include "algebra/functions.h"
#include "algebra/special.h"
#include "algebra/substitution.h"
#include "base/each.h"
#include "summation/sequences.h"

/* Among more variables than this, sums of several are not looked for. */
enum { MOST_VARIABLES = 100 };

static void counter_clear(void *data) {
    poly_clear(&((Counter *)data)->value);
}

void counters_free(Counters *counters) {
    g_array_unref(counters->known);
    g_hash_table_unref(counters->start);
    g_free(counters);
}

/* False if a coefficient is undefined there. */
static bool value_at(Poly *r, const Counter *counter, const Counters *counters, slong step) {
    g_auto(Scalar) coefficient = SCALAR(0);
    if (!step && counter->late) {
        *r = poly_copy(g_hash_table_lookup(counters->start, counter->variable));
        return poly_is_constant(r);
    }
    FOR_TERMS (term, &counter->value) {
        scalar_set(&coefficient, &term->coefficient);
        if (step != ANY_STEP &&
            !scalar_specialise(&coefficient, &coefficient, counters->n, &SCALAR(step)))
            return false;
        poly_push(r, term->monomial, &coefficient);
    }
    poly_settle(r);
    return true;
}

Walk counters_walk(const Counters *counters, slong step, Findings *findings) {
    Walk walk = walk_start(counters->program, findings);
    for (guint i = 0; i < counters->known->len; i++) {
        const Counter *counter = counter_at(counters, i);
        g_auto(Poly) value = POLY_ZERO;
        if ((findings || !counter->late) && value_at(&value, counter, counters, step))
            walk_set(&walk, counter->variable, poly_take(&value));
    }
    return walk;
}

void counters_eliminate(Poly *p, const Counters *counters, slong step) {
    g_autoptr(Substitution) substitution = substitution_new();
    for (guint i = 0; i < counters->known->len; i++) {
        const Counter *counter = counter_at(counters, i);
        g_auto(Poly) value = POLY_ZERO;
        if (poly_mentions(p, counter->variable) &&
            is_rational_in(poly_constant_term(&counter->value), counters->n) &&
            value_at(&value, counter, counters, step))
            substitution_bind(substitution, counter->variable, &value);
    }
    substitution_apply(p, substitution, p);
}

static Counter *find_counter(const Counters *counters, const Atom *variable) {
    for (guint i = 0; i < counters->known->len; i++)
        if (counter_at(counters, i)->variable == variable)
            return counter_at(counters, i);
    return NULL;
}

/* Takes over the value. */
static void add_counter(Counters *counters, const Atom *variable, Poly value, bool late) {
    for (guint i = 0; i < counters->known->len && !late; i++)
        poly_substitute(&counter_at(counters, i)->value, &counter_at(counters, i)->value, variable,
                        &value);
    g_array_append_vals(counters->known, &(Counter){variable, value, late}, 1);
}

/* The solution of y(n + 1) = ratio*y + gain, if a scalar gives it for all n and all constants. One
 * with harmonic numbers is of no use as a coefficient, and slow at a large n. */
static bool solve(Scalar *r, const Counters *counters, const Scalar *start, const Scalar *ratio,
                  const Scalar *gain) {
    g_auto(Scalar) n = counter_plus(counters->n, 0);
    if (scalar_is_one(ratio) && !scalar_mentions(gain, counters->n)) {
        scalar_mul(r, gain, &n);
        scalar_add(r, r, start);
        return true;
    }
    g_autoptr(Conditions) where = conditions_new();
    Provisos provisos = {counters->n->field, counters->program->facts, where, NULL};
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, ratio);
    if (!scalar_is_polynomial(gain) || (constants->len && !scalar_is_zero(gain)))
        return false;
    g_autoptr(Formula) f = formula_first_order(start, ratio, gain, counters->n, &provisos);
    return f && formula_at_scalar(r, f, &n, &provisos) && !where->len &&
           !scalar_has_kind(r, SYMBOL_HARMONIC);
}

/* The coefficients of the terms that are not constant, at the places that the table gives them. */
static void add_coefficients(GArray *vector, const Poly *p, GHashTable *places, guint parity) {
    FOR_TERMS (term, p) {
        if (!term->monomial)
            continue;
        if (!g_hash_table_contains(places, term->monomial))
            g_hash_table_insert(places, (void *)term->monomial,
                                GUINT_TO_POINTER(g_hash_table_size(places)));
        guint place = 2 * GPOINTER_TO_UINT(g_hash_table_lookup(places, term->monomial)) + parity;
        while (vector->len <= place)
            scalar_array_add(vector, &SCALAR(0));
        scalar_set(scalar_at(vector, place), &term->coefficient);
    }
}

/* The last variable with a weight is written in terms of the others. */
static bool add_sum(Counters *counters, const GArray *weights, const GPtrArray *variables,
                    const GArray *gains) {
    g_auto(Scalar) start = SCALAR(0), gain = SCALAR(0), total = SCALAR(0);
    g_auto(Poly) value = POLY_ZERO;
    const Atom *last = NULL;
    FOR_EACH (const Atom, variable, variables) {
        const Scalar *weight = scalar_at(weights, variable_index);
        g_auto(Poly) alone = poly_atom(variable);
        if (scalar_mentions(weight, counters->n) || !scalar_is_polynomial(weight))
            return false;
        last = scalar_is_zero(weight) ? last : variable;
        scalar_addmul(&start, weight,
                      poly_constant_term(g_hash_table_lookup(counters->start, variable)));
        scalar_addmul(&gain, weight, poly_constant_term(poly_at(gains, variable_index)));
        poly_addmul(&value, &alone, weight);
    }
    if (!solve(&total, counters, &start, &SCALAR(1), &gain))
        return false;
    poly_scale(&value, &SCALAR(-1));
    poly_add_constant(&value, &total);
    g_auto(Poly) pivot = poly_atom(last);
    poly_addmul(&value, &pivot, &SCALAR(1));
    add_counter(counters, last, poly_take(&value), false);
    return true;
}

static bool find_sums(Counters *counters, const GPtrArray *variables, const GArray *gains) {
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) vectors = vector_array_new();
    FOR_EACH (const Atom, variable, variables) {
        GArray *vector = scalar_array_new(0);
        add_coefficients(vector, poly_at(gains, variable_index), places, 0);
        add_coefficients(vector, g_hash_table_lookup(counters->start, variable), places, 1);
        g_ptr_array_add(vectors, vector);
    }
    g_autoptr(GPtrArray) sums = vectors_dependencies(vectors);
    bool found = false;
    FOR_EACH (const GArray, weights, sums)
        found |= add_sum(counters, weights, variables, gains);
    return found;
}

/* With `late`, also one that the body sets without regard to its start. */
static bool find_single(Counters *counters, const Atom *variable, const Poly *gain, bool late) {
    const Poly *start = g_hash_table_lookup(counters->start, variable);
    g_auto(Scalar) ratio = SCALAR(1), value = counter_plus(counters->n, -1), first = SCALAR(0);
    FOR_TERMS (term, gain)
        if (term->monomial == monomial_power(variable, 1))
            scalar_add(&ratio, &ratio, &term->coefficient);
        else if (term->monomial)
            return false;
    if (!scalar_is_zero(&ratio)) {
        if (late || !poly_is_constant(start) ||
            !solve(&value, counters, poly_constant_term(start), &ratio, poly_constant_term(gain)))
            return false;
    } else if (!scalar_specialise(&value, poly_constant_term(gain), counters->n, &value) ||
               !(late || (poly_is_constant(start) &&
                          scalar_specialise(&first, &value, counters->n, &SCALAR(0)) &&
                          scalar_equal(&first, poly_constant_term(start))))) {
        return false;
    }
    add_counter(counters, variable, poly_constant(&value), late);
    return true;
}

static bool search(Counters *counters) {
    g_auto(Walk) walk = counters_walk(counters, ANY_STEP, NULL);
    g_ptr_array_unref(walk_block(&walk, counters->body));
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_autoptr(GArray) gains = poly_array_new(0);
    FOR_EACH (Atom, variable, counters->program->variables) {
        if (find_counter(counters, variable))
            continue;
        g_auto(Poly) before = poly_atom(variable);
        Poly gain = walk_value(&walk, &before);
        poly_addmul(&gain, &before, &SCALAR(-1));
        poly_array_add(gains, gain);
        g_ptr_array_add(variables, variable);
    }
    if (variables->len <= MOST_VARIABLES && find_sums(counters, variables, gains))
        return true;
    bool found = false;
    FOR_EACH (const Atom, variable, variables)
        found |= find_single(counters, variable, poly_at(gains, variable_index), false);
    FOR_EACH (const Atom, variable, variables)
        if (!found)
            find_single(counters, variable, poly_at(gains, variable_index), true);
    return found;
}

Counters *counters_find(const Program *program) {
    bool guarded = !poly_is_constant(&program->guard) || !program->guard.length;
    const Statement *guard = guarded ? program->body->pdata[0] : NULL;
    g_auto(Walk) walk = walk_start(program, NULL);
    g_ptr_array_unref(walk_block(&walk, program->init));
    Counters *counters = g_new(Counters, 1);
    *counters = (Counters){program,
                           counter_symbol(ring_field(program->ring)),
                           guard,
                           guard ? guard->then : program->body,
                           g_array_new(false, false, sizeof(Counter)),
                           g_hash_table_ref(walk.state)};
    g_array_set_clear_func(counters->known, counter_clear);
    while (search(counters))
        continue;
    return counters;
}

bool counters_bound(Scalar *count, const Counters *counters) {
    g_auto(Walk) walk = counters_walk(counters, ANY_STEP, NULL);
    g_auto(Poly) guard = walk_value(&walk, &counters->program->guard);
    bool negated = scalar_is_one(poly_constant_term(&guard));
    if (negated)
        poly_replace(&guard, poly_complement(&guard));
    const Monomial *m = guard.length == 1 ? guard.terms->monomial : NULL;
    if (monomial_degree(m) != 1 || !scalar_is_one(&guard.terms->coefficient) ||
        m->powers->atom->kind != ATOM_POSITIVE || !poly_is_constant(&m->powers->atom->argument))
        return false;
    /* It goes on while `gap` is positive, or if negated, while that is not. */
    const Scalar *gap = poly_constant_term(&m->powers->atom->argument);
    g_auto(Scalar) slope = SCALAR(0);
    scalar_partial(&slope, gap, counters->n);
    if (!is_rational_in(gap, counters->n) || scalar_mentions(&slope, counters->n) ||
        scalar_signs(&slope, counters->program->facts) != (negated ? SIGN_POSITIVE : SIGN_NEGATIVE))
        return false;
    rational_at(count, gap, counters->n, 0);
    scalar_div(count, count, &slope);
    scalar_neg(count, count);
    (negated ? scalar_floor : scalar_ceil)(count, counters->n->field, count);
    scalar_add(count, count, &SCALAR(negated));
    return true;
}
