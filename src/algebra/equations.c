/* Using the equations among some conditions to remove constants. */
#include "algebra/conditions.h"
#include "algebra/functions.h"
#include "base/each.h"

static void free_scalar(void *s) {
    scalar_clear(s);
    g_free(s);
}

GHashTable *point_new(void) {
    return g_hash_table_new_full(NULL, NULL, NULL, free_scalar);
}

void point_set(GHashTable *point, const Symbol *constant, const Scalar *value) {
    Scalar *copy = g_new(Scalar, 1);
    *copy = scalar_copy(value);
    g_hash_table_insert(point, (void *)constant, copy);
}

/* For a constant in which the equation is linear. Its coefficient cannot be zero if it is a number
 * or if the rest is, as in a*b == 1. The name decides between several, so that order does not. */
static const Symbol *solve_equation(Scalar *solution, const Condition *equation) {
    if (equation->signs != SIGN_ZERO)
        return NULL;
    g_autoptr(GPtrArray) symbols = scalar_symbols(&equation->value);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    g_auto(Scalar) value = SCALAR(0);
    const Symbol *best = NULL;
    FOR_EACH (const Symbol, symbol, symbols) {
        if (symbol->kind != SYMBOL_CONSTANT || (best && g_strcmp0(symbol->name, best->name) < 0))
            continue;
        scalar_collect(&u, &equation->value, symbol);
        if (u.length != 2 || (scalar_numeric_signs(&u.coefficients[1]) & SIGN_ZERO &&
                              scalar_numeric_signs(&u.coefficients[0]) & SIGN_ZERO))
            continue;
        scalar_div(&value, &u.coefficients[0], &u.coefficients[1]);
        if (!scalar_mentions(&value, symbol)) {
            scalar_neg(solution, &value);
            best = symbol;
        }
    }
    return best;
}

/* NULL if one of them is then undefined. Those that become true are dropped. */
static Conditions *specialise_all(const Conditions *conditions, const Symbol *constant,
                                  const Scalar *value) {
    g_autoptr(Conditions) result = conditions_new();
    g_auto(Scalar) own = SCALAR(0);
    for (guint i = 0; i < conditions->len; i++) {
        const Condition *condition = condition_at(conditions, i);
        if (!scalar_specialise(&own, &condition->value, constant, value))
            return NULL;
        if (scalar_numeric_signs(&own) & ~condition->signs)
            conditions_add(result, &own, condition->signs);
    }
    return g_steal_pointer(&result);
}

/* Puts the new solution into the earlier ones. */
static bool extend_solutions(GHashTable *solutions, const Symbol *constant, const Scalar *value) {
    g_autofree void **solved = g_hash_table_get_keys_as_array(solutions, NULL);
    g_autoptr(GArray) values = scalar_array_new(g_hash_table_size(solutions));
    for (guint i = 0; i < values->len; i++)
        if (!scalar_specialise(scalar_at(values, i), g_hash_table_lookup(solutions, solved[i]),
                               constant, value))
            return false;
    for (guint i = 0; i < values->len; i++)
        point_set(solutions, solved[i], scalar_at(values, i));
    point_set(solutions, constant, value);
    return true;
}

Conditions *conditions_solve(GHashTable *solutions, const Conditions *conditions) {
    Conditions *rest = conditions_new();
    conditions_extend(rest, conditions);
    g_auto(Scalar) value = SCALAR(0);
    for (guint i = 0; i < rest->len;) {
        const Symbol *constant = solve_equation(&value, condition_at(rest, i++));
        g_autoptr(Conditions) next = constant ? specialise_all(rest, constant, &value) : NULL;
        if (!next || !extend_solutions(solutions, constant, &value))
            continue;
        g_array_unref(rest);
        rest = g_steal_pointer(&next);
        i = 0;
    }
    return rest;
}

static bool mentions_any(const Scalar *s, const GPtrArray *constants) {
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    scalar_add_constants(own, s);
    FOR_EACH (const Symbol, constant, own)
        if (g_ptr_array_find((GPtrArray *)constants, constant, NULL))
            return true;
    return false;
}

Conditions *conditions_linked(GPtrArray *constants, const Conditions *conditions, bool exclusions) {
    Conditions *linked = conditions_new();
    guint count = conditions ? conditions->len : 0;
    g_autofree bool *taken = g_new0(bool, count);
    for (guint before = 0; before < constants->len;) {
        before = constants->len;
        for (guint i = 0; i < count; i++) {
            const Condition *own = condition_at(conditions, i);
            if (taken[i] || (own->signs == SIGN_NOT_ZERO && !exclusions) ||
                !mentions_any(&own->value, constants))
                continue;
            taken[i] = true;
            g_array_append_vals(linked, &(Condition){scalar_copy(&own->value), own->signs}, 1);
            scalar_add_constants(constants, &own->value);
        }
    }
    return linked;
}
