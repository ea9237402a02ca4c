/* Where X is a sum of independent parts, their cumulants add up, and no power of the sum is ever
 * multiplied out. */
#include "query/statistics.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "base/limits.h"
#include "formula/surds.h"
#include "query/stand_ins.h"

static bool checked_pow(Poly *r, const Poly *x, int order, Error **error) {
    if (!poly_pow_fits(x, order))
        return fail(error, NO_SPAN, "this power exceeds the limit on degrees (%d) or terms (%d)",
                    LIMIT_DEGREE, LIMIT_TERMS);
    poly_pow(r, x, order);
    return true;
}

/* E[x^order * given]. What stands in for a function of n comes out of the mean. */
static Formula *partial_moment(AnswerDraft *draft, const Poly *x, int order, const Poly *given) {
    if (!draft->stand_ins || !poly_has_stand_in(x, draft->stand_ins))
        return engine_moment(draft, x, order, given);
    g_auto(Poly) p = POLY_ZERO;
    if (!checked_pow(&p, x, order, draft->provisos.error))
        return NULL;
    GPtrArray *terms = formula_array_new();
    FOR_TERMS (term, &p) {
        g_auto(Poly) alone = poly_monomial(term->monomial);
        g_ptr_array_add(terms,
                        formula_mul(stand_ins_formula(draft->stand_ins, &term->coefficient),
                                    engine_moment(draft, &alone, term->monomial != NULL, given)));
    }
    return formula_combine(FORMULA_SUM, terms);
}

/* A result that holds stand-ins means something only to the bracket that made them. */
static Formula *perform(AnswerDraft *draft, Task task) {
    return draft->stand_ins ? task.compute(draft, &task) : engine_perform(draft, task);
}

static bool is_weighted(const AnswerDraft *draft, const Poly *given) {
    return given || draft->program->evidence ||
           (draft->when == WHEN_END && draft->program->tree->main);
}

static bool is_zero(const Formula *f) {
    return f->sequence && sequence_is_zero(f->sequence);
}

static void fail_weightless(AnswerDraft *draft, const Poly *given) {
    Error **error = draft->provisos.error;
    g_autoptr(Formula) all = given ? statistic_weight(draft, NULL) : NULL;
    g_autoptr(GPtrArray) codes = tree_flatten(draft->program->tree);
    if (all)
        fail(error, NO_SPAN, "the condition never holds");
    for (guint i = codes->len; !given && i--;) {
        const Code *code = codes->pdata[i];
        if (code->kind == CODE_OBSERVE)
            fail(error, code->span,
                 "the evidence has probability zero: no run that ends passes every 'observe'");
    }
    fail(error, NO_SPAN, "the loop never stops");
}

Formula *statistic_weight(AnswerDraft *draft, const Poly *given) {
    Formula *weight = engine_moment(draft, NULL, 0, given);
    if (weight && is_zero(weight)) {
        fail_weightless(draft, given);
        g_clear_pointer(&weight, formula_unref);
    }
    return weight;
}

static Formula *scaled_by_binomial(Formula *f, int n, int k, int sign) {
    g_auto(Scalar) factor = SCALAR(0);
    fmpz_bin_uiui(fmpq_numref(&factor.rational), (ulong)n, (ulong)k);
    scalar_scale(&factor, &factor, sign, 1);
    return formula_scaled(f, &factor);
}

/* Takes over the formula. */
static Formula *flat(Formula *f, Error **error) {
    if (!f || !formula_is_total(f))
        return f;
    Formula *result = formula_of(formula_sequence(f, error));
    if (result)
        result->start = f->start;
    formula_unref(f);
    return result;
}

/* Item k - 1 of each array has the order k. From all of one kind, gives the last of the other by
 * m(k) = the sum over j of C(k - 1, j - 1) * c(j) * m(k - j). */
static Formula *convert(const GPtrArray *known, bool to_cumulant, Error **error) {
    g_autoptr(GPtrArray) found = formula_array_new();
    const GPtrArray *moments = to_cumulant ? known : found,
                    *cumulants = to_cumulant ? found : known;
    for (int k = 1; k <= (int)known->len; k++) {
        GPtrArray *terms = formula_array_new();
        g_ptr_array_add(terms, formula_ref(known->pdata[k - 1]));
        for (int j = 1; j < k; j++) {
            Formula *cumulant = scaled_by_binomial(formula_ref(cumulants->pdata[j - 1]), k - 1,
                                                   j - 1, to_cumulant ? -1 : 1);
            g_ptr_array_add(terms, formula_mul(cumulant, formula_ref(moments->pdata[k - j - 1])));
        }
        g_ptr_array_add(found, flat(formula_combine(FORMULA_SUM, terms), error));
        if (!found->pdata[k - 1])
            return NULL;
    }
    return formula_ref(found->pdata[found->len - 1]);
}

