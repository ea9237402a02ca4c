#include "query/spread.h"

#include <gsl/gsl_cdf.h>

#include "base/each.h"
#include "base/limits.h"
#include "formula/value.h"
#include "moments/backward.h"
#include "notation/trees.h"
#include "query/ask.h"
#include "query/law.h"
#include "query/operators.h"
#include "query/reader.h"

enum { DEFAULT_ORDER = 6 };

static bool has_free_variable(const Program *program, const Node *node) {
    if (node->kind == NODE_BRACKET)
        return false;
    for (int i = 0; i < node->count; i++)
        if (has_free_variable(program, node->children[i]))
            return true;
    return node->kind == NODE_NAME && !node_is_name(node, "n") &&
           program_variable(program, node->name);
}

bool is_random(const Program *program, const Node *question) {
    g_autoptr(GPtrArray) brackets = g_ptr_array_new();
    node_collect(question, NODE_BRACKET, brackets);
    return !brackets->len && has_free_variable(program, question);
}

static Node *averaged(const Program *program, const Node *node, bool bare) {
    if (!is_operator(node) || !node->count) {
        bool is_test = node->kind >= NODE_COMPARE && node->kind <= NODE_NOT;
        return bare && is_random(program, node) ? bracket_around(is_test ? "P" : "E", node)
                                                : node_ref(node);
    }
    Node *copy = node_at(node_new(NODE_CALL, node->name), node->span);
    for (int i = 0; i < node->count; i++)
        node_append(copy,
                    i ? node_ref(node->children[i]) : averaged(program, node->children[0], true));
    return copy;
}

void query_average(Query *query, const Program *program, bool bare) {
    g_autoptr(Node) asked = query->expression;
    query->expression = averaged(program, asked, bare);
}

void tail_answer_clear(TailAnswer *answer) {
    answer_free(answer->answer);
    tail_bound_clear(&answer->bound);
}

void quantile_answer_clear(QuantileAnswer *answer) {
    answer_free(answer->answer);
}

/* Its value at that time, since it may hold n and moments. */
static Node *read_threshold(AnswerDraft *draft, const Node *node, const Instant *instant) {
    g_autoptr(Formula) f = instant_formula(instant, draft, node);
    g_auto(Scalar) value = SCALAR(0);
    if (f && formula_value(&value, f, &instant->n, &draft->provisos))
        return scalar_tree(&value);
    explain_refusal(draft, node);
    return NULL;
}

/* P[event], under another label. */
static Answer *ask_probability(Workspace *workspace, const Query *query, const Node *event,
                               const Node *label, Error **error) {
    g_autoptr(Node) expression = epoch_around(query->epoch, bracket_around("P", event));
    Answer *answer =
        ask(workspace, &(Query){expression, query->with, query->at, EPOCH_NONE}, NULL, error);
    if (answer) {
        node_unref(answer->label);
        answer->label = node_ref(label);
    }
    return answer;
}

static bool find_bound(TailAnswer *r, AnswerDraft *draft, const Node *label, const Tail *tail) {
    if (tail_bound(&r->bound, draft, tail) &&
        (r->answer = answer_at(draft, label, r->bound.formula, &tail->instant->n))) {
        r->answer->relation = "<=";
        return true;
    }
    g_autoptr(Node) mean = epoch_around(tail->instant->epoch, bracket_around("E", tail->x));
    return explain_refusal(draft, mean);
}

/* Scripts of the first release get such a probability itself, even with an order. */
static bool has_closed_form(const AnswerDraft *asked, const Node *event) {
    g_auto(AnswerDraft) draft = draft_open(asked->engine, NULL);
    g_auto(Poly) indicator = POLY_ZERO;
    Attempt attempt = draft_attempt(&draft);
    g_autoptr(Formula) f = asked->when <= WHEN_UNTIL && read_condition(&indicator, &draft, event)
                               ? closed_form_of(&attempt, &indicator)
                               : NULL;
    return f;
}

