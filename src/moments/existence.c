/* A factor of mean zero removes a term before the moments of its other factors are looked at. So
 * where one of those may be infinite, the system is closed once more with blurred means and
 * weights, among which nothing cancels. */
#include "moments/existence.h"

#include "base/each.h"
#include "moments/system.h"
#include "syntax/definition.h"

/* Whether the draw's formula has the parameter in a divisor. */
static bool divides_by(const Draw *draw, guint parameter) {
    const Node *mgf = definition_clause(draw->definition, "mgf");
    g_autoptr(GPtrArray) divisors = g_ptr_array_new();
    if (mgf)
        node_collect(mgf, NODE_RECIPROCAL, divisors);
    FOR_EACH (const Node, divisor, divisors)
        if (node_count_name(divisor, draw->names->pdata[parameter]))
            return true;
    return false;
}

static bool has_singularity(const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            AtomKind kind = power->atom->kind;
            /* Within an indicator or a wave, nothing can grow. */
            if (kind == ATOM_RECIPROCAL || kind == ATOM_POWER || kind == ATOM_LOG ||
                (kind != ATOM_POSITIVE && kind != ATOM_COS && kind != ATOM_SIN &&
                 has_singularity(&power->atom->argument)))
                return true;
        }
    return false;
}

/* An mgf gives every polynomial moment, and a bounded draw has every moment. */
Risk divergence_risk(Cache *cache, const Poly *p) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new(),
                         polys = g_ptr_array_new(), exponentials = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(cache), variables);
    statements_flatten(history, statements);
    bool unbounded = false, heavy = false, continuous = false, singular = false;
    g_ptr_array_add(polys, (void *)p);
    FOR_EACH (const Statement, statement, statements) {
        statement_polys(statement, polys);
        FOR_EACH (const Draw, draw, statement->draws) {
            bool endless = draw->definition && !(draw->has_low && draw->has_high);
            unbounded |= endless;
            heavy |= endless && !definition_clause(draw->definition, "mgf");
            continuous |= draw->definition && !draw->integer;
            /* The moments of exponential(x) divide by x. */
            for (guint i = 0; endless && i < draw->arguments->len; i++)
                heavy |= !poly_is_constant(poly_at(draw->arguments, i)) && divides_by(draw, i);
        }
    }
    FOR_EACH (const Poly, poly, polys) {
        if (unbounded)
            poly_collect(poly, ATOM_EXP, exponentials);
        singular = singular || (continuous && has_singularity(poly));
    }
    return singular ? RISK_POLES : heavy || exponentials->len ? RISK_TAILS : RISK_NONE;
}

bool require_existence(Cache *cache, const Poly *p, const BackwardPass *pass) {
    Risk risk = divergence_risk(cache, p);
    if (risk == RISK_NONE)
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
    /* Without poles, any other obstacle is one that the true means remove. */
    return system || (risk == RISK_TAILS && error->cause != CAUSE_DIVERGENT) ||
           error_pass(pass->error, &error);
}