/* Replaces each variable that only sums up others. False if there is none. */
static bool unfold(Poly *x, const Flow *flow) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_autoptr(Substitution) substitution = substitution_new();
    bool any = false;
    FOR_TERMS (term, x)
        if (monomial_degree(term->monomial) > 1 || monomial_has_function(term->monomial))
            return false;
    poly_collect(x, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables) {
        const Poly *value = flow_final_value(flow, variable);
        if (value)
            substitution_bind(substitution, variable, value);
        any |= value != NULL;
    }
    if (any)
        substitution_apply(x, substitution, x);
    return any;
}

enum { MOST_UNFOLDINGS = 8, LONGEST_GLANCE = 100 };

/* A quick look, which spares the analysis of the flow where a forward method will answer. */
static bool is_last_a_sum(const Program *program, const Poly *x) {
    FOR_EACH (const Statement, statement, program->body)
        FOR_EACH (const Atom, target, statement->targets)
            if (statement->values && !statement->draws->len && poly_mentions(x, target) &&
                !poly_has_function(poly_at(statement->values, target_index)))
                return true;
    return false;
}

/* Two or more independent summands of x, or NULL. If `later`, they add up to x only for n >= 1. */
static GArray *independent_parts(const AnswerDraft *draft, const Task *task, bool *later) {
    if (is_weighted(draft, task->given) || draft->stand_ins || draft->when == WHEN_LIMIT ||
        draft->program->final->len || task->order < 2 || engine_paths(draft->engine) & PATH_JOINT)
        return NULL;
    if (task->x->length == 1 && draft->program->body->len <= LONGEST_GLANCE &&
        !is_last_a_sum(draft->program, task->x))
        return NULL;
    Flow *flow = cache_flow(engine_cache(draft->engine));
    g_auto(Poly) x = poly_copy(task->x);
    for (int round = 0; round < MOST_UNFOLDINGS && (!round || unfold(&x, flow)); round++) {
        g_autoptr(GArray) parts = flow_independent_parts(flow, &x);
        *later = round > 0;
        if (parts->len >= 2U + !scalar_is_zero(poly_constant_term(&x)))
            return g_steal_pointer(&parts);
    }
    return NULL;
}

static Formula *initial_cumulant(AnswerDraft *draft, const Poly *x, int order) {
    BackwardPass pass = draft_pass(draft);
    g_autoptr(GPtrArray) moments = formula_array_new();
    g_auto(Scalar) value = SCALAR(0);
    g_auto(Poly) power = POLY_ZERO;
    for (int k = 1; k <= order; k++) {
        if (!checked_pow(&power, x, k, pass.error) ||
            !cache_initial_value(&value, engine_cache(draft->engine), &power, &pass))
            return NULL;
        g_ptr_array_add(moments, formula_constant(&value));
    }
    return convert(moments, true, pass.error);
}

static Formula *summed_cumulant(AnswerDraft *draft, const Poly *x, int order, const GArray *parts,
                                bool later) {
    g_autoptr(Sequence) sum = sequence_zero();
    for (guint i = 0; i < parts->len; i++) {
        g_autoptr(Formula) own = statistic_cumulant(draft, poly_at(parts, i), order, NULL);
        g_autoptr(Sequence) s = formula_sequence(own, draft->provisos.error);
        if (!s || own->start)
            return NULL;
        sequence_addmul(sum, s, &SCALAR(1));
    }
    if (later) {
        g_autoptr(Formula) first = initial_cumulant(draft, x, order);
        g_auto(Scalar) value = SCALAR(0);
        if (!first || !formula_get_constant(&value, first))
            return NULL;
        sequence_set_value(sum, 0, &value);
    }
    return formula_of(g_steal_pointer(&sum));
}

typedef enum { WANT_MOMENT, WANT_CENTRAL, WANT_CUMULANT } Wanted;

