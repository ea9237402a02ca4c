/* Queries, and the commands that show their answers in another way. */
#include "base/each.h"
#include "base/limits.h"
#include "commands/commands.h"
#include "notation/print.h"
#include "notation/reshape.h"
#include "query/ask.h"
#include "query/reader.h"
#include "query/spread.h"

static bool expect_end_of_query(Call *call, const Query *query) {
    static const char *const SIGNS[] = {"==", "!=", "<", "<=", ">", ">=", NULL};
    bool compares = g_strv_contains(SIGNS, call->parser->next->text);
    if (parser_expect_end(call->parser))
        return true;
    bool random = is_random(workspace_program(call->interpreter->workspace), query->expression);
    return compares && error_hint(call->error, "%s",
                                  random ? "for its probability, put 'prob' first"
                                         : "to decide a claim, put 'check' first");
}

/* Arranging a long formula can cost more than solving for it, so answers are kept. Borrowed. */
static const Answer *read_and_ask(Call *call, bool averaging) {
    enum { MOST_ANSWERS_KEPT = 64 };
    const Token *first = call->parser->next;
    Workspace *workspace = call->interpreter->workspace;
    g_auto(Query) query = {0};
    if (!parse_query(call->parser, &query) || !expect_end_of_query(call, &query))
        return NULL;
    const Program *program = workspace_program(workspace);
    /* Below a loop that can stop, print(x) is about the end, as in Python. */
    if (averaging && !query.at && is_random(program, query.expression) &&
        !poly_is_constant(&program->guard) && !epoch_of(query.expression))
        query.expression = epoch_around(EPOCH_END, query.expression);
    if (averaging || query.expression->kind == NODE_CALL)
        query_average(&query, program, averaging);
    GHashTable *answers = call->interpreter->answers;
    g_autofree char *text = span_text(parser_span_from(call->parser, first));
    g_autofree char *key = g_strconcat(averaging ? "print\n" : "", text, NULL);
    Answer *answer = g_hash_table_lookup(answers, key);
    if (answer || !(answer = ask(workspace, &query, NULL, call->error)))
        return answer;
    if (g_hash_table_size(answers) == MOST_ANSWERS_KEPT)
        g_hash_table_remove_all(answers);
    g_hash_table_insert(answers, g_steal_pointer(&key), answer);
    return answer;
}

bool run_query(Call *call) {
    const Answer *answer = read_and_ask(call, false);
    if (answer)
        call_present(call, answer);
    return answer;
}

bool run_print(Call *call) {
    if (parser_at_end(call->parser))
        return run_show(call);
    const Answer *answer = read_and_ask(call, true);
    if (answer)
        call_present(call, answer);
    return answer;
}

/* That of the query at the parser, or without one the last. Borrowed. */
static const Answer *answer_meant(Call *call) {
    if (!parser_at_end(call->parser))
        return read_and_ask(call, false);
    if (!call->interpreter->last)
        fail(call->error, NO_SPAN,
             "there is no earlier answer: ask a query first, or add one here");
    return call->interpreter->last;
}

bool run_exact(Call *call) {
    const Answer *answer = answer_meant(call);
    if (!answer)
        return false;
    if (!answer->formula && !answer->value && !answer->recurrence)
        return fail(call->error, NO_SPAN,
                    "the exact value was not computed, as it exceeds the size limit");
    result_answer_blocks(call->result, answer, true);
    datum_merge(call->result->fields, answer_fields(answer));
    return true;
}

bool run_latex(Call *call) {
    const Answer *answer = answer_meant(call);
    if (!answer)
        return false;
    g_autofree char *source = answer_latex(answer);
    if (call->request->style.format == FORMAT_LATEX)
        result_answer_blocks(call->result, answer, true);
    else
        result_listing(call->result, 0, source);
    datum_merge(call->result->fields, answer_fields(answer));
    result_set(call->result, "latex", datum_phrase("%s", source));
    return true;
}

/* `name` is NULL unless the shape needs one. */
static bool reshape(Call *call, Shape shape, const Node *name) {
    const Answer *answer = answer_meant(call);
    const Node *tree = !answer ? NULL : answer->formula ? answer->formula : answer->value;
    if (!tree)
        return answer && fail(call->error, NO_SPAN, "this answer has no formula to reshape");
    if (name && !node_count_name(tree, name->name))
        return fail(call->error, name->span, "the answer has no %s in it", name->name);
    Field *field = ring_field(workspace_program(call->interpreter->workspace)->ring);
    g_autoptr(Node) shaped = tree_reshaped(tree, shape, name ? name->name : NULL, field);
    g_autoptr(Answer) rewritten = answer_rewritten(answer, shaped);
    call_present(call, rewritten);
    return true;
}

bool run_factor(Call *call) {
    return reshape(call, SHAPE_FACTORED, NULL);
}

bool run_expanded(Call *call) {
    return reshape(call, SHAPE_EXPANDED, NULL);
}

bool run_collect(Call *call) {
    g_autoptr(Node) name = parse_name(call->parser, "a constant or n");
    parser_accept(call->parser, ",");
    return name && reshape(call, SHAPE_COLLECTED, name);
}

/* A variable without a closed form does not spoil the others. */
static Datum *add_invariant(Call *call, const Query *query) {
    g_autoptr(Error) error = NULL;
    g_autoptr(Answer) answer = ask(call->interpreter->workspace, query, NULL, &error);
    if (answer) {
        result_answer_blocks(call->result, answer, false);
        return answer_fields(answer);
    }
    result_say(call->result, "%N: %s", query->expression, error->message);
    Datum *refusal = datum_record();
    datum_set(refusal, "ok", datum_truth(false));
    datum_set(refusal, "query", datum_phrase("%N", query->expression));
    datum_set(refusal, "error", datum_phrase("%s", error->message));
    return refusal;
}

bool run_invariants(Call *call) {
    g_auto(Query) query = {.epoch = call->epoch};
    Parser *parser = call->parser;
    bool plain = parser_at_end(parser) || parser_sees(parser, "at") || parser_sees(parser, "with");
    g_autoptr(Node) order = plain ? node_integer(1) : parse_sum(parser);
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
        node_unref(query.expression);
        query.expression = epoch_around(
            query.epoch, bracket_new("E", power_tree(node_name(variable->name), k), NULL, NULL));
        datum_add(results, add_invariant(call, &query));
    }
    result_set(call->result, "results", results);
    return true;
}
