#include "query/brackets.h"

#include "base/each.h"
#include "base/limits.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "model/evaluate.h"
#include "query/reader.h"
#include "query/stand_ins.h"
#include "query/statistics.h"
#include "syntax/forms.h"

typedef struct {
    AnswerDraft *draft;
    const Poly *x, *y, *given;
    int order;
} Arguments;

static Formula *moment(const Arguments *a) {
    return statistic_moment(a->draft, a->x, a->order, a->given);
}

static Formula *central(const Arguments *a) {
    return statistic_central(a->draft, a->x, a->order, a->given);
}

static Formula *cumulant(const Arguments *a) {
    return statistic_cumulant(a->draft, a->x, a->order, a->given);
}

static Formula *covariance(const Arguments *a) {
    return statistic_covariance(a->draft, a->x, a->y, a->given);
}

static Formula *variance(const Arguments *a, const Poly *x) {
    return statistic_central(a->draft, x, 2, a->given);
}

static Formula *deviation(const Arguments *a) {
    return formula_function("sqrt", variance(a, a->x));
}

static Formula *standardised(const Arguments *a) {
    Formula *top = central(a);
    if (!top)
        return NULL;
    return formula_mul(top, a->order % 2 ? formula_power(deviation(a), -a->order)
                                         : formula_power(variance(a, a->x), -a->order / 2));
}

static Formula *correlation(const Arguments *a) {
    Formula *top = covariance(a);
    if (!top)
        return NULL;
    return formula_div(formula_div(top, deviation(a)), formula_function("sqrt", variance(a, a->y)));
}

static const struct {
    Formula *(*compute)(const Arguments *);
    int finite; /* where the form is infinite, the moments up to this order must not be; -1 for all
                   but the highest */
} MEANINGS[FORM_COUNT] = {
    [FORM_MEAN] = {moment, 0},           [FORM_PROBABILITY] = {moment, 0},
    [FORM_VARIANCE] = {central, 1},      [FORM_DEVIATION] = {deviation, 1},
    [FORM_SKEWNESS] = {standardised, 2}, [FORM_KURTOSIS] = {standardised, 2},
    [FORM_COVARIANCE] = {covariance, 1}, [FORM_CORRELATION] = {correlation, 2},
    [FORM_CENTRAL] = {central, 1},       [FORM_CUMULANT] = {cumulant, -1},
};

/* A difference or a quotient of infinite moments is no number, not even an infinite one. */
static void confirm_infinite(const Arguments *a, FormKind kind) {
    Error **error = a->draft->provisos.error;
    int order = MEANINGS[kind].finite < 0 ? a->order - 1 : MEANINGS[kind].finite;
    AnswerDraft quiet = *a->draft;
    quiet.provisos.error = NULL;
    const Poly *sides[] = {a->x, a->y};
    for (int i = 0; order && i < 2; i++) {
        g_autoptr(Formula) lower = statistic_moment(&quiet, sides[i], order, a->given);
        if (!lower) {
            g_clear_pointer(error, error_free);
            fail(error, NO_SPAN, "this does not exist: the %s that it is measured by is infinite",
                 order == 1   ? "mean"
                 : order == 2 ? "variance"
                              : "moment");
            error_mark(error, CAUSE_DIVERGENT);
            return;
        }
    }
}

/* X^K is kept as X and K, which may never need multiplying out. */
static bool read_power(Poly *x, int *order, const NameScope *scope, const Node *node) {
    g_auto(Poly) exponent = POLY_ZERO;
    if (node->kind != NODE_POWER)
        return evaluate(x, scope, node);
    if (!evaluate(x, scope, node->children[0]) || !evaluate(&exponent, scope, node->children[1]))
        return false;
    const Scalar *k = poly_constant_term(&exponent);
    slong found;
    if (poly_is_constant(x) || !poly_is_constant(&exponent) || !scalar_is_integer(k) ||
        fmpq_sgn(&k->rational) < 0)
        return evaluate(x, scope, node);
    if (!scalar_get_si(&found, k, 0, LIMIT_ORDER))
        return fail(scope->error, node->children[1]->span, "the order exceeds the limit of %d",
                    LIMIT_ORDER);
    *order = (int)found;
    return true;
}