/* NULL without an error if this way fails: the whole may have a closed form that a part lacks. */
static Formula *by_independence(const AnswerDraft *draft, const Task *task, Wanted wanted) {
    bool later = false;
    g_autoptr(GArray) parts = independent_parts(draft, task, &later);
    if (!parts)
        return NULL;
    AnswerDraft quiet = *draft;
    quiet.provisos.error = NULL;
    if (wanted == WANT_CUMULANT || (wanted == WANT_CENTRAL && task->order <= 3))
        return summed_cumulant(&quiet, task->x, task->order, parts, later);
    g_autoptr(GPtrArray) cumulants = formula_array_new();
    for (int k = 1; k <= task->order; k++) {
        g_ptr_array_add(cumulants, k == 1 && wanted == WANT_CENTRAL
                                       ? formula_constant(&SCALAR(0))
                                       : summed_cumulant(&quiet, task->x, k, parts, later));
        if (!cumulants->pdata[k - 1])
            return NULL;
    }
    return convert(cumulants, false, NULL);
}

static Formula *compute_moment(AnswerDraft *draft, const Task *task) {
    Formula *f = by_independence(draft, task, WANT_MOMENT);
    if (f || !is_weighted(draft, task->given))
        return f ? f : partial_moment(draft, task->x, task->order, NULL);
    if (!(f = partial_moment(draft, task->x, task->order, task->given)))
        return NULL;
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(Formula) weight = statistic_weight(draft, task->given);
    if (weight && formula_get_constant(&value, weight) && scalar_is_one(&value))
        return f;
    return formula_div(f, g_steal_pointer(&weight));
}

Formula *statistic_moment(AnswerDraft *draft, const Poly *x, int order, const Poly *given) {
    return perform(draft, (Task){compute_moment, order, x, NULL, given});
}

static Formula *compute_central(AnswerDraft *draft, const Task *task) {
    int order = task->order;
    if (order < 2)
        return formula_constant(&SCALAR(!order));
    Formula *f = by_independence(draft, task, WANT_CENTRAL);
    if (f)
        return f;
    /* The highest moment comes first, as the one that fails if any does. */
    g_autoptr(Formula) mean = NULL;
    GPtrArray *terms = formula_array_new();
    for (int k = order; k >= 2; k--) {
        Formula *term = statistic_moment(draft, task->x, k, task->given);
        if (term && !mean)
            mean = statistic_moment(draft, task->x, 1, task->given);
        if (k < order)
            term = formula_mul(scaled_by_binomial(term, order, k, (order - k) % 2 ? -1 : 1),
                               formula_power(formula_ref(mean), order - k));
        g_ptr_array_add(terms, term);
        if (!term)
            break;
    }
    g_ptr_array_add(terms, formula_scaled(formula_power(formula_ref(mean), order),
                                          &SCALAR(order % 2 ? order - 1 : 1 - order)));
    return formula_combine(FORMULA_SUM, terms);
}

Formula *statistic_central(AnswerDraft *draft, const Poly *x, int order, const Poly *given) {
    return perform(draft, (Task){compute_central, order, x, NULL, given});
}

/* Given a condition of probability P, it works with P*x, whose moments have no divisor. */
static Formula *compute_cumulant(AnswerDraft *draft, const Task *task) {
    Formula *f = by_independence(draft, task, WANT_CUMULANT);
    if (f)
        return f;
    bool weighted = is_weighted(draft, task->given);
    g_autoptr(Formula) chance = weighted ? statistic_weight(draft, task->given) : NULL;
    g_autoptr(GPtrArray) moments = formula_array_new();
    for (int k = 1; k <= task->order; k++) {
        Formula *moment = partial_moment(draft, task->x, k, task->given);
        if (weighted)
            moment = formula_mul(moment, formula_power(formula_ref(chance), k - 1));
        if (!moment)
            return NULL;
        g_ptr_array_add(moments, moment);
    }
    f = convert(moments, true, draft->provisos.error);
    return weighted ? formula_mul(f, formula_power(formula_ref(chance), -task->order)) : f;
}

Formula *statistic_cumulant(AnswerDraft *draft, const Poly *x, int order, const Poly *given) {
    if (order <= 3)
        return (order == 1 ? statistic_moment : statistic_central)(draft, x, order, given);
    return perform(draft, (Task){compute_cumulant, order, x, NULL, given});
}

static Formula *compute_covariance(AnswerDraft *draft, const Task *task) {
    g_auto(Poly) product = POLY_ZERO;
    poly_mul(&product, task->x, task->y);
    Formula *joint = statistic_moment(draft, &product, 1, task->given);
    if (!joint)
        return NULL;
    Formula *first = statistic_moment(draft, task->x, 1, task->given);
    return formula_sub(joint, formula_mul(first, statistic_moment(draft, task->y, 1, task->given)));
}

Formula *statistic_covariance(AnswerDraft *draft, const Poly *x, const Poly *y, const Poly *given) {
    return perform(draft, (Task){compute_covariance, 1, x, y, given});
}
