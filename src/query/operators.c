#include "query/operators.h"

#include "base/each.h"
#include "chain/method.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "notation/print.h"
#include "notation/trees.h"
#include "query/analysis.h"
#include "query/derivative.h"
#include "query/reader.h"
#include "syntax/forms.h"

bool is_operator(const Node *node) {
    return node_is_call(node, "after") || node_is_call(node, "limit") ||
           node_is_call(node, "asymptotic") || node_is_call(node, "diff");
}

/* Leaves no trace in the draft unless it succeeds. */
static Formula *try_reading(AnswerDraft draft, const Node *expression, Error **error) {
    AnswerDraft own = draft;
    g_autoptr(Conditions) where = own.provisos.where = conditions_new();
    g_autoptr(GPtrArray) notes = own.notes = phrase_array_new();
    g_autoptr(GPtrArray) working = own.working = draft.working ? phrase_array_new() : NULL;
    own.provisos.error = error;
    g_autoptr(Formula) f = read_formula(&own, expression);
    g_auto(Scalar) value = SCALAR(0);
    if (!f || !formula_value(&value, f, &(fmpz){0}, &own.provisos))
        return NULL;
    conditions_extend(draft.provisos.where, where);
    g_ptr_array_extend_and_steal(draft.notes, g_steal_pointer(&notes));
    if (working)
        g_ptr_array_extend_and_steal(draft.working, g_steal_pointer(&working));
    return formula_constant(&value);
}

/* Whether the limit of the expression is the expression over the limits of its brackets. */
static bool is_made_of_brackets(const Node *node) {
    for (int i = 0; i < node->count; i++)
        if (!is_made_of_brackets(node->children[i]))
            return false;
    bool jumps =
        node->kind == NODE_CALL &&
        (node_is_call(node, "floor") || node_is_call(node, "ceil") || node_is_call(node, "mod"));
    return !node_is_name(node, "n") && node->kind != NODE_INDEXED && !is_operator(node) && !jumps &&
           (!node->given || !node_count_name(node->given, "n"));
}

static bool limit_applies_inside(const AnswerDraft *draft, const Node *expression) {
    return draft->when != WHEN_END &&
           (expression->kind == NODE_BRACKET
                ? !node_count_name(expression, "n") || program_variable(draft->program, "n")
                : is_made_of_brackets(expression));
}

/* That there is no limit may be so for some values of the constants only. */
static void qualify_failure(const Provisos *provisos) {
    g_autoptr(Conditions) where = conditions_new();
    conditions_extend(where, provisos->where);
    conditions_prune(where, provisos->facts);
    g_autoptr(GPtrArray) trees = where_trees(where, provisos->facts);
    g_autoptr(GString) list = g_string_new(NULL);
    FOR_EACH (const Node, tree, trees) {
        g_autofree char *text = node_text(tree);
        g_string_append_printf(list, "%s%s", tree_index ? " and " : "", text);
    }
    if (list->len)
        error_prefix(provisos->error, "where %s, ", list->str);
}

static Formula *limit_of_formula(const AnswerDraft *draft, const Formula *f) {
    g_auto(Scalar) value = SCALAR(0);
    int infinite = 0;
    if (!analysis_limit(&value, &infinite, f, &draft->provisos)) {
        qualify_failure(&draft->provisos);
        return NULL;
    }
    if (!infinite)
        return formula_constant(&value);
    fail(draft->provisos.error, NO_SPAN, "this limit is infinite");
    error_mark_infinite(draft->provisos.error, infinite);
    return NULL;
}

/* For a product whose last factor is 1/n, the others. */
static Node *per_iteration(const Node *node) {
    const Node *last = node->kind == NODE_PRODUCT ? node->children[node->count - 1] : NULL;
    if (!last || last->kind != NODE_RECIPROCAL || !node_is_name(last->children[0], "n"))
        return NULL;
    Node *rest = node->count == 2 ? node_ref(node->children[0]) : node_new(NODE_PRODUCT, NULL);
    for (int i = 0; node->count > 2 && i + 1 < node->count; i++)
        node_append(rest, node_ref(node->children[i]));
    return rest;
}

