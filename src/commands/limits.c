/* `limit`, `asymptotic` and `after`. */
#include "base/each.h"
#include "commands/commands.h"
#include "commands/questions.h"
#include "formula/limit.h"
#include "formula/zero.h"
#include "notation/print.h"

static Engine *long_run_query(Call *call, Query *query) {
    Engine *engine = call_query(call, query);
    if (engine && query->at) {
        fail(call->error, query->at->span, "this is about large n, so it takes no 'at'");
        return NULL;
    }
    return engine;
}

/* That there is no limit may be so for some values of the constants only. */
static void qualify_failure(const AnswerDraft *draft) {
    g_autoptr(Answer) answer = answer_new(draft, NULL);
    g_autoptr(GString) conditions = g_string_new(NULL);
    FOR_EACH (const Node, condition, answer->where) {
        g_autofree char *text = node_text(condition);
        g_string_append_printf(conditions, "%s%s", condition_index ? " and " : "", text);
    }
    if (conditions->len)
        error_prefix(draft->provisos.error, "where %s, ", conditions->str);
}

static Answer *answer_limit(AnswerDraft *draft, const char *word, const Node *expression) {
    g_autoptr(Formula) f = call_formula(draft, expression);
    g_autoptr(Node) label = node_of(NODE_CALL, word, node_ref(expression), NULL);
    g_auto(Scalar) value = SCALAR(0);
    int infinite = 0;
    /* A quotient of infinite moments can have a limit, but it says nothing of the stopped loop. */
    if (!f || !(draft->given ? formula_limit_of_parts : formula_limit)(&value, &infinite, f,
                                                                       &draft->provisos)) {
        if (f)
            qualify_failure(draft);
        error_locate(draft->provisos.error, expression->span);
        return NULL;
    }
    if (!infinite)
        return answer_value(draft, label, &value);
    if (!provisos_is_possible(&draft->provisos))
        return NULL;
    Answer *answer = answer_new(draft, label);
    answer->value = term_tree(&SCALAR(infinite), node_name("inf"));
    return answer;
}

bool run_limit(Call *call) {
    g_auto(Query) query = {0};
    Engine *engine = long_run_query(call, &query);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_autoptr(Answer) answer = answer_limit(&draft, "limit", query.expression);
    if (answer)
        result_answer(call->result, answer);
    return answer;
}

bool run_asymptotic(Call *call) {
    g_auto(Query) query = {0};
    Engine *engine = long_run_query(call, &query);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_autoptr(Formula) f = call_formula(&draft, query.expression);
    g_autoptr(Formula) leading = f ? formula_leading(f, &draft.provisos) : NULL;
    if (!leading || !provisos_is_possible(&draft.provisos))
        return error_locate(call->error, query.expression->span);
    g_autoptr(Answer) answer = answer_new(&draft, query.expression);
    g_autoptr(Node) counter = node_name("n");
    answer->relation = "~";
    answer->formula = formula_tree(leading, draft.provisos.field, counter);
    result_answer(call->result, answer);
    return true;
}

static bool stopping_chance(Scalar *chance, AnswerDraft *draft, const Poly *stopped) {
    Error **error = draft->provisos.error;
    if (!stopped->length) {
        fail(error, NO_SPAN, "the loop never stops: its guard is always true");
        return error_hint(error, "'guard COND' sets a guard; 'limit' needs none");
    }
    g_autoptr(Formula) f = engine_mean(draft, stopped);
    int infinite;
    if (!f) {
        const Node *guard = draft->program->loop->listing.guard->node;
        g_autoptr(Node) label = bracket_new("P", node_ref(guard), NULL, NULL);
        return blame_query(error, label);
    }
    return formula_limit(chance, &infinite, f, &draft->provisos) &&
           (!scalar_is_zero(chance) || fail(error, NO_SPAN, "the loop never stops"));
}

bool run_after(Call *call) {
    g_auto(Query) query = {0};
    Engine *engine = long_run_query(call, &query);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Poly) stopped = poly_complement(&draft.program->guard);
    g_auto(Scalar) chance = SCALAR(0), rest = SCALAR(0);
    if (!stopping_chance(&chance, &draft, &stopped))
        return false;
    draft.given = &stopped;
    g_autoptr(Answer) answer = answer_limit(&draft, "after", query.expression);
    if (!answer)
        return false;
    scalar_sub(&rest, &SCALAR(1), &chance);
    g_autoptr(Node) tree = scalar_tree(&chance);
    g_autofree char *text = node_text(tree);
    if (value_vanishes(&rest, &draft.provisos) != TRUTH_YES)
        g_ptr_array_add(answer->notes,
                        g_strdup_printf("the loop may run for ever; this is given that it stops, "
                                        "which has the probability %s",
                                        text));
    result_answer(call->result, answer);
    result_set(call->result, "stops", datum_phrase("%N", tree));
    return true;
}
