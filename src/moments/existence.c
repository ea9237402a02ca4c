/* A factor of mean zero removes a term before the moments of its other factors are looked at. So
 * where one of those may be infinite, the system is closed once more with blurred means and
 * weights, among which nothing cancels. */
#include "moments/existence.h"

#include "base/each.h"
#include "moments/system.h"
#include "syntax/definition.h"

/* An mgf gives every polynomial moment, and a bounded draw has every moment. */
static bool may_diverge(Cache *cache, const Poly *p) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new(),
                         polys = g_ptr_array_new(), exponentials = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(cache), variables);
    statements_flatten(history, statements);
    bool unbounded = false;
    FOR_EACH (const Statement, statement, statements)
        FOR_EACH (const Draw, draw, statement->draws) {
            if (!draw->definition || (draw->has_low && draw->has_high))
                continue;
            if (!definition_clause(draw->definition, "mgf"))
                return true;
            unbounded = true;
        }
    if (!unbounded)
        return false;
    g_ptr_array_add(polys, (void *)p);
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        poly_collect(poly, ATOM_EXP, exponentials);
    return exponentials->len;
}

bool require_existence(Cache *cache, const Poly *p, const BackwardPass *pass) {
    if (!may_diverge(cache, p))
        return true;
    Cache *twin = cache_blurred(cache);
    g_autoptr(Error) error = NULL;
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass own = cache_pass(twin, conditions, &error);
    g_auto(Poly) reduced = poly_copy(p);
    g_autoptr(System) system =
        cache_reduce(&reduced, twin, &own) ? system_of(twin, &reduced, true, &own) : NULL;
    *pass->used_facts |= *own.used_facts;
    if (system)
        conditions_extend(pass->conditions, conditions);
    /* Any other obstacle is one that the true means remove. */
    return system || error->cause != CAUSE_DIVERGENT || error_pass(pass->error, &error);
}
