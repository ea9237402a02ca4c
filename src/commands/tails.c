/* `tail` and `quantile`: exact where the distribution can be had, and otherwise from moments. */
#include <gsl/gsl_cdf.h>

#include "base/limits.h"
#include "commands/commands.h"
#include "commands/survey.h"
#include "formula/value.h"
#include "notation/trees.h"
#include "query/law.h"
#include "query/reader.h"
#include "query/tail.h"
#include "render/approximate.h"

enum { DEFAULT_ORDER = 6 };

static bool parse_at(Parser *parser, Query *query) {
    return parse_modifiers(parser, query) &&
           (query->at || parser_expected(parser, "'at' and a number of iterations"));
}

static bool parse_tail(Parser *parser, Query *query, Node **order) {
    parser->in_query = true;
    const Node *event = query->expression = parse_condition(parser);
    if (!event)
        return false;
    if (event->kind != NODE_COMPARE || (*event->name != '<' && *event->name != '>'))
        return fail(parser->error, event->span, "a tail is X >= a or X <= a");
    return parse_at(parser, query) &&
           (!parser_accept(parser, "order") || (*order = parse_sum(parser))) &&
           parse_modifiers(parser, query) && parser_expect_end(parser);
}

/* Its value at n, since it may hold n and moments. */
static Node *read_threshold(AnswerDraft *draft, const Node *node, const fmpz *n) {
    g_autoptr(Formula) f = call_formula(draft, node);
    g_auto(Scalar) value = SCALAR(0);
    if (f && formula_value(&value, f, n, &draft->provisos))
        return scalar_tree(&value);
    error_locate(draft->provisos.error, node->span);
    return NULL;
}

static void report_method(Result *result, const char *method, bool exact) {
    result_set(result, "method", datum_phrase("%s", method));
    result_set(result, "exact", datum_truth(exact));
}

/* False, which is no error, unless the probability itself has a closed form. */
static bool report_probability(Result *result, Engine *engine, const Node *label, const Node *event,
                               const fmpz *n) {
    g_autoptr(Error) ignored = NULL;
    g_auto(AnswerDraft) draft = draft_open(engine, &ignored);
    g_autoptr(Node) query = bracket_around("P", event);
    g_autoptr(Formula) f = read_formula(&draft, query);
    g_autoptr(Answer) answer = f ? answer_at(&draft, label, f, n) : NULL;
    if (!answer)
        return false;
    result_answer(result, answer);
    result_detail(result, "This is the exact probability.");
    report_method(result, "exact", true);
    return true;
}

static void report_reason(Result *result, const TailBound *bound, const Tail *tail) {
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
    report_method(result, METHODS[bound->kind], false);
    result_set(result, "order", datum_integer(bound->order));
}

static bool report_bound(Call *call, AnswerDraft *draft, const Node *label, const Tail *tail) {
    g_auto(TailBound) bound = {0};
    g_autoptr(Answer) answer = NULL;
    if (!tail_bound(&bound, draft, tail) ||
        !(answer = answer_at(draft, label, bound.formula, tail->n))) {
        g_autoptr(Node) mean = bracket_around("E", tail->x);
        return blame_query(call->error, mean);
    }
    answer->relation = "<=";
    result_answer(call->result, answer);
    result_set(call->result, "relation", datum_phrase("%s", answer->relation));
    report_reason(call->result, &bound, tail);
    return true;
}

bool run_tail(Call *call) {
    g_auto(Query) query = {0};
    g_autoptr(Node) order = NULL;
    Engine *engine = parse_tail(call->parser, &query, &order) ? call_engine_at(call, &query) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    const Node *event = query.expression;
    /* In `3 <= x` the sides have changed places. */
    bool turned = is_random(&draft, event->children[1]) && !is_random(&draft, event->children[0]);
    g_auto(Integer) n = 0;
    Tail tail = {event->children[turned], NULL, (*event->name == '>') != turned, &n, DEFAULT_ORDER};
    g_autoptr(Node) threshold = NULL, label = bracket_around("P", event);
    if (!read_natural(&n, &draft, query.at, "n") ||
        (order && !read_bounded(&tail.order, &draft, order, "the order", 1, LIMIT_ORDER)) ||
        !(tail.threshold = threshold = read_threshold(&draft, event->children[!turned], &n)))
        return false;
    Node *sides[] = {node_ref(tail.x), node_ref(threshold)};
    g_autoptr(Node) settled = node_of(NODE_COMPARE, event->name, sides[turned], sides[!turned]);
    return report_probability(call->result, engine, label, settled, &n) ||
           report_bound(call, &draft, label, &tail);
}

