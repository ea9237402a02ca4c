#include "query/tail.h"

#include "model/polarity.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "syntax/query.h"

typedef struct {
    AnswerDraft *draft;
    const Tail *tail;
    TailBound *best;
    Ball least;
    bool symbolic; /* a bound depends on a constant, so the least is not known */
} Contest;

void tail_bound_clear(TailBound *bound) {
    g_clear_pointer(&bound->expression, node_unref);
    g_clear_pointer(&bound->formula, formula_unref);
}

/* These take over their operands. */
static Node *raised(Node *base, int exponent) {
    return exponent == 1 ? base : node_of(NODE_POWER, NULL, base, node_integer(exponent));
}

static Node *quotient(Node *top, Node *bottom) {
    return node_of(NODE_PRODUCT, NULL, top, node_of(NODE_RECIPROCAL, NULL, bottom, NULL));
}

static Node *statistic(const char *name, const Tail *tail, Node *order) {
    return node_at(bracket_new(name, node_ref(tail->x), order, NULL), tail->x->span);
}

static Node *distance_from_mean(const Tail *tail) {
    return node_of(NODE_SUM, NULL, node_ref(tail->threshold),
                   node_of(NODE_NEGATE, NULL, statistic("E", tail, NULL), NULL));
}

/* Keeps the bound if it is the least so far, and takes over the expression. False if it has no
 * value. */
static bool enter(Contest *contest, BoundKind kind, int order, Node *expression) {
    g_autoptr(Error) ignored = NULL;
    AnswerDraft attempt = *contest->draft;
    attempt.provisos.error = &ignored;
    g_auto(TailBound) bound = {kind, order, expression,
                               instant_formula(contest->tail->instant, &attempt, expression)};
    g_auto(Ball) value = ball_zero();
    if (!bound.formula)
        return false;
    if (!formula_ball(&value, bound.formula, &contest->tail->instant->n, &attempt)) {
        contest->symbolic |= !formula_require_numbers(bound.formula, contest->draft);
        return false;
    }
    if (!contest->best->formula || arb_lt(acb_realref(&value), acb_realref(&contest->least))) {
        TailBound beaten = *contest->best;
        *contest->best = bound;
        bound = beaten;
        acb_swap(&value, &contest->least);
    }
    return true;
}

/* Its one sign, or SIGN_ANY if that is not certain. */
static bool sign_at(Signs *signs, AnswerDraft *draft, const Node *expression,
                    const Instant *instant) {
    g_autoptr(Formula) f = instant_formula(instant, draft, expression);
    g_auto(Ball) ball = ball_zero();
    if (!f || !formula_ball(&ball, f, &instant->n, draft))
        return false;
    arb_srcptr value = acb_realref(&ball);
    *signs = arb_is_positive(value)   ? SIGN_POSITIVE
             : arb_is_negative(value) ? SIGN_NEGATIVE
                                      : SIGN_ANY;
    return true;
}

/* An even power is not negative, though its terms may be once it is multiplied out. */
static Signs proven_signs(const AnswerDraft *draft, const Tail *tail) {
    const Node *x = tail->x, *exponent = x->kind == NODE_POWER ? x->children[1] : NULL;
    if (exponent && exponent->kind == NODE_NUMBER && fmpz_is_one(fmpq_denref(&exponent->number)) &&
        fmpz_is_even(fmpq_numref(&exponent->number)))
        return SIGN_NOT_NEGATIVE;
    g_auto(Poly) p = POLY_ZERO;
    if (!read_poly(&p, draft, x))
        return SIGN_ANY;
    if (draft->when == WHEN_END)
        return program_final_signs(draft->program, &p);
    return program_signs(draft->program, &p,
                         tail->instant->numbered && fmpz_is_zero(&tail->instant->n));
}

static void enter_markov(Contest *contest) {
    const Tail *tail = contest->tail;
    for (int k = 1; k <= tail->order; k++) {
        Node *moment = bracket_new("E", raised(node_ref(tail->x), k), NULL, NULL);
        if (!enter(contest, BOUND_MARKOV, k,
                   quotient(moment, raised(node_ref(tail->threshold), k))))
            return;
    }
}

static void enter_central(Contest *contest) {
    const Tail *tail = contest->tail;
    if (tail->order < 2)
        return;
    Node *total =
        node_of(NODE_SUM, NULL, statistic("Var", tail, NULL), raised(distance_from_mean(tail), 2));
    bool exists = enter(contest, BOUND_CANTELLI, 2, quotient(statistic("Var", tail, NULL), total));
    for (int k = 4; exists && k <= tail->order; k += 2)
        exists = enter(contest, BOUND_CENTRAL, k,
                       quotient(statistic("Central", tail, node_integer(k)),
                                raised(distance_from_mean(tail), k)));
}

bool tail_bound(TailBound *best, AnswerDraft *draft, const Tail *tail) {
    Signs outward = tail->upper ? SIGN_POSITIVE : SIGN_NEGATIVE, beyond_mean, beyond_zero;
    g_autoptr(Node) distance = distance_from_mean(tail);
    if (!sign_at(&beyond_mean, draft, distance, tail->instant) ||
        !sign_at(&beyond_zero, draft, tail->threshold, tail->instant))
        return false;
    Contest contest = {draft, tail, best, .least = ball_zero()};
    enter(&contest, BOUND_TRIVIAL, 0, node_integer(1));
    /* Short of the mean, no moment gives a bound below 1. */
    if (beyond_mean == outward) {
        Signs signs = beyond_zero == outward ? proven_signs(draft, tail) : SIGN_ANY;
        if (!(signs & outward))
            enter(&contest, BOUND_SIGN, 0, node_integer(0));
        else if (!(signs & signs_negated(outward)))
            enter_markov(&contest);
        if (signs & outward)
            enter_central(&contest);
    }
    acb_clear(&contest.least);
    return !contest.symbolic;
}
