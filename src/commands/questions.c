/* Plain queries, `invariants`, `latex` and `diff`. */
#include "commands/questions.h"

#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "notation/print.h"
#include "query/derivative.h"
#include "query/reader.h"

bool blame_query(Error **error, const Node *expression) {
    if (!error || !*error || (*error)->cause != CAUSE_UNSOLVABLE)
        return error_locate(error, expression->span);
    g_autofree char *text = node_text(expression);
    (*error)->cause = CAUSE_OTHER;
    if (!(*error)->hint)
        error_hint(error, "'simulate %s at N' estimates it", text);
    return error_prefix(error, "%s has no closed form: ", text);
}

Formula *call_formula(AnswerDraft *draft, const Node *expression) {
    Formula *f = read_formula(draft, expression);
    if (!f)
        blame_query(draft->provisos.error, expression);
    return f;
}

Answer *call_answer(AnswerDraft *draft, const Query *query, const Node *label, const Formula *f) {
    g_auto(Integer) n = 0;
    if (query->at && !read_natural(&n, draft, query->at, "the number of iterations"))
        return NULL;
    Answer *answer = query->at ? answer_at(draft, label, f, &n) : answer_formula(draft, label, f);
    if (!answer && query->expression)
        error_locate(draft->provisos.error, query->expression->span);
    return answer;
}

Engine *call_query(Call *call, Query *query) {
    return parse_query(call->parser, query) && parser_expect_end(call->parser)
               ? call_engine(call, query->with)
               : NULL;
}

static Answer *ask(Engine *engine, const Query *query, const Node *expression, Error **error) {
    g_auto(AnswerDraft) draft = draft_open(engine, error);
    g_autoptr(Formula) f = call_formula(&draft, expression);
    return f ? call_answer(&draft, query, expression, f) : NULL;
}

bool run_query(Call *call) {
    enum { MOST_ANSWERS_KEPT = 64 };
    const Token *first = call->parser->next;
    g_auto(Query) query = {0};
    Engine *engine = call_query(call, &query);
    if (!engine)
        return false;
    /* Arranging a long formula can cost more than solving for it. */
    GHashTable *answers = call->interpreter->answers;
    g_autofree char *text = span_text(parser_span_from(call->parser, first));
    Answer *answer = g_hash_table_lookup(answers, text);
    if (!answer && !(answer = ask(engine, &query, query.expression, call->error)))
        return false;
    if (!g_hash_table_contains(answers, text)) {
        if (g_hash_table_size(answers) == MOST_ANSWERS_KEPT)
            g_hash_table_remove_all(answers);
        g_hash_table_insert(answers, g_steal_pointer(&text), answer);
    }
    result_answer(call->result, answer);
    return true;
}

bool run_latex(Call *call) {
    g_auto(Query) query = {0};
    Engine *engine = call_query(call, &query);
    g_autoptr(Answer) answer = engine ? ask(engine, &query, query.expression, call->error) : NULL;
    if (!answer)
        return false;
    const Node *right = answer->formula ? answer->formula : answer->value;
    g_autofree char *label = node_latex(answer->label), *value = right ? node_latex(right) : NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "%s %s %s", label, right ? "=" : "\\approx",
                    right ? value : answer->decimal);
    if (answer->initial->len)
        g_string_append_printf(text, " \\quad (n \\geq %u)", answer->initial->len);
    FOR_EACH (const Node, condition, answer->where) {
        g_autofree char *own = node_latex(condition);
        g_string_append_printf(text, ", \\quad %s", own);
    }
    FOR_EACH (const char, note, answer->notes)
        g_string_append_printf(text, "\n%% note: %s", note);
    if (call->request->style.format != FORMAT_LATEX)
        result_listing(call->result, 0, text->str);
    else
        result_answer_blocks(call->result, answer, true);
    datum_merge(call->result->fields, answer_fields(answer));
    result_set(call->result, "latex", datum_phrase("%s", text->str));
    return true;
}

/* A variable without a closed form does not spoil the others. */
static void add_invariant(Call *call, Datum *results, const Answer *answer, const Node *label,
                          const Error *error) {
    if (answer) {
        datum_add(results, answer_fields(answer));
        result_answer_blocks(call->result, answer, false);
        return;
    }
    g_autofree char *text = node_text(label);
    if (g_str_has_prefix(error->message, text))
        result_say(call->result, "%s", error->message);
    else
        result_say(call->result, "%N: %s", label, error->message);
    Datum *refusal = datum_record();
    datum_set(refusal, "ok", datum_truth(false));
    datum_set(refusal, "query", datum_phrase("%N", label));
    datum_set(refusal, "error", datum_phrase("%s", error->message));
    datum_add(results, refusal);
}

