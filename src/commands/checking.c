/* `check` */
#include <string.h>

#include "commands/command.h"
#include "formula/claim.h"
#include "formula/simplify.h"
#include "formula/value.h"
#include "notation/print.h"
#include "query/reader.h"

enum { LARGEST_START = 100000 };

typedef struct {
    Query query; /* its expression is the left side */
    Node *right, *from;
} Claim;

static void claim_clear(Claim *claim) {
    query_clear(&claim->query);
    node_unref(claim->right);
    node_unref(claim->from);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Claim, claim_clear)

static bool parse_claim(Parser *parser, Claim *claim) {
    if (!parse_query(parser, &claim->query) ||
        !(parser_accept(parser, "=") || parser_expect(parser, "==")) ||
        !(claim->right = parse_question(parser)) || !parse_modifiers(parser, &claim->query))
        return false;
    if (parser_accept(parser, "for") &&
        !(parser_expect(parser, "n") && parser_expect(parser, ">=") &&
          (claim->from = parse_sum(parser))))
        return false;
    return parse_modifiers(parser, &claim->query) && parser_expect_end(parser);
}

/* With `at`, a side is its one value. */
static Formula *read_side(AnswerDraft *draft, const Node *side, const fmpz *at) {
    g_autoptr(Formula) f = call_formula(draft, side);
    g_auto(Scalar) value = SCALAR(0);
    if (!f || !at)
        return f && formula_require_divisors(f, &draft->provisos) ? g_steal_pointer(&f) : NULL;
    return formula_value(&value, f, at, &draft->provisos) ? formula_constant(&value) : NULL;
}

static json_t *json_of_scalar(const Scalar *value) {
    g_autoptr(Node) tree = scalar_tree(value);
    g_autofree char *text = node_text(tree);
    return json_string(text);
}

static char *math_of_scalar(const Report *report, const Scalar *value) {
    g_autoptr(Node) tree = scalar_tree(value);
    return report_math(report, tree);
}

static void report_difference(Report *report, const Answer *difference) {
    if (!difference) {
        report_line(report, "false");
        return;
    }
    g_autofree char *text = report_math(report, difference->formula);
    g_autofree char *range = g_strdup_printf("    for n >= %u", difference->initial->len);
    report_wrapped(report, 4, "false: the sides differ by %s%s", text,
                   difference->initial->len ? range : "");
}

static void report_refutation(Report *report, const Verdict *verdict, const Answer *difference,
                              const fmpz *at) {
    if (verdict->holds_from >= 0) {
        report_wrapped(report, 4, "false, but only at the first values: it holds for n >= %d",
                       verdict->holds_from);
        report_set(report, "holds_from", json_integer(verdict->holds_from));
    } else {
        report_difference(report, difference);
    }
    g_autofree char *left = math_of_scalar(report, &verdict->left);
    g_autofree char *right = math_of_scalar(report, &verdict->right);
    g_autofree char *place = at ? g_strdup("") : g_strdup_printf("first at n = %d: ", verdict->n);
    report_wrapped(report, 4, "  %sthe left side is %s, the right side is %s", place, left, right);
    json_t *example = json_object();
    if (!at || fmpz_fits_si(at))
        json_object_set_new(example, "n", json_integer(at ? fmpz_get_si(at) : verdict->n));
    json_object_set_new(example, "left", json_of_scalar(&verdict->left));
    json_object_set_new(example, "right", json_of_scalar(&verdict->right));
    report_set(report, "counterexample", example);
    if (difference) {
        g_autofree char *text = node_text(difference->formula);
        report_set(report, "difference", json_string(text));
    }
    if (verdict->shift) {
        report_wrapped(report, 4,
                       "  it is off by an index shift: put n %c %d for n on the right side",
                       verdict->shift < 0 ? '-' : '+', ABS(verdict->shift));
        report_set(report, "shift", json_integer(verdict->shift));
    }
}

static Answer *difference_of(const AnswerDraft *draft, const Formula *left, const Formula *right) {
    g_auto(AnswerDraft) quiet = draft_open(draft->engine, NULL);
    g_autoptr(Formula) difference = formula_sub(formula_ref(left), formula_ref(right));
    return answer_formula(&quiet, NULL, difference);
}

static bool judge(Call *call, AnswerDraft *draft, const Formula *left, const Formula *right,
                  int from, const fmpz *at) {
    g_auto(Verdict) verdict = {.left = SCALAR(0), .right = SCALAR(0)};
    if (!claim_decide(&verdict, left, right, from, &draft->provisos))
        return false;
    if (verdict.holds == TRUTH_UNKNOWN)
        return fail(call->error, NO_SPAN,
                    "undecided: no proof was found, and no counterexample below n = %d",
                    verdict.searched);
    report_set(call->report, "holds", json_boolean(verdict.holds == TRUTH_YES));
    if (verdict.holds == TRUTH_NO) {
        g_autoptr(Answer) difference = difference_of(draft, left, right);
        report_refutation(call->report, &verdict, difference, at);
        call->reply->refuted = true;
        return true;
    }
    int first = MAX(from, MAX(left->start, right->start));
    bool total = formula_is_total(left) && formula_is_total(right);
    if (at)
        report_line(call->report, "true");
    else
        report_wrapped(call->report, 4, "true for all n >= %d%s", first,
                       total ? "" : " at which both sides are defined");
    /* A moment has its values even where an assumed equation breaks its closed form. */
    g_autoptr(Conditions) needed = conditions_new();
    Provisos trial = {draft->provisos.field, draft->provisos.facts, needed, NULL};
    conditions_extend(needed, draft->provisos.where);
    formula_require_closed_forms(right, &trial);
    if (provisos_is_possible(&trial))
        conditions_extend(draft->provisos.where, needed);
    g_autoptr(Answer) conditions = answer_new(draft, NULL);
    report_conditions(call->report, conditions);
    return true;
}

bool run_check(Call *call) {
    g_auto(Claim) claim = {0};
    Engine *engine = parse_claim(call->parser, &claim) ? call_engine(call, claim.query.with) : NULL;
    if (!engine)
        return false;
    g_auto(AnswerDraft) draft = draft_open(engine, call->error);
    g_auto(Integer) n = 0;
    const fmpz *at = claim.query.at ? &n : NULL;
    int from = 0;
    if ((claim.from && !read_bounded(&from, &draft, claim.from, "the first n", 0, LARGEST_START)) ||
        (at && !read_natural(&n, &draft, claim.query.at, "the number of iterations")))
        return false;
    g_autoptr(Formula) left = read_side(&draft, claim.query.expression, at);
    g_autoptr(Formula) right = left ? read_side(&draft, claim.right, at) : NULL;
    return right && judge(call, &draft, left, right, from, at);
}