/* The limit of E[x]/n or E[x/n] on a chain. Leaves no trace in the draft unless it succeeds. */
static Formula *try_rate(AnswerDraft draft, const Node *expression, bool patient) {
    g_autoptr(Node) outer = per_iteration(expression);
    const Node *mean = outer ? outer : expression;
    if (draft.when == WHEN_END || draft.program->evidence || program_variable(draft.program, "n") ||
        !node_is_form(mean, FORM_MEAN) || mean->given)
        return NULL;
    g_autoptr(Node) x = outer ? node_ref(mean->children[0]) : per_iteration(mean->children[0]);
    AnswerDraft own = draft;
    g_autoptr(Conditions) where = own.provisos.where = conditions_new();
    g_autoptr(GPtrArray) working = own.working = draft.working ? phrase_array_new() : NULL;
    own.provisos.error = NULL;
    Attempt attempt = draft_attempt(&own);
    g_auto(Poly) p = POLY_ZERO;
    Formula *rate = x && !node_count_name(x, "n") && read_poly(&p, &own, x)
                        ? chain_rate(&attempt, &p, patient)
                        : NULL;
    if (rate)
        conditions_extend(draft.provisos.where, where);
    if (rate && working)
        g_ptr_array_extend_and_steal(draft.working, g_steal_pointer(&working));
    return rate;
}

/* A small chain is solved directly; else the closed form says most; else any method may try. */
static Formula *read_limit(AnswerDraft draft, const Node *expression) {
    draft.horizon = -1;
    draft.when = draft.when == WHEN_END ? WHEN_END : WHEN_EVERY;
    AnswerDraft direct = draft;
    direct.when = WHEN_LIMIT;
    direct.hasty = true;
    bool inside = limit_applies_inside(&draft, expression);
    Error **error = draft.provisos.error;
    g_autoptr(Error) quick = NULL;
    Formula *value =
        inside ? try_reading(direct, expression, &quick) : try_rate(draft, expression, false);
    if (value)
        return value;
    if (quick && quick->cause == CAUSE_INFINITE && node_is_form(expression, FORM_MEAN) &&
        !expression->given && !draft.program->evidence)
        return error_pass(error, &quick), NULL;
    g_autoptr(Error) first = NULL, second = NULL;
    draft.provisos.error = &first;
    g_autoptr(Formula) f = read_formula(&draft, expression);
    draft.provisos.error = error;
    if (f)
        return limit_of_formula(&draft, f);
    if (!inside && first->cause < CAUSE_INFINITE && (value = try_rate(draft, expression, true)))
        return value;
    direct.hasty = false;
    if (inside && first->cause < CAUSE_INFINITE &&
        (value = try_reading(direct, expression, &second)))
        return value;
    if (second && second->cause == CAUSE_INFINITE &&
        !(second->sign = sign_of_infinity(&direct, expression)))
        second->cause = CAUSE_OTHER;
    error_pass(error, second && second->cause >= first->cause ? &second : &first);
    return NULL;
}

bool draft_to_end(AnswerDraft *draft) {
    const Program *program = draft->program;
    draft->when = WHEN_END;
    if (!program->tree->sized)
        draft->horizon = -1;
    if (!program->tree->main || !poly_is_constant(&program->guard) || !program->guard.length)
        return true;
    fail(draft->provisos.error, NO_SPAN, "the loop never stops: its guard is always true");
    return error_hint(draft->provisos.error, "'guard COND' sets a guard; 'limit' needs none");
}

static Formula *differentiate(AnswerDraft *draft, const Node *expression, const Symbol *constant) {
    Error **error = draft->provisos.error;
    g_autoptr(Formula) f = read_formula(draft, expression);
    if (f)
        return analysis_derivative(f, constant, &draft->provisos);
    bool is_mean = node_is_form(expression, FORM_MEAN) && !expression->given &&
                   !draft->program->evidence && draft->when <= WHEN_UNTIL;
    g_auto(Poly) p = POLY_ZERO;
    if (is_mean && error &&
        ((*error)->cause == CAUSE_UNSOLVABLE || (*error)->cause == CAUSE_LIMIT)) {
        g_clear_pointer(error, error_free);
        if (read_poly(&p, draft, expression->children[0]))
            return engine_derivative(draft, &p, constant);
    }
    if (error && *error && (*error)->cause == CAUSE_INFINITE)
        error_mark(error, CAUSE_DIVERGENT);
    return NULL;
}

