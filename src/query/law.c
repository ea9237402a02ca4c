#include "query/law.h"

#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "chain/law.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "model/ranges.h"
#include "model/values.h"
#include "notation/trees.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "query/rewritten.h"
#include "query/sized.h"

/* Past this n, closed forms are tried before the states are followed step by step. */
enum { FAR_ITERATION = 1000 };

static void outcome_free(void *data) {
    Outcome *outcome = data;
    scalar_clear(&outcome->value);
    node_unref(outcome->event);
    formula_unref(outcome->probability);
    g_free(outcome);
}

static Law *law_new(void) {
    Law *law = g_new0(Law, 1);
    law->outcomes = g_ptr_array_new_with_free_func(outcome_free);
    return law;
}

void law_free(Law *law) {
    if (!law)
        return;
    g_ptr_array_unref(law->outcomes);
    formula_unref(law->rest);
    g_free(law);
}

/* With no probability yet. */
static Outcome *add_outcome(Law *law, const Node *x, const Scalar *value) {
    Node *equal = node_at(node_of(NODE_COMPARE, "==", node_ref(x), scalar_tree(value)), x->span);
    Outcome *outcome = g_new(Outcome, 1);
    *outcome =
        (Outcome){scalar_copy(value), node_at(bracket_new("P", equal, NULL, NULL), x->span), NULL};
    g_ptr_array_add(law->outcomes, outcome);
    return outcome;
}

typedef struct {
    AnswerDraft draft; /* with errors and conditions of its own */
    const Node *x;
    const Poly *poly;
    const Instant *instant;
    const Scalar *share;
} LawSearch;

static bool vanishes_at(const Formula *f, const fmpz *n, const AnswerDraft *draft) {
    g_auto(Scalar) value = SCALAR(0);
    return formula_fits(f, n) && formula_value(&value, f, n, &draft->provisos) &&
           scalar_is_zero(&value);
}

/* The probability of each value in the range of X, by the ladder. */
static Law *law_by_range(LawSearch *search) {
    AnswerDraft *draft = &search->draft;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(search->poly, ATOM_VARIABLE, variables);
    g_autoptr(GHashTable) ranges = program_ranges_for(draft->program, variables);
    g_autoptr(Range) values = poly_values(search->poly, &(Valuation){ranges, .most = LIMIT_VALUES});
    if (!values || (draft->when == WHEN_END && draft->program->tree->after->len))
        return NULL;
    g_autoptr(Law) law = law_new();
    for (guint i = 0; i < values->len; i++) {
        Outcome *outcome = add_outcome(law, search->x, scalar_at(values, i));
        if (!(outcome->probability = instant_formula(search->instant, draft, outcome->event)))
            return NULL;
        if (vanishes_at(outcome->probability, &search->instant->n, draft))
            g_ptr_array_remove_index(law->outcomes, law->outcomes->len - 1);
    }
    return g_steal_pointer(&law);
}

static Formula *share_of(const Scalar *weight, const ChainLaw *weights) {
    g_auto(Scalar) share = SCALAR(0);
    scalar_div(&share, weight, &weights->total);
    return formula_constant(&share);
}

static Law *law_by_chain(LawSearch *search) {
    const Instant *instant = search->instant;
    AnswerDraft *draft = &search->draft;
    if (!fmpz_fits_si(&instant->n) || draft->program->tree->sized)
        return NULL;
    When when = instant->epoch == EPOCH_LIMIT && draft->when != WHEN_END ? WHEN_LIMIT
                : draft->when == WHEN_END                                ? WHEN_END
                                                                         : WHEN_UNTIL;
    Attempt attempt = draft_attempt(draft);
    g_autoptr(ChainLaw) weights =
        chain_law(&attempt, &(ChainLawQuestion){search->poly, NULL, when, fmpz_get_si(&instant->n),
                                                search->share});
    if (weights && scalar_is_zero(&weights->total)) {
        fail(draft->provisos.error, NO_SPAN, "no run %s",
             !draft->program->evidence ? "ends" : "gets there with all its observations true");
        error_mark(draft->provisos.error, CAUSE_INVALID);
        return NULL;
    }
    if (!weights || !weights->values->len)
        return NULL;
    if (when == WHEN_END && draft->program->tree->main && !scalar_is_one(&weights->total))
        phrases_add(
            draft->notes, "this is given that the program ends%s, which has the probability %S",
            draft->program->evidence ? " with all its observations true" : "", &weights->total);
    provisos_require_divisor(&draft->provisos, &weights->total);
    Law *law = law_new();
    for (guint i = 0; i < weights->values->len; i++)
        add_outcome(law, search->x, scalar_at(weights->values, i))->probability =
            share_of(scalar_at(weights->weights, i), weights);
    law->rest = scalar_is_zero(&weights->rest) ? NULL : share_of(&weights->rest, weights);
    return law;
}

