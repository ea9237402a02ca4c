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

/* Whether its mgf is finite everywhere: it divides by nothing, and takes no root or logarithm. */
static bool is_entire(const Node *node, const char *variable) {
    if (!node_count_name(node, variable) || node->kind == NODE_NAME)
        return true;
    if (node->kind == NODE_RECIPROCAL || (node->kind == NODE_CALL && !node_is_call(node, "exp")) ||
        (node->kind == NODE_POWER && node->children[1]->kind != NODE_NUMBER))
        return false;
    for (int i = 0; i < node->count; i++)
        if (!is_entire(node->children[i], variable))
            return false;
    return true;
}

/* Whether exp is only taken of sums of draws whose exponential moments all exist. */
static bool has_light_exponent(const Poly *argument, const Statement *statement) {
    FOR_TERMS (term, argument) {
        if (!statement || monomial_degree(term->monomial) > 1 ||
            term->monomial->powers->atom->kind != ATOM_DRAW)
            return false;
        const Draw *draw = statement->draws->pdata[term->monomial->powers->atom->index];
        const Node *mgf = draw->definition ? definition_clause(draw->definition, "mgf") : NULL;
        if (!mgf || !is_entire(mgf->children[1], mgf->children[0]->name))
            return false;
        for (guint i = 0; i < draw->arguments->len; i++)
            if (!poly_is_constant(poly_at(draw->arguments, i)))
                return false;
    }
    return true;
}

static bool has_heavy_exponent(const Poly *p, const Statement *statement) {
    g_autoptr(GPtrArray) exponentials = g_ptr_array_new();
    poly_collect(p, ATOM_EXP, exponentials);
    FOR_EACH (const Atom, exponential, exponentials)
        if (!has_light_exponent(&exponential->argument, statement))
            return true;
    return false;
}

/* An mgf gives every polynomial moment, and a bounded draw has every moment. */
Risk divergence_risk(Cache *cache, const Poly *p) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new(), statements = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    g_autoptr(GPtrArray) history = flow_history(cache_flow(cache), variables);
    statements_flatten(history, statements);
    bool unbounded = false, heavy = false, continuous = false;
    FOR_EACH (const Statement, statement, statements)
        FOR_EACH (const Draw, draw, statement->draws) {
            bool endless = draw->definition && !(draw->has_low && draw->has_high);
            unbounded |= endless;
            heavy |= endless && !definition_clause(draw->definition, "mgf");
            continuous |= draw->definition && !draw->integer;
            /* The moments of exponential(x) divide by x. */
            for (guint i = 0; endless && i < draw->arguments->len; i++)
                heavy |= !poly_is_constant(poly_at(draw->arguments, i)) && divides_by(draw, i);
        }
    bool singular = continuous && has_singularity(p);
    heavy = heavy || (unbounded && has_heavy_exponent(p, NULL));
    FOR_EACH (const Statement, statement, statements) {
        g_autoptr(GPtrArray) polys = g_ptr_array_new();
        statement_polys(statement, polys);
        FOR_EACH (const Poly, poly, polys) {
            heavy = heavy || (unbounded && has_heavy_exponent(poly, statement));
            singular = singular || (continuous && has_singularity(poly));
        }
    }
    return singular ? RISK_POLES : heavy ? RISK_TAILS : RISK_NONE;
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
    return system || (risk == RISK_TAILS && error->cause < CAUSE_LIMIT) ||
           error_pass(pass->error, &error);
}