static Program *with_free(const Program *program, const void *name, Error **error) {
    return program_with(program, ((const Node *)name)->name, name, error);
}

/* A constant that has a value is freed, and given that value last. */
static Formula *read_derivative(AnswerDraft draft, const Node *expression, const Node *name) {
    Error **error = draft.provisos.error;
    g_auto(Scalar) value = SCALAR(0);
    if (name->kind != NODE_NAME) {
        fail(error, name->span, "a derivative is taken in a constant");
        return NULL;
    }
    if (!program_expect_constant(draft.program, name, error))
        return NULL;
    bool bound = g_hash_table_contains(draft.program->bindings, name->name);
    g_autofree char *key = g_strconcat("free ", name->name, NULL);
    if (bound && (!read_constant(&value, &draft, name, "a constant") ||
                  !(draft.engine = engine_derived(draft.engine, key, with_free, name, error))))
        return NULL;
    draft.program = engine_program(draft.engine);
    draft.provisos.facts = draft.program->facts;
    conditions_extend(draft.provisos.where, draft.program->premises);
    const Symbol *constant = field_constant(draft.provisos.field, name->name);
    g_autoptr(Formula) general = differentiate(&draft, expression, constant);
    if (!general || !provisos_require_interior(&draft.provisos, constant))
        return NULL;
    return bound ? formula_specialise(general, constant, &value, &draft.provisos)
                 : g_steal_pointer(&general);
}

Formula *read_operator(AnswerDraft *draft, const Node *call) {
    bool is_derivative = node_is_call(call, "diff");
    if (call->count != 1 + is_derivative) {
        fail(draft->provisos.error, call->span, "%s takes %s", call->name,
             is_derivative ? "a query and a constant" : "one query");
        return NULL;
    }
    const Node *expression = call->children[0];
    AnswerDraft own = *draft;
    if (is_derivative)
        return read_derivative(own, expression, call->children[1]);
    if (node_is_call(call, "limit"))
        return read_limit(own, expression);
    if (node_is_call(call, "after"))
        return draft_to_end(&own) ? read_formula(&own, expression) : NULL;
    g_autoptr(Formula) f = read_formula(&own, expression);
    return f ? analysis_leading(f, &own.provisos) : NULL;
}

/* The sign of a factor, or for a summand 1; 0 if it is not finite or its sign is open. */
static int finite_sign(AnswerDraft *draft, const Formula *f, bool summand) {
    g_auto(Scalar) value = SCALAR(0);
    if (summand || !formula_get_constant(&value, f))
        return summand;
    Signs signs = scalar_signs(&value, draft->provisos.facts);
    return signs == SIGN_POSITIVE ? 1 : signs == SIGN_NEGATIVE ? -1 : 0;
}

static int combined_sign(AnswerDraft *draft, const Node *node) {
    bool sums = node->kind == NODE_SUM;
    int sign = sums ? 0 : 1;
    for (int i = 0; i < node->count; i++) {
        AnswerDraft quiet = *draft;
        quiet.provisos.error = NULL;
        g_autoptr(Formula) f = read_formula(&quiet, node->children[i]);
        int own = f ? finite_sign(draft, f, sums) : sign_of_infinity(draft, node->children[i]);
        if (!own || (sums && !f && sign == -own))
            return 0;
        sign = !sums ? sign * own : f ? sign : own;
    }
    return sign;
}

int sign_of_infinity(AnswerDraft *draft, const Node *expression) {
    AnswerDraft own = *draft;
    g_autoptr(Error) error = NULL;
    own.provisos.error = &error;
    if (node_is_call(expression, "after"))
        return draft_to_end(&own) ? sign_of_infinity(&own, expression->children[0]) : 0;
    if (expression->kind == NODE_NEGATE)
        return -sign_of_infinity(draft, expression->children[0]);
    if (expression->kind == NODE_SUM || expression->kind == NODE_PRODUCT)
        return combined_sign(draft, expression);
    if (expression->kind != NODE_BRACKET && !node_is_call(expression, "limit"))
        return 0;
    g_autoptr(Formula) f = read_formula(&own, expression);
    return !f && error->cause == CAUSE_INFINITE ? error->sign : 0;
}