bool run_invariants(Call *call) {
    g_auto(Query) query = {0};
    Parser *parser = call->parser;
    g_autoptr(Node) order = parser_at_end(parser) ? node_integer(1) : parse_sum(parser);
    Engine *engine = order && parse_modifiers(parser, &query) && parser_expect_end(parser)
                         ? call_engine(call, query.with)
                         : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Integer) n = 0;
    int k = 0;
    if (!read_bounded(&k, &draft, order, "the order", 1, LIMIT_ORDER) ||
        (query.at && !read_natural(&n, &draft, query.at, "the number of iterations")))
        return false;
    if (!draft.program->variables->len)
        return fail(call->error, NO_SPAN, "the loop has no variables yet");
    Datum *results = datum_list();
    FOR_EACH (const Atom, variable, draft.program->variables) {
        if (name_is_hidden(variable->name))
            continue;
        g_autoptr(Node) label =
            bracket_new("E", power_tree(node_name(variable->name), k), NULL, NULL);
        g_autoptr(Error) error = NULL;
        g_autoptr(Answer) answer = ask(engine, &query, label, &error);
        add_invariant(call, results, answer, label, error);
    }
    result_set(call->result, "results", results);
    return true;
}

static Formula *differentiate(AnswerDraft *draft, const Node *expression, const Symbol *constant) {
    Error **error = draft->provisos.error;
    g_autoptr(Formula) f = read_formula(draft, expression);
    if (f)
        return formula_derivative(f, constant, &draft->provisos);
    bool is_mean = expression->kind == NODE_BRACKET && expression->count == 1 &&
                   !expression->given && !g_ascii_strcasecmp(expression->name, "E");
    g_auto(Poly) p = POLY_ZERO;
    if (is_mean && (*error)->cause == CAUSE_UNSOLVABLE) {
        g_clear_pointer(error, error_free);
        if (read_poly(&p, draft, expression->children[0]))
            f = engine_derivative(draft, &p, constant);
    }
    if (!f)
        blame_query(error, expression);
    return g_steal_pointer(&f);
}

/* If the constant has a value, adds p = p to the bindings, so that it is given that value last. */
static bool free_constant(Scalar *value, bool *bound, Call *call, Query *query, const Node *name) {
    Engine *engine = call_engine(call, query->with);
    if (!engine || !workspace_expect_constant(call->interpreter->workspace, name, call->error))
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    *bound = g_hash_table_contains(draft.program->bindings, name->name);
    if (!*bound)
        return true;
    if (!query->with)
        query->with = node_array_new();
    for (guint i = query->with->len; i--;)
        if (node_is_name(((Node *)query->with->pdata[i])->children[0], name->name))
            g_ptr_array_remove_index(query->with, i);
    g_ptr_array_add(query->with, node_at(node_of(NODE_ASSIGN, NULL, node_ref(name), node_ref(name)),
                                         name->span));
    return read_constant(value, &draft, name, "a constant");
}

bool run_diff(Call *call) {
    g_auto(Query) query = {0};
    Parser *parser = call->parser;
    g_autoptr(Node) name = parse_query(parser, &query) && parser_expect(parser, ",")
                               ? parse_name(parser, "a constant")
                               : NULL;
    g_auto(Scalar) value = SCALAR(0);
    bool bound = false;
    Engine *engine = name && parse_modifiers(parser, &query) && parser_expect_end(parser) &&
                             free_constant(&value, &bound, call, &query, name)
                         ? call_engine(call, query.with)
                         : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    const Symbol *constant = field_constant(draft.provisos.field, name->name);
    g_autoptr(Formula) general = differentiate(&draft, query.expression, constant);
    if (!general || !provisos_require_interior(&draft.provisos, constant))
        return false;
    g_autoptr(Formula) f = bound ? formula_specialise(general, constant, &value, &draft.provisos)
                                 : formula_ref(general);
    g_autoptr(Node) label = node_of(NODE_CALL, "diff", node_ref(query.expression), node_ref(name));
    g_autoptr(Answer) answer = f ? call_answer(&draft, &query, label, f) : NULL;
    if (answer)
        result_answer(call->result, answer);
    return answer;
}
