#include "stopping/method.h"

#include "base/each.h"
#include "stopping/barriers.h"
#include "stopping/births.h"
#include "stopping/branching.h"
#include "stopping/martingale.h"
#include "stopping/queues.h"
#include "summation/calls.h"

typedef bool (*Approach)(Scalar *r, RandomWalk *walk, GPtrArray *working);

static bool by_barriers(Scalar *r, RandomWalk *walk, GPtrArray *working) {
    return walk_chart(walk) && walk_mean(r, walk, working);
}

static const Approach APPROACHES[] = {by_barriers, mean_by_births, mean_by_martingale,
                                      mean_of_queue};

/* Nothing is left of an approach that fails, unless it proves the mean infinite. */
static bool try_approach(Scalar *r, Approach approach, RandomWalk *walk, const Attempt *attempt,
                         Error **error) {
    g_autoptr(Conditions) where = conditions_new();
    g_autoptr(GPtrArray) working = attempt->working ? phrase_array_new() : NULL;
    Provisos provisos = {attempt->provisos->field, walk->tracer->program.facts, where, error};
    walk->provisos = &provisos;
    bool solved = approach(r, walk, working);
    if (solved) {
        g_autoptr(Conditions) known = provisos_known(&provisos);
        scalar_resolve(r, known);
        provisos_require_defined(&provisos, r);
    }
    walk->provisos = attempt->provisos;
    if (!solved && (*error)->cause != CAUSE_INFINITE)
        return false;
    conditions_extend(attempt->provisos->where, walk->tracer->where);
    conditions_extend(attempt->provisos->where, where);
    if (working)
        g_ptr_array_extend_and_steal(attempt->working, g_steal_pointer(&working));
    return solved;
}

/* A walk needs a comparison, in the loop or in the question. */
static bool may_apply(const Program *program, const Poly *asked, When when) {
    const Code *main = program->tree->main;
    if (!main || program->derived ||
        (when != WHEN_END && (when != WHEN_LIMIT || program->evidence)))
        return false;
    g_autoptr(GPtrArray) statements = program_statements(program), polys = g_ptr_array_new();
    g_ptr_array_add(polys, (void *)asked);
    FOR_EACH (const Statement, statement, statements)
        statement_polys(statement, polys);
    FOR_EACH (const Poly, poly, polys)
        if (poly_has_kind(poly, ATOM_POSITIVE))
            return true;
    return false;
}

static Formula *formula_in_size(const Sequence *part, const Scalar *rest,
                                const Provisos *provisos) {
    Formula *f = formula_of(sequence_ref(part));
    return scalar_is_zero(rest)
               ? f
               : formula_add(
                     f, formula_of_scalar(rest, field_constant(provisos->field, "n"), provisos));
}

static Formula *by_walk(const Attempt *attempt, const Poly *asked, When when) {
    g_autoptr(RandomWalk) walk =
        random_walk_new(attempt->program, asked, when == WHEN_END, attempt->provisos);
    g_autoptr(Error) reason = NULL;
    g_auto(Scalar) value = SCALAR(0);
    for (size_t i = 0;
         walk && i < G_N_ELEMENTS(APPROACHES) && !(reason && reason->cause >= CAUSE_INFINITE);
         i++) {
        g_autoptr(Error) error = NULL;
        if (try_approach(&value, APPROACHES[i], walk, attempt, &error))
            return walk->by_size ? formula_in_size(walk->by_size, &value, attempt->provisos)
                                 : formula_constant(&value);
        g_clear_pointer(&walk->by_size, sequence_unref);
        /* Bounds say more than a limit does. */
        if (!reason || error->cause > reason->cause || error->cause == CAUSE_LIMIT) {
            error_free(reason);
            reason = g_steal_pointer(&error);
        }
        if (walk->is_chain)
            break;
    }
    if (reason)
        error_pass(attempt->provisos->error, &reason);
    return NULL;
}

/* Offspring come from a draw whose parameters vary, or from an inner loop. */
static bool may_branch(const Program *program) {
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    statements_flatten(program->body, statements);
    FOR_EACH (const Statement, statement, statements) {
        if (statement->repeats)
            return true;
        FOR_EACH (const Draw, draw, statement->draws)
            if (draw->definition && !draw_is_fixed(draw))
                return true;
    }
    return false;
}

Formula *stopping_method(const Attempt *attempt, const MomentQuestion *question) {
    g_auto(Poly) asked = POLY_ZERO;
    if (!poly_pow_fits(question->x, question->order))
        return attempt_decline(attempt);
    poly_pow(&asked, question->x, question->order);
    if (question->given)
        poly_mul(&asked, &asked, question->given);
    if (!may_apply(attempt->program, &asked, question->when))
        return attempt_decline(attempt);
    Error **error = attempt->provisos->error;
    Formula *f =
        may_branch(attempt->program) ? extinction_method(attempt, &asked, question->when) : NULL;
    if (f || (*error && (*error)->cause > CAUSE_UNSUITED))
        return f;
    g_clear_pointer(error, error_free);
    return by_walk(attempt, &asked, question->when);
}
