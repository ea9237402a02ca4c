#include "query/ladder.h"

#include "chain/method.h"
#include "continuous/method.h"
#include "counters/method.h"
#include "moments/account.h"
#include "moments/backward.h"
#include "moments/combinations.h"
#include "networks/method.h"
#include "query/remainders.h"
#include "query/rewritten.h"
#include "query/sized.h"
#include "stopping/method.h"

enum {
    UNTIL = 1 << WHEN_UNTIL,
    ITERATIONS = 1 << WHEN_EVERY | UNTIL,
    LIMIT = 1 << WHEN_LIMIT,
    END = 1 << WHEN_END,
    ALWAYS = ITERATIONS | LIMIT | END,
    QUICK = 1 << 8,    /* it gives up at once where it has no answer */
    TRUSTING = 1 << 9, /* it does not see whether probabilities and parameters stay valid */
};

static const struct {
    Method method;
    unsigned traits;
} LADDER[] = {
    {network_method, ALWAYS | QUICK},
    {chain_glance, ALWAYS | QUICK},
    {remainders_method, ALWAYS},
    {counted_method, END},
    {stopping_method, LIMIT | END | QUICK | TRUSTING},
    {counters_glance, ITERATIONS},
    {recurrences_method, ITERATIONS | END | TRUSTING},
    {counters_method, ALWAYS},
    {combination_method, ITERATIONS | TRUSTING},
    {continuous_method, ALWAYS | TRUSTING},
    {summary_method, END | TRUSTING},
    {starts_method, ITERATIONS | LIMIT},
    {chain_method, ALWAYS},
    {steps_method, UNTIL | TRUSTING},
};

static void append_phrases(GPtrArray *to, GPtrArray **from) {
    if (to)
        g_ptr_array_extend_and_steal(to, g_steal_pointer(from));
}

/* Nothing is left of a method that declines. */
static Formula *try_rung(size_t rung, const Attempt *attempt, const MomentQuestion *question,
                         Error **error) {
    Provisos provisos = *attempt->provisos;
    g_autoptr(Conditions) where = provisos.where = conditions_new();
    provisos.error = error;
    Attempt own = *attempt;
    own.provisos = &provisos;
    g_autoptr(GPtrArray) notes = own.notes = phrase_array_new();
    g_autoptr(GPtrArray) working = own.working = attempt->working ? phrase_array_new() : NULL;
    Formula *f = LADDER[rung].method(&own, question);
    if (!f && !*error)
        attempt_decline(&own);
    g_assert(f || *error);
    if (!f && (*error)->cause != CAUSE_INFINITE)
        return NULL;
    if (LADDER[rung].traits & TRUSTING)
        attempt_note_doubts(&own);
    conditions_extend(attempt->provisos->where, where);
    append_phrases(attempt->notes, &notes);
    append_phrases(attempt->working, &working);
    return f;
}

Formula *ladder_climb(const Attempt *attempt, const MomentQuestion *question, bool hasty) {
    unsigned needed = 1U << question->when | (hasty ? QUICK : 0);
    g_autoptr(Error) reason = NULL;
    for (size_t rung = 0;
         rung < G_N_ELEMENTS(LADDER) && !(reason && reason->cause >= CAUSE_INFINITE); rung++) {
        if ((LADDER[rung].traits & needed) != needed)
            continue;
        g_autoptr(Error) error = NULL;
        Formula *f = try_rung(rung, attempt, question, &error);
        if (f)
            return f;
        if (!reason || error->cause > reason->cause) {
            error_free(reason);
            reason = g_steal_pointer(&error);
        }
    }
    error_pass(attempt->provisos->error, &reason);
    return attempt->provisos->error && *attempt->provisos->error ? NULL : attempt_decline(attempt);
}

Formula *ladder_delegate(const Attempt *attempt, Engine *derived, const MomentQuestion *question) {
    g_auto(AnswerDraft) draft = draft_open(derived, attempt->provisos->error);
    conditions_extend(attempt->provisos->where, draft.provisos.where);
    Attempt own = draft_attempt(&draft);
    own.provisos = attempt->provisos;
    own.notes = attempt->notes;
    own.working = attempt->working;
    return ladder_climb(&own, question, false);
}

static Formula *solve_moment(AnswerDraft *draft, const Task *task) {
    MomentQuestion question = {task->x, task->order, task->given, draft->when, draft->horizon};
    Attempt attempt = draft_attempt(draft);
    guint shown = draft->working ? draft->working->len : 0;
    Formula *f = draft->program->tree->sized ? sized_moment(&attempt, &question)
                                             : ladder_climb(&attempt, &question, draft->hasty);
    account_for_question(&attempt, &question, f, shown);
    Error **error = draft->provisos.error;
    if (!f && draft->when == WHEN_EVERY && error && (*error)->cause == CAUSE_UNSOLVABLE &&
        !(*error)->hint)
        hint_combination(attempt.cache, task->x, error);
    return f;
}

Formula *engine_moment(AnswerDraft *draft, const Poly *x, int order, const Poly *given) {
    const Program *program = draft->program;
    bool whole_weight = !program->evidence && !(draft->when == WHEN_END && program->tree->main);
    g_auto(Poly) one = poly_monomial(NULL);
    if (whole_weight && !given && (!order || (order == 1 && poly_is_constant(x))))
        return formula_constant(order ? poly_constant_term(x) : &SCALAR(1));
    return engine_perform(draft, (Task){solve_moment, order, order ? x : &one, NULL, given});
}

Formula *engine_mean(AnswerDraft *draft, const Poly *p) {
    return engine_moment(draft, p, 1, NULL);
}
