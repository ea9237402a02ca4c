#include "query/ask.h"

#include "base/each.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/operators.h"
#include "query/reader.h"
#include "query/statistics.h"

bool draft_choose_time(AnswerDraft *draft, const Node *asked) {
    const Tree *tree = draft->program->tree;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    node_collect(asked, NODE_NAME, names);
    FOR_EACH (const Node, name, names)
        if (tree->main && codes_assigning(tree->after, name->name) &&
            !codes_assigning(tree->before, name->name) &&
            !codes_assigning(tree->main->body, name->name))
            return draft_to_end(draft);
    return true;
}

static bool asks_about_n(const AnswerDraft *draft, const Node *expression) {
    return !node_is_call(expression, "limit") &&
           (draft->program->tree->sized ||
            (draft->when != WHEN_END && !node_is_call(expression, "after")));
}

bool explain_refusal(const AnswerDraft *draft, const Node *expression) {
    Error **error = draft->provisos.error;
    error_locate(error, expression->span);
    if (!error || !*error ||
        ((*error)->cause != CAUSE_UNSOLVABLE && (*error)->cause != CAUSE_LIMIT &&
         (*error)->cause != CAUSE_UNSUITED))
        return false;
    g_autofree char *text = node_text(expression);
    bool in_n = asks_about_n(draft, expression), wants_formula = in_n && draft->horizon < 0;
    const Node *plain =
        node_is_call(expression, "asymptotic") ? expression->children[0] : expression;
    g_autofree char *nearest = node_text(plain);
    if (!(*error)->hint && wants_formula)
        error_hint(error, "try '%s at N' for one exact value, or 'simulate %s at N'", nearest,
                   nearest);
    else if (!(*error)->hint && !node_is_call(expression, "limit"))
        error_hint(error, "'simulate %s%s' estimates it", text, in_n ? " at N" : "");
    if ((*error)->cause == CAUSE_UNSOLVABLE)
        error_prefix(error,
                     wants_formula ? "no closed form is found for %s: "
                                   : "no exact value is found for %s: ",
                     text);
    (*error)->cause = CAUSE_OTHER;
    return false;
}

Formula *ask_formula(AnswerDraft *draft, const Node *expression) {
    Formula *f = draft_choose_time(draft, expression) ? read_formula(draft, expression) : NULL;
    if (!f)
        explain_refusal(draft, expression);
    return f;
}

static Answer *answer_infinite(AnswerDraft *draft, const Node *expression) {
    Error **error = draft->provisos.error;
    if (!*error || (*error)->cause != CAUSE_INFINITE)
        return NULL;
    AnswerDraft again = *draft;
    again.working = NULL;
    int sign = expression->kind == NODE_BRACKET || node_is_call(expression, "limit")
                   ? (*error)->sign
                   : sign_of_infinity(&again, expression);
    if (!sign) {
        error_prefix(error, "this is undefined: ");
        return NULL;
    }
    g_clear_pointer(error, error_free);
    if (!provisos_is_possible(&draft->provisos))
        return NULL;
    Answer *answer = answer_new(draft, expression);
    answer->value = term_tree(&SCALAR(sign), node_name("inf"));
    return answer;
}

static bool has_observations(const Program *program) {
    g_autoptr(GPtrArray) codes = tree_flatten(program->tree);
    FOR_EACH (const Code, code, codes)
        if (code->kind == CODE_OBSERVE)
            return true;
    return false;
}

static Program *without_evidence(const Program *program, G_GNUC_UNUSED const void *data,
                                 Error **error) {
    return program_of_tree(program, tree_without_observations(program->tree), error);
}

