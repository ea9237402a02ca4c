#include "moments/backward.h"

#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "formula/limit.h"
#include "formula/terms.h"
#include "model/polarity.h"
#include "moments/account.h"
#include "moments/existence.h"
#include "moments/system.h"
#include "moments/together.h"

static bool is_valid(const Attempt *attempt) {
    const Error *fault = attempt_pass(attempt).program->fault;
    Error **error = attempt->provisos->error;
    return !fault || fail(error, g_array_index(fault->places, Span, 0), "%s", fault->message) ||
           error_mark(error, CAUSE_INVALID);
}

Formula *closed_form_of(const Attempt *attempt, const Poly *p) {
    BackwardPass pass = attempt_pass(attempt);
    g_auto(Poly) reduced = poly_copy(p);
    if (!cache_reduce(&reduced, attempt->cache, &pass))
        return NULL;
    g_autoptr(Formula) f = NULL;
    if (poly_is_constant(&reduced)) {
        f = formula_constant(poly_constant_term(&reduced));
    } else {
        g_autoptr(System) system =
            system_of(attempt->cache, &reduced, !(attempt->paths & PATH_COMPOSED), &pass);
        f = system ? formula_of(solve_system(system, attempt->paths, pass.error)) : NULL;
    }
    if (!f && (f = mean_kept_together(attempt->cache, &reduced, pass.conditions))) {
        if (pass.error)
            g_clear_pointer(pass.error, error_free);
        return g_steal_pointer(&f);
    }
    account_for_mean(attempt, &reduced, f);
    return f && require_existence(attempt->cache, p, &pass) ? g_steal_pointer(&f) : NULL;
}

/* Bounded quantities, and those of one sign, converge to their mean at the end. */
static Signs end_signs(const Attempt *attempt, const MomentQuestion *question, bool *bounded) {
    const Program *program = attempt->program;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(question->x, ATOM_VARIABLE, variables);
    *bounded = !program->final->len;
    FOR_EACH (const Atom, variable, variables)
        *bounded &= g_hash_table_contains(program->head, variable);
    if (question->order % 2 == 0)
        return SIGN_NOT_NEGATIVE;
    return program_final_signs(program, question->x);
}

static bool stopped_limit(Scalar *value, int *infinite, const Attempt *attempt,
                          const MomentQuestion *question, MeanAtEvery mean, LimitOf limit) {
    BackwardPass pass = attempt_pass(attempt);
    g_auto(Poly) p = POLY_ZERO, stopped = poly_complement(&attempt->program->guard);
    if (!question_poly(&p, attempt, question) || !cache_before_end(&p, attempt->cache, &pass))
        return false;
    poly_mul(&p, &p, &stopped);
    g_autoptr(Formula) f = mean(attempt, &p);
    return f && limit(value, infinite, f, attempt->provisos);
}

Formula *mean_at_end(const Attempt *attempt, const MomentQuestion *question, MeanAtEvery mean,
                     LimitOf limit) {
    Error **error = attempt->provisos->error;
    g_auto(Scalar) value = SCALAR(0), square = SCALAR(0);
    int infinite = 0, beyond = 0;
    if (!stopped_limit(&value, &infinite, attempt, question, mean, limit))
        return NULL;
    if (!infinite)
        account_for_end(attempt, question, &value);
    bool bounded,
        one_sided = (end_signs(attempt, question, &bounded) & SIGN_NOT_ZERO) != SIGN_NOT_ZERO;
    if (infinite && one_sided) {
        fail(error, NO_SPAN, "a moment that this needs is infinite");
        error_mark_infinite(error, infinite);
        return NULL;
    }
    MomentQuestion doubled = *question;
    doubled.order *= 2;
    if (one_sided || bounded ||
        (!infinite && stopped_limit(&square, &beyond, attempt, &doubled, mean, limit) && !beyond))
        return formula_constant(&value);
    if (error)
        g_clear_pointer(error, error_free);
    fail(error, NO_SPAN,
         "cannot show that this mean exists: the value at the end takes both signs, and its square "
         "has no finite mean");
    return NULL;
}

static Formula *mean_without_loop(const Attempt *attempt, const MomentQuestion *question) {
    BackwardPass pass = attempt_pass(attempt);
    g_auto(Poly) p = POLY_ZERO;
    return question_poly(&p, attempt, question) && cache_before_end(&p, attempt->cache, &pass)
               ? closed_form_of(attempt, &p)
               : NULL;
}

Formula *recurrences_method(const Attempt *attempt, const MomentQuestion *question) {
    if (!is_valid(attempt))
        return NULL;
    if (question->when == WHEN_END)
        return attempt->program->tree->main
                   ? mean_at_end(attempt, question, closed_form_of, formula_limit)
                   : mean_without_loop(attempt, question);
    g_auto(Poly) p = POLY_ZERO;
    Formula *f = question_poly(&p, attempt, question) ? closed_form_of(attempt, &p) : NULL;
    Error **error = attempt->provisos->error;
    if (f || question->when != WHEN_UNTIL || (*error)->cause != CAUSE_DIVERGENT)
        return f;
    /* The moment may cease to exist only after the horizon. */
    return steps_method(attempt, question);
}

static GArray *stepped_values(Cache *cache, const Poly *start, slong horizon,
                              const Provisos *provisos) {
    BackwardPass pass = cache_pass(cache, provisos->where, provisos->error);
    g_autoptr(GArray) values = scalar_array_new(0);
    g_auto(Poly) p = poly_copy(start);
    g_auto(Scalar) value = SCALAR(0);
    if (!cache_reduce(&p, cache, &pass))
        return NULL;
    enum { SETTLED_LENGTH = 32 };
    int before = p.length;
    for (double work = 0; cache_initial_value(&value, cache, &p, &pass);) {
        scalar_array_add(values, &value);
        if (values->len > horizon)
            return g_steal_pointer(&values);
        work += (double)p.length * p.length;
        /* A polynomial that doubles goes on doubling. */
        bool doubles = p.length >= SETTLED_LENGTH && 10 * p.length >= 19 * before;
        before = p.length;
        if (work * (doubles ? ldexp(1, 2 * (int)MIN(horizon - values->len, 64)) : 1) >
            LIMIT_STEPPED_WORK) {
            fail(pass.error, NO_SPAN,
                 "going back through %ld iterations exceeds the limit on terms", (long)horizon);
            error_mark(pass.error, CAUSE_LIMIT);
            return NULL;
        }
        if (!pre_expectation(&p, cache_stages(cache), &pass, NULL))
            return NULL;
    }
    return NULL;
}

Formula *steps_method(const Attempt *attempt, const MomentQuestion *question) {
    g_auto(Poly) p = POLY_ZERO;
    if (!is_valid(attempt) || !question_poly(&p, attempt, question))
        return NULL;
    const Provisos *provisos = attempt->provisos;
    g_autoptr(Formula) f =
        formula_of_values(stepped_values(attempt->cache, &p, question->horizon, provisos));
    if (!f || divergence_risk(attempt->cache, &p) == RISK_NONE)
        return g_steal_pointer(&f);
    g_autoptr(GArray) blurred =
        stepped_values(cache_blurred(attempt->cache), &p, question->horizon, provisos);
    return blurred ? g_steal_pointer(&f) : NULL;
}