static Formula *at_each_n(AnswerDraft *draft, StandIns *stand_ins);

/* `values` are those of the stand-ins' names. */
static Formula *read_with(AnswerDraft *draft, StandIns *stand_ins, const GArray *values) {
    const Node *bracket = stand_ins->bracket;
    Error **error = draft->provisos.error;
    const BracketForm *form = form_of(bracket, error);
    NameScope scope = {draft->program, .names = stand_ins->names, .arguments = values,
                       .sees_variables = true, .error = error};
    g_auto(Poly) x = POLY_ZERO, y = POLY_ZERO, given = poly_monomial(NULL);
    AnswerDraft own = *draft;
    Arguments a = {&own, &x, &y, bracket->given ? &given : NULL, form->order};
    const Node *first = bracket->children[0], *last = bracket->children[bracket->count - 1];
    if (!(form->kind == FORM_MEAN          ? read_power(&x, &a.order, &scope, first)
          : form->takes == TAKES_CONDITION ? evaluate_condition(&x, &scope, first)
                                           : evaluate(&x, &scope, first)) ||
        (form->takes == TAKES_PAIR && !evaluate(&y, &scope, last)) ||
        (form->takes == TAKES_ORDER &&
         !read_bounded(&a.order, draft, last, "the order", form->order, LIMIT_ORDER)) ||
        (bracket->given && !evaluate_condition(&given, &scope, bracket->given)))
        return NULL;
    if (!stand_ins_come_out(&x, stand_ins) || !stand_ins_come_out(&y, stand_ins) ||
        poly_has_stand_in(&given, stand_ins))
        return at_each_n(draft, stand_ins);
    own.stand_ins =
        poly_has_stand_in(&x, stand_ins) || poly_has_stand_in(&y, stand_ins) ? stand_ins : NULL;
    Formula *f = MEANINGS[form->kind].compute(&a);
    if (!f && error && *error && (*error)->cause == CAUSE_INFINITE)
        confirm_infinite(&a, form->kind);
    return f;
}

/* As for P[x > n/2]: each n is another question. The formula lasts for one command. */
typedef struct {
    Engine *engine;
    When when;
    StandIns *stand_ins;
} EachN;

static bool value_for_n(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const EachN *each = data;
    g_auto(AnswerDraft) draft = draft_open(each->engine, provisos->error);
    draft.when = each->when;
    draft_look_until(&draft, n);
    g_autoptr(GArray) values = poly_array_new(0);
    FOR_EACH (const Formula, part, each->stand_ins->formulas) {
        if (!formula_value(r, part, n, &draft.provisos))
            return false;
        poly_array_add(values, poly_constant(r));
    }
    g_autoptr(Formula) f = read_with(&draft, each->stand_ins, values);
    if (!f || !formula_value(r, f, n, &draft.provisos))
        return false;
    conditions_extend(provisos->where, draft.provisos.where);
    return true;
}

static void each_n_free(void *data) {
    stand_ins_free(((EachN *)data)->stand_ins);
    g_free(data);
}

static Formula *at_each_n(AnswerDraft *draft, StandIns *stand_ins) {
    static const TermsKind EACH_N = {.value = value_for_n, .release = each_n_free};
    if (draft->horizon < 0) {
        fail(draft->provisos.error, NO_SPAN, "a function or a condition in it changes with n");
        error_mark(draft->provisos.error, CAUSE_UNSOLVABLE);
        return NULL;
    }
    StandIns kept = {node_ref(stand_ins->bracket), g_ptr_array_ref(stand_ins->names),
                     g_array_ref(stand_ins->symbols), g_ptr_array_ref(stand_ins->formulas)};
    EachN each = {draft->engine, draft->when, g_memdup2(&kept, sizeof kept)};
    return formula_of_terms(terms_new(&EACH_N, g_memdup2(&each, sizeof each)));
}

Formula *read_bracket(AnswerDraft *draft, const Node *bracket) {
    if (!form_of(bracket, draft->provisos.error))
        return NULL;
    g_autoptr(StandIns) stand_ins = stand_ins_of(draft, bracket);
    return stand_ins ? read_with(draft, stand_ins, stand_ins->symbols) : NULL;
}