bool ask_tail(TailAnswer *r, Workspace *workspace, const Query *query, const Node *order,
              Error **error) {
    Engine *engine = workspace_engine(workspace, query->with, error);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, error);
    const Node *event = query->expression;
    /* In `3 <= x` the sides have changed places. */
    bool turned = has_free_variable(draft.program, event->children[1]) &&
                  !has_free_variable(draft.program, event->children[0]);
    g_auto(Instant) instant = {0};
    Tail tail = r->tail =
        (Tail){event->children[turned], NULL, (*event->name == '>') != turned, NULL, DEFAULT_ORDER};
    g_autoptr(Node) threshold = NULL,
                    label = epoch_around(query->epoch, bracket_around("P", event));
    tail.instant = &instant;
    if (!instant_read(&instant, &draft, query, event) ||
        (order && !read_bounded(&tail.order, &draft, order, "the order", 1, LIMIT_ORDER)) ||
        !(tail.threshold = threshold = read_threshold(&draft, event->children[!turned], &instant)))
        return false;
    Node *sides[] = {node_ref(tail.x), node_ref(threshold)};
    g_autoptr(Node) settled =
        node_at(node_of(NODE_COMPARE, event->name, sides[turned], sides[!turned]), event->span);
    g_autoptr(Error) refusal = NULL;
    if ((!order || has_closed_form(&draft, settled)) &&
        (r->answer = ask_probability(workspace, query, settled, label, &refusal)))
        return true;
    if (refusal && refusal->cause == CAUSE_INVALID)
        return error_pass(error, &refusal);
    return find_bound(r, &draft, label, &tail);
}

static bool read_level(Scalar *level, AnswerDraft *draft, const Node *node) {
    if (!read_constant(level, draft, node, "the level"))
        return false;
    return (scalar_is_rational(level) && fmpq_sgn(&level->rational) > 0 &&
            fmpq_cmp_ui(&level->rational, 1) < 0) ||
           fail(draft->provisos.error, node->span,
                "the level must be a fraction between 0 and 1, such as 0.95");
}

/* The smaller tail is the one that a double holds well. */
static double normal_quantile(const Scalar *level) {
    g_auto(Scalar) rest = SCALAR(1);
    scalar_sub(&rest, &rest, level);
    double below = fmpq_get_d(&level->rational), above = fmpq_get_d(&rest.rational);
    return below < above ? gsl_cdf_ugaussian_Pinv(below) : gsl_cdf_ugaussian_Qinv(above);
}

static bool approximate_quantile(QuantileAnswer *r, AnswerDraft *draft, const Node *x,
                                 const Scalar *level, const Instant *instant) {
    Profile profile;
    g_autoptr(Node) highest = epoch_around(instant->epoch, bracket_around("Kurt", x));
    if (!profile_at(&profile, draft, x, instant))
        return explain_refusal(draft, highest);
    r->deviation = profile.deviation;
    if (cornish_fisher(&r->approximation, &profile, normal_quantile(level)))
        return true;
    fail(draft->provisos.error, NO_SPAN,
         "the Cornish-Fisher expansion breaks down at this level: the distribution is too far "
         "from a normal one");
    return error_hint(draft->provisos.error,
                      "'tail' gives a bound, and 'plot X at N' shows the shape");
}

bool ask_quantile(QuantileAnswer *r, Workspace *workspace, const Query *query, Error **error) {
    Engine *engine = workspace_engine(workspace, query->with, error);
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, error);
    const Node *x = query->expression->children[0];
    g_autoptr(Node) label = epoch_around(query->epoch, node_ref(query->expression));
    g_auto(Scalar) level = SCALAR(0);
    g_auto(Instant) instant = {0};
    g_autoptr(Law) law = NULL;
    if (!read_level(&level, &draft, query->expression->children[1]) ||
        !instant_read(&instant, &draft, query, x) || !law_find(&law, &draft, x, &instant, &level))
        return false;
    const Outcome *outcome = law ? law_quantile(law, &level, &instant.n, &draft) : NULL;
    if (outcome)
        r->answer = answer_value(&draft, label, &outcome->value);
    else if (!law && approximate_quantile(r, &draft, x, &level, &instant))
        r->answer = answer_new(&draft, label);
    return r->answer || error_locate(error, label->span);
}
