/* `check` */
#include <string.h>

#include "commands/commands.h"
#include "commands/questions.h"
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

static void report_difference(Result *result, const Answer *difference) {
    Phrase *line = result_add(result, BLOCK_ANSWER, "false")->phrase;
    if (difference)
        phrase_append(line, ": the sides differ by %N", difference->formula);
    if (difference && difference->initial->len)
        phrase_append(line, "    for n >= %u", difference->initial->len);
}

static void report_refutation(Result *result, const Verdict *verdict, const Answer *difference,
                              const fmpz *at) {
    if (verdict->holds_from >= 0) {
        result_say(result, "false, but only at the first values: it holds for n >= %d",
                   verdict->holds_from);
        result_set(result, "holds_from", datum_integer(verdict->holds_from));
    } else {
        report_difference(result, difference);
    }
    Phrase *line = result_detail(result, at ? "" : "first at n = %d: ", verdict->n)->phrase;
    phrase_append(line, "the left side is %S, the right side is %S", &verdict->left,
                  &verdict->right);
    Datum *example = datum_record();
    if (!at || fmpz_fits_si(at))
        datum_set(example, "n", datum_integer(at ? fmpz_get_si(at) : verdict->n));
    datum_set(example, "left", datum_phrase("%S", &verdict->left));
    datum_set(example, "right", datum_phrase("%S", &verdict->right));
    result_set(result, "counterexample", example);
    if (difference)
        result_set(result, "difference", datum_phrase("%N", difference->formula));
    if (verdict->shift) {
        result_detail(result, "it is off by an index shift: put n %s %d for n on the right side",
                      verdict->shift < 0 ? "-" : "+", ABS(verdict->shift));
        result_set(result, "shift", datum_integer(verdict->shift));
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
    result_set(call->result, "holds", datum_truth(verdict.holds == TRUTH_YES));
    if (verdict.holds == TRUTH_NO) {
        g_autoptr(Answer) difference = difference_of(draft, left, right);
        report_refutation(call->result, &verdict, difference, at);
        call->reply->refuted = true;
        return true;
    }
    int first = MAX(from, MAX(left->start, right->start));
    bool total = formula_is_total(left) && formula_is_total(right);
    if (at)
        result_say(call->result, "true");
    else
        result_say(call->result, "true for all n >= %d%s", first,
                   total ? "" : " at which both sides are defined");
    /* A moment has its values even where an assumed equation breaks its closed form. */
    g_autoptr(Conditions) needed = conditions_new();
    Provisos trial = {draft->provisos.field, draft->provisos.facts, needed, NULL};
    conditions_extend(needed, draft->provisos.where);
    formula_require_closed_forms(right, &trial);
    if (provisos_is_possible(&trial))
        conditions_extend(draft->provisos.where, needed);
    g_autoptr(Answer) conditions = answer_new(draft, NULL);
    result_conditions(call->result, conditions);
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