static bool read_level(Scalar *level, AnswerDraft *draft, const Node *node) {
    if (!read_constant(level, draft, node, "the level"))
        return false;
    return (scalar_is_rational(level) && fmpq_sgn(&level->rational) > 0 &&
            fmpq_cmp_ui(&level->rational, 1) < 0) ||
           fail(draft->provisos.error, node->span,
                "the level must be a fraction between 0 and 1, such as 0.95");
}

static bool report_exact_quantile(Result *result, AnswerDraft *draft, const Node *label,
                                  const Scalar *value) {
    g_autoptr(Answer) answer = answer_value(draft, label, value);
    result_answer(result, answer);
    report_method(result, "exact", true);
    return true;
}

/* The smaller tail is the one that a double holds well. */
static double normal_quantile(const Scalar *level) {
    g_auto(Scalar) rest = SCALAR(1);
    scalar_sub(&rest, &rest, level);
    double below = fmpq_get_d(&level->rational), above = fmpq_get_d(&rest.rational);
    return below < above ? gsl_cdf_ugaussian_Pinv(below) : gsl_cdf_ugaussian_Qinv(above);
}

static bool report_approximate_quantile(Call *call, AnswerDraft *draft, const Node *label,
                                        const Scalar *level, const fmpz *n) {
    Profile profile;
    double quantile;
    g_autoptr(Node) highest = bracket_around("Kurt", label->children[0]);
    if (!profile_at(&profile, draft, label->children[0], n))
        return blame_query(call->error, highest);
    if (!cornish_fisher(&quantile, &profile, normal_quantile(level))) {
        fail(call->error, label->span,
             "the Cornish-Fisher expansion breaks down at this level: the distribution is too far "
             "from a normal one");
        return error_hint(call->error, "'tail' gives a bound, and 'plot X at N' shows the shape");
    }
    Result *result = call->result;
    g_autofree char *value = approximate_text(quantile, profile.deviation / 100);
    result_say(result, "%N is about %s", label, value);
    result_detail(result, "an approximation by Cornish-Fisher, from four exact cumulants");
    result_set(result, "query", datum_phrase("%N", label));
    result_set(result, "approximation", datum_real(quantile));
    report_method(result, "Cornish-Fisher", false);
    g_autoptr(Answer) conditions = answer_new(draft, label);
    result_conditions(result, conditions);
    return true;
}

static bool parse_quantile(Parser *parser, Query *query) {
    parser->in_query = true;
    g_autoptr(Node) x = parse_sum(parser);
    if (!x)
        return false;
    parser_accept(parser, ",");
    if (parser_at_end(parser) || parser_sees(parser, "at") || parser_sees(parser, "with")) {
        parser_expected(parser, "a level, such as 0.95");
        return false;
    }
    Node *level = parse_sum(parser);
    if (!level)
        return false;
    query->expression =
        node_at(bracket_new("Quantile", node_ref(x), level, NULL), span_join(x->span, level->span));
    return parse_at(parser, query) && parser_expect_end(parser);
}

bool run_quantile(Call *call) {
    g_auto(Query) query = {0};
    Engine *engine = parse_quantile(call->parser, &query) ? call_engine_at(call, &query) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    const Node *label = query.expression;
    g_auto(Scalar) level = SCALAR(0);
    g_auto(Integer) n = 0;
    if (!read_level(&level, &draft, label->children[1]) || !read_natural(&n, &draft, query.at, "n"))
        return false;
    g_autoptr(GPtrArray) law = finite_law(&draft, label->children[0], &n);
    if (!law)
        return report_approximate_quantile(call, &draft, label, &level, &n);
    const Outcome *outcome = law_quantile(law, &level, &n, &draft);
    return outcome ? report_exact_quantile(call->result, &draft, label, &outcome->value)
                   : error_locate(call->error, label->span);
}
