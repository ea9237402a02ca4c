/* `tail` and `quantile`. */
#include "commands/commands.h"
#include "query/spread.h"
#include "render/approximate.h"

static void parse_start(Call *call, Query *query) {
    call->parser->in_query = true;
    query->epoch = call->epoch ? call->epoch : parse_epoch(call->parser);
}

static bool parse_tail(Parser *parser, Query *query, Node **order) {
    const Node *event = query->expression = parse_condition(parser);
    if (!event)
        return false;
    if (event->kind != NODE_COMPARE || (*event->name != '<' && *event->name != '>'))
        return fail(parser->error, event->span, "a tail is X >= a or X <= a");
    return parse_modifiers(parser, query) &&
           (!parser_accept(parser, "order") || (*order = parse_sum(parser))) &&
           parse_modifiers(parser, query) && parser_expect_end(parser);
}

static void set_method(Result *result, const char *method, bool exact) {
    result_set(result, "method", datum_phrase("%s", method));
    result_set(result, "exact", datum_truth(exact));
}

static void add_reason(Result *result, const TailBound *bound, const Tail *tail) {
    static const char *const METHODS[] = {[BOUND_TRIVIAL] = "trivial",
                                          [BOUND_SIGN] = "sign",
                                          [BOUND_MARKOV] = "Markov",
                                          [BOUND_CANTELLI] = "Cantelli",
                                          [BOUND_CENTRAL] = "higher moment"};
    const Node *x = tail->x, *formula = bound->expression;
    if (bound->kind == BOUND_TRIVIAL)
        result_detail(result, "The moments at hand give no better bound.");
    else if (bound->kind == BOUND_SIGN)
        result_detail(result, "as %N is never %s", x, tail->upper ? "positive" : "negative");
    else if (bound->kind == BOUND_MARKOV)
        result_detail(result, "by Markov's inequality, as %N is never %s: %N", x,
                      tail->upper ? "negative" : "positive", formula);
    else if (bound->kind == BOUND_CANTELLI)
        result_detail(result, "by Cantelli's inequality: %N", formula);
    else
        result_detail(result, "by the higher-moment bound of order %d: %N", bound->order, formula);
    result_set(result, "relation", datum_phrase("<="));
    set_method(result, METHODS[bound->kind], false);
    result_set(result, "order", datum_integer(bound->order));
}

bool run_tail(Call *call) {
    g_auto(Query) query = {0};
    g_autoptr(Node) order = NULL;
    g_auto(TailAnswer) found = {0};
    parse_start(call, &query);
    if (!parse_tail(call->parser, &query, &order) ||
        !ask_tail(&found, call->interpreter->workspace, &query, order, call->error))
        return false;
    call_present(call, found.answer);
    if (found.bound.expression) {
        add_reason(call->result, &found.bound, &found.tail);
    } else {
        result_detail(call->result, "This is the exact probability.");
        set_method(call->result, "exact", true);
    }
    return true;
}

/* Without a level, it reads the median. */
static bool parse_quantile(Parser *parser, Query *query, bool median) {
    g_autoptr(Node) x = parse_sum(parser);
    if (!x)
        return false;
    parser_accept(parser, ",");
    if (!median &&
        (parser_at_end(parser) || parser_sees(parser, "at") || parser_sees(parser, "with"))) {
        parser_expected(parser, "a level, such as 0.95");
        return false;
    }
    Node *level = median ? node_at(node_rational(&(fmpq){1, 2}), x->span) : parse_sum(parser);
    if (!level)
        return false;
    query->expression =
        node_at(bracket_new("Quantile", node_ref(x), level, NULL), span_join(x->span, level->span));
    return parse_modifiers(parser, query) && parser_expect_end(parser);
}

static bool answer_quantile(Call *call, bool median) {
    g_auto(Query) query = {0};
    g_auto(QuantileAnswer) found = {0};
    Result *result = call->result;
    parse_start(call, &query);
    if (!parse_quantile(call->parser, &query, median) ||
        !ask_quantile(&found, call->interpreter->workspace, &query, call->error))
        return false;
    if (found.answer->value) {
        call_present(call, found.answer);
        set_method(result, "exact", true);
        return true;
    }
    g_autofree char *value = approximate_text(found.approximation, found.deviation / 100);
    result_add(result, BLOCK_ANSWER, "%N is about %s", found.answer->label, value);
    result_detail(result, "an approximation by Cornish-Fisher, from four exact cumulants");
    result_set(result, "query", datum_phrase("%N", found.answer->label));
    result_set(result, "approximation", datum_real(found.approximation));
    set_method(result, "Cornish-Fisher", false);
    result_conditions(result, found.answer);
    return true;
}

bool run_quantile(Call *call) {
    return answer_quantile(call, false);
}

bool run_median(Call *call) {
    return answer_quantile(call, true);
}