bool law_find(Law **law, AnswerDraft *draft, const Node *x, const Instant *instant,
              const Scalar *share) {
    g_auto(Poly) poly = POLY_ZERO;
    AnswerDraft quiet = *draft;
    if (instant->numbered)
        quiet.engine = draft->program->tree->sized
                           ? engine_of_size(draft->engine, &instant->n, draft->provisos.error)
                           : engine_past_starts(draft->engine, x, &instant->n);
    if (!quiet.engine)
        return false;
    quiet.program = engine_program(quiet.engine);
    quiet.provisos.error = NULL;
    if (!read_poly(&poly, &quiet, x))
        return true;
    bool far = fmpz_cmp_si(&instant->n, FAR_ITERATION) > 0;
    for (int turn = 0; turn < 2 && !*law; turn++) {
        LawSearch search = {quiet, x, &poly, instant, share};
        g_autoptr(Error) error = NULL;
        g_autoptr(Conditions) where = search.draft.provisos.where = conditions_new();
        search.draft.provisos.error = &error;
        Law *(*method)(LawSearch *) = turn == far ? law_by_chain : law_by_range;
        if ((*law = method(&search)))
            conditions_extend(draft->provisos.where, where);
        else if (error && (error->cause == CAUSE_INVALID ||
                           (instant->epoch == EPOCH_LIMIT && method == law_by_range)))
            return error_pass(draft->provisos.error, &error);
    }
    return true;
}

const Outcome *law_quantile(const Law *law, const Scalar *level, const fmpz *n,
                            const AnswerDraft *draft) {
    g_autoptr(Formula) surplus = formula_scaled(formula_constant(level), &SCALAR(-1));
    g_auto(Ball) ball = ball_zero();
    g_auto(Scalar) sum = SCALAR(0);
    FOR_EACH (const Outcome, outcome, law->outcomes) {
        if (outcome_index == law->outcomes->len - 1)
            return outcome;
        surplus = formula_add(surplus, formula_ref(outcome->probability));
        /* A long sum of numbers is not added up anew for each of them. */
        if (formula_get_constant(&sum, outcome->probability) &&
            formula_get_constant(&sum, surplus)) {
            formula_unref(surplus);
            surplus = formula_constant(&sum);
        }
        if (!formula_ball(&ball, surplus, n, draft))
            return NULL;
        if (arb_is_nonnegative(acb_realref(&ball)))
            return outcome;
        if (!arb_is_negative(acb_realref(&ball)))
            break;
    }
    fail(draft->provisos.error, NO_SPAN, "the level is too close to a step to tell on which side");
    return NULL;
}

static bool statistic_at(double *r, AnswerDraft *draft, const char *name, const Node *x,
                         const Instant *instant) {
    g_autoptr(Node) bracket = node_at(bracket_new(name, node_ref(x), NULL, NULL), x->span);
    g_autoptr(Formula) f = instant_formula(instant, draft, bracket);
    return f && (formula_double(r, f, &instant->n, draft) ||
                 error_locate(draft->provisos.error, x->span));
}

bool profile_at(Profile *profile, AnswerDraft *draft, const Node *x, const Instant *instant) {
    *profile = (Profile){0};
    double kurtosis = 3;
    bool ok =
        statistic_at(&profile->mean, draft, "E", x, instant) &&
        statistic_at(&profile->deviation, draft, "Std", x, instant) &&
        (profile->deviation == 0 || (statistic_at(&profile->skewness, draft, "Skew", x, instant) &&
                                     statistic_at(&kurtosis, draft, "Kurt", x, instant)));
    profile->excess = kurtosis - 3;
    return ok;
}

double gram_charlier(const Profile *profile, double x) {
    double z = (x - profile->mean) / profile->deviation, square = z * z;
    double correction = profile->skewness / 6 * z * (square - 3) +
                        profile->excess / 24 * (square * (square - 6) + 3);
    return exp(-square / 2) / sqrt(2 * G_PI) / profile->deviation * (1 + correction);
}

bool cornish_fisher(double *quantile, const Profile *profile, double z) {
    double s = profile->skewness, k = profile->excess;
    /* The expansion is the cubic -b + a*z + b*z^2 + c*z^3. */
    double a = 1 - k / 8 + 5 * s * s / 36, b = s / 6, c = k / 24 - s * s / 18;
    *quantile = profile->mean + profile->deviation * (-b + z * (a + z * (b + z * c)));
    double flattest = c > 0 ? CLAMP(-b / (3 * c), fmin(0, z), fmax(0, z)) : z;
    return a > 0 && a + flattest * (2 * b + 3 * c * flattest) > 0 && isfinite(*quantile);
}
