/* First the rules under the facts alone, then the finite chain and the walk, and then the rules
 * under conditions that they have wished for, of which only those stay that are needed. */
#include "stopping/termination.h"

#include "base/each.h"
#include "stopping/theorems.h"

enum { MOST_DRIFTS = 4, MOST_CONDITIONS = 16 };

static int strength(const Termination *verdict) {
    return 2 * (verdict->stops != TRUTH_UNKNOWN) + (verdict->finite != TRUTH_UNKNOWN);
}

static bool is_complete(const Termination *verdict) {
    return strength(verdict) == 3;
}

static void replace(Termination *verdict, Termination *better) {
    termination_close(verdict);
    *verdict = *better;
    better->reasons = NULL;
}

/* Adds the condition if it says something new, and some constants meet it beside the others. */
static void suppose(Conditions *supposed, const Conditions *facts, const Condition *wish) {
    g_autoptr(Conditions) more = conditions_new(), all = conditions_new();
    g_auto(Scalar) whole = SCALAR(0);
    conditions_extend(more, supposed);
    if (supposed->len >= MOST_CONDITIONS ||
        !(condition_get_integer(&whole, wish)
              ? conditions_require_integer(more, facts, &whole)
              : conditions_require(more, facts, &wish->value, wish->signs)))
        return;
    conditions_extend(all, facts);
    conditions_extend(all, more);
    g_autoptr(GHashTable) point = conditions_find_point(all, &wish->value);
    if (!point)
        return;
    g_array_set_size(supposed, 0);
    conditions_extend(supposed, more);
}

static Conditions *guess_conditions(const Program *program, const Wishes *wishes,
                                    const Condition *drift) {
    Conditions *supposed = conditions_new();
    g_auto(Scalar) whole = SCALAR(0);
    for (int integers = 0; integers < 2; integers++) {
        if (!integers && drift)
            suppose(supposed, program->facts, drift);
        for (guint i = 0; i < wishes->others->len; i++)
            if (condition_get_integer(&whole, condition_at(wishes->others, i)) == integers)
                suppose(supposed, program->facts, condition_at(wishes->others, i));
        FOR_EACH (const char, name, program->constants) {
            scalar_set_symbol(&whole, field_constant(ring_field(program->ring), name));
            if (!integers && !g_hash_table_contains(program->bindings, name))
                suppose(supposed, program->facts, &(Condition){whole, SIGN_POSITIVE});
        }
    }
    return supposed;
}

/* Drops each condition without which the verdict is as strong. */
static void prune(Termination *verdict, Conditions *supposed, const Program *program) {
    for (guint i = supposed->len; i--;) {
        g_autoptr(Conditions) fewer = conditions_new();
        conditions_extend(fewer, supposed);
        g_array_remove_index(fewer, i);
        guint count = fewer->len;
        g_auto(Termination) other = judge_program(program, fewer, NULL);
        if (strength(&other) < strength(verdict) || fewer->len > count)
            continue;
        replace(verdict, &other);
        g_array_remove_index(supposed, i);
    }
}

static void try_wishes(Termination *verdict, Conditions *where, const Program *program,
                       const Wishes *wishes) {
    guint drifts = MIN(wishes->drifts->len, MOST_DRIFTS);
    for (guint i = 0; i <= drifts && !is_complete(verdict); i++) {
        g_autoptr(Conditions) supposed =
            guess_conditions(program, wishes, i < drifts ? condition_at(wishes->drifts, i) : NULL);
        if (!supposed->len)
            continue;
        g_auto(Termination) other = judge_program(program, supposed, NULL);
        /* Where it is known to stop, a condition must not single out the cases that stop soon. */
        if (strength(&other) <= strength(verdict) ||
            (verdict->stops == TRUTH_YES && other.finite == TRUTH_YES && i < drifts))
            continue;
        prune(&other, supposed, program);
        if (verdict->stops == TRUTH_YES && !where->len)
            phrases_add(other.reasons, "it stops with probability 1 without these conditions too");
        replace(verdict, &other);
        g_array_set_size(where, 0);
        conditions_extend(where, supposed);
    }
}

typedef Termination (*Theorem)(const Attempt *);

/* With `conditional`, it may bring conditions of its own. */
static void try_theorem(Termination *verdict, Conditions *where, const Attempt *attempt,
                        Theorem theorem, bool conditional) {
    g_autoptr(Conditions) needed = conditions_new();
    g_autoptr(Error) error = NULL;
    Attempt own = *attempt;
    own.provisos = &(Provisos){attempt->provisos->field, attempt->provisos->facts, needed, &error};
    g_auto(Termination) other = theorem(&own);
    if (strength(&other) <= strength(verdict) || (needed->len && !conditional))
        return;
    g_assert(verdict->stops == TRUTH_UNKNOWN || verdict->stops == other.stops);
    replace(verdict, &other);
    g_array_set_size(where, 0);
    conditions_extend(where, needed);
}

Termination termination_of(const Attempt *attempt) {
    static const Theorem THEOREMS[] = {verdict_of_population, verdict_of_grid, verdict_of_product,
                                       verdict_of_walk, verdict_of_chain};
    const Program *program = attempt->program;
    g_autoptr(Conditions) where = conditions_new(), drifts = conditions_new(),
                          others = conditions_new();
    Wishes wishes = {drifts, others};
    Termination verdict = judge_program(program, where, &wishes);
    for (size_t i = 0; i < G_N_ELEMENTS(THEOREMS) && !is_complete(&verdict); i++)
        try_theorem(&verdict, where, attempt, THEOREMS[i], false);
    try_wishes(&verdict, where, program, &wishes);
    for (size_t i = 0; i < G_N_ELEMENTS(THEOREMS); i++)
        if (verdict.stops == TRUTH_UNKNOWN && program->constants->len)
            try_theorem(&verdict, where, attempt, THEOREMS[i], true);
    if (verdict.stops == TRUTH_UNKNOWN)
        try_theorem(&verdict, where, attempt, verdict_of_large_chain, true);
    conditions_extend(attempt->provisos->where, where);
    return verdict;
}