/* The chance that the program ends, whatever it observes; or that its inner loops have so far. */
static void add_stopping_chance(Answer *answer, const AnswerDraft *asked, bool at_end) {
    const Program *program = asked->program;
    if (!at_end && (!program->evidence || has_observations(program)))
        return;
    Engine *engine = has_observations(program)
                         ? engine_derived(asked->engine, "unobserved", without_evidence, NULL, NULL)
                         : asked->engine;
    if (!engine)
        return;
    g_auto(AnswerDraft) draft = draft_open(engine, NULL);
    conditions_extend(draft.provisos.where, asked->provisos.where);
    draft.when = at_end ? WHEN_END : asked->when;
    draft.horizon = at_end ? -1 : asked->horizon;
    g_autoptr(Formula) chance = statistic_weight(&draft, NULL);
    g_auto(Scalar) value = SCALAR(0);
    if (!chance)
        return;
    bool constant = formula_get_constant(&value, chance);
    g_autoptr(Answer) shown = constant || !at_end ? NULL : answer_formula(&draft, NULL, chance);
    if (at_end)
        answer->stops = constant ? scalar_tree(&value) : shown ? node_ref(shown->formula) : NULL;
    scalar_sub(&value, &value, &SCALAR(1));
    if (constant
            ? value_vanishes(&value, &draft.provisos) == TRUTH_YES
            : shown && shown->formula->kind == NODE_NUMBER && fmpq_is_one(&shown->formula->number))
        return;
    if (answer->stops)
        answer_note(
            answer,
            "the loop may run for ever; this is given that it stops, which has the probability %N",
            answer->stops);
    else if (formula_is_c_finite(chance))
        answer_note(answer, "an inner loop may run for ever; this is given that it stops");
}

static Answer *answer_leading(AnswerDraft *draft, const Node *expression, const Formula *leading) {
    if (!provisos_is_possible(&draft->provisos))
        return NULL;
    Answer *answer = answer_new(draft, expression->children[0]);
    g_autoptr(Node) counter = node_name("n");
    answer->relation = "~";
    answer->formula = formula_tree(leading, draft->provisos.field, counter);
    return answer;
}

static bool has_operator_at_top(const Node *node) {
    for (int i = 0; node->kind != NODE_BRACKET && i < node->count; i++)
        if (has_operator_at_top(node->children[i]))
            return true;
    return node_is_call(node, "after") || node_is_call(node, "limit");
}

/* A number that a released script reads under "formula" stays there, and is a value too. */
static Answer *answer_plain(AnswerDraft *draft, const Node *expression, const Formula *f) {
    g_auto(Scalar) value = SCALAR(0);
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    bool constant = formula_is_c_finite(f) && !f->start;
    FOR_EACH (const Sequence, leaf, leaves)
        constant = constant && sequence_get_constant(&value, leaf);
    bool timeless = has_operator_at_top(expression);
    if (!constant || !(timeless || draft->when == WHEN_END))
        return answer_formula(draft, expression, f);
    Answer *answer = formula_value(&value, f, &(fmpz){0}, &draft->provisos)
                         ? answer_value(draft, expression, &value)
                         : NULL;
    if (answer && (!timeless || draft->program->tree->sized))
        answer->formula = node_ref(answer->value);
    return answer;
}

static bool read_time(fmpz *n, AnswerDraft *draft, const Query *query) {
    const Node *expression = query->expression;
    if (node_is_call(expression, "limit") || node_is_call(expression, "asymptotic") ||
        (node_is_call(expression, "after") && !draft->program->tree->sized))
        return fail(draft->provisos.error, query->at->span,
                    "this is about large n, so it takes no 'at'");
    if (!read_natural(n, draft, query->at, "the number of iterations"))
        return false;
    draft_look_until(draft, n);
    return true;
}

Answer *ask(Workspace *workspace, const Query *query, GPtrArray *working, Error **error) {
    const Node *expression = query->expression;
    Engine *engine = workspace_engine(workspace, query->with, error);
    if (!engine)
        return NULL;
    g_autoptr(Error) problem = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &problem);
    g_auto(Integer) n = 0;
    draft.working = working;
    g_autoptr(Formula) f =
        !query->at || read_time(&n, &draft, query) ? ask_formula(&draft, expression) : NULL;
    Answer *answer = !f          ? answer_infinite(&draft, expression)
                     : query->at ? answer_at(&draft, expression, f, &n)
                     : node_is_call(expression, "asymptotic")
                         ? answer_leading(&draft, expression, f)
                         : answer_plain(&draft, expression, f);
    if (answer) {
        bool at_end = node_is_call(expression, "after") ||
                      (draft.when == WHEN_END && draft.program->tree->main);
        add_stopping_chance(answer, &draft, at_end);
    } else {
        explain_refusal(&draft, expression);
        error_pass(error, &problem);
    }
    return answer;
}
