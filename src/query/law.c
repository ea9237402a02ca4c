#include "query/law.h"

#include <math.h>

#include "base/each.h"
#include "base/limits.h"
#include "formula/value.h"
#include "model/ranges.h"
#include "model/values.h"
#include "query/numbers.h"
#include "query/reader.h"
#include "syntax/query.h"

static void outcome_free(void *data) {
    Outcome *outcome = data;
    scalar_clear(&outcome->value);
    node_unref(outcome->event);
    formula_unref(outcome->probability);
    g_free(outcome);
}

static Range *possible_values(const AnswerDraft *draft, const Node *x) {
    g_auto(Poly) p = POLY_ZERO;
    if (!read_poly(&p, draft, x))
        return NULL;
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(&p, ATOM_VARIABLE, variables);
    g_autoptr(GHashTable) ranges = program_ranges_for(draft->program, variables);
    return poly_values(&p, &(Valuation){ranges, NULL, LIMIT_VALUES});
}

static bool vanishes_at(const Formula *f, const fmpz *n, const AnswerDraft *draft) {
    g_auto(Scalar) value = SCALAR(0);
    return formula_fits(f, n) && formula_value(&value, f, n, &draft->provisos) &&
           scalar_is_zero(&value);
}

static GPtrArray *find_law(AnswerDraft *draft, const Node *x, const fmpz *n) {
    g_autoptr(Range) values = possible_values(draft, x);
    if (!values)
        return NULL;
    g_autoptr(GPtrArray) law = g_ptr_array_new_with_free_func(outcome_free);
    for (guint i = 0; i < values->len; i++) {
        const Scalar *value = scalar_at(values, i);
        Node *equal = node_of(NODE_COMPARE, "==", node_ref(x), node_rational(&value->rational));
        Node *event = node_at(bracket_new("P", node_at(equal, x->span), NULL, NULL), x->span);
        Outcome outcome = {scalar_copy(value), event, read_formula(draft, event)};
        g_ptr_array_add(law, g_memdup2(&outcome, sizeof outcome));
        if (!outcome.probability)
            return NULL;
        if (vanishes_at(outcome.probability, n, draft))
            g_ptr_array_remove_index(law, law->len - 1);
    }
    return g_steal_pointer(&law);
}

GPtrArray *finite_law(AnswerDraft *draft, const Node *x, const fmpz *n) {
    g_autoptr(Error) ignored = NULL;
    AnswerDraft attempt = *draft;
    attempt.provisos.error = &ignored;
    return find_law(&attempt, x, n);
}

const Outcome *law_quantile(const GPtrArray *law, const Scalar *level, const fmpz *n,
                            const AnswerDraft *draft) {
    g_autoptr(Formula) surplus = formula_scaled(formula_constant(level), &SCALAR(-1));
    g_auto(Ball) ball = ball_zero();
    FOR_EACH (const Outcome, outcome, law) {
        if (outcome_index == law->len - 1)
            return outcome;
        surplus = formula_add(surplus, formula_ref(outcome->probability));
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
                         const fmpz *n) {
    g_autoptr(Node) bracket = node_at(bracket_new(name, node_ref(x), NULL, NULL), x->span);
    g_autoptr(Formula) f = read_formula(draft, bracket);
    return f && (formula_double(r, f, n, draft) || error_locate(draft->provisos.error, x->span));
}

bool profile_at(Profile *profile, AnswerDraft *draft, const Node *x, const fmpz *n) {
    *profile = (Profile){0};
    double kurtosis = 3;
    bool ok = statistic_at(&profile->mean, draft, "E", x, n) &&
              statistic_at(&profile->deviation, draft, "Std", x, n) &&
              (profile->deviation == 0 || (statistic_at(&profile->skewness, draft, "Skew", x, n) &&
                                           statistic_at(&kurtosis, draft, "Kurt", x, n)));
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
