#include "query/check.h"

#include "formula/simplify.h"
#include "model/arithmetic.h"
#include "notation/trees.h"
#include "query/sized.h"
#include "summation/proofs.h"
#include "summation/tidy.h"

void judgement_clear(Judgement *judgement) {
    if (judgement->witness)
        verdict_clear(&judgement->verdict);
    g_clear_pointer(&judgement->witness, g_ptr_array_unref);
    g_clear_pointer(&judgement->difference, answer_free);
}

static Answer *difference_of(const AnswerDraft *draft, const Formula *left, const Formula *right) {
    g_auto(AnswerDraft) quiet = draft_open(draft->engine, NULL);
    g_autoptr(Formula) difference = formula_sub(formula_ref(left), formula_ref(right));
    return answer_formula(&quiet, NULL, difference);
}

/* A moment has its values even where an assumed equation breaks its closed form. */
static void require_closed_forms(const Formula *f, const Provisos *provisos) {
    g_autoptr(Conditions) needed = conditions_new();
    Provisos trial = {provisos->field, provisos->facts, needed, NULL};
    conditions_extend(needed, provisos->where);
    formula_require_closed_forms(f, &trial);
    formula_require_forms(f, &trial);
    if (provisos_is_possible(&trial))
        conditions_extend(provisos->where, needed);
}

static bool fail_undecided(const Verdict *verdict, Error **error) {
    if (verdict->holds_from < 0)
        return fail(error, NO_SPAN,
                    "undecided: no proof was found, and no counterexample below n = %d",
                    verdict->searched);
    return fail(error, NO_SPAN,
                "undecided: it is proven for n >= %d, and no counterexample was found before that",
                verdict->holds_from);
}

/* A counterexample counts only if it meets the conditions on the size. */
static bool refute_at_size(Verdict *verdict, const Formula *left, const Formula *right, Signs signs,
                           const Provisos *provisos) {
    int n = verdict->n;
    g_autoptr(Conditions) there = conditions_at_size(provisos, n);
    g_auto(Verdict) again = {.left = SCALAR(0), .right = SCALAR(0)};
    Provisos trial = {provisos->field, provisos->facts, there, NULL};
    if (!there || !claim_decide(&again, left, right, signs, n, formula_proven_from, &trial) ||
        again.holds != TRUTH_NO || again.n != n)
        return fail(provisos->error, NO_SPAN,
                    "undecided: the sides differ at n = %d, but the formula may not hold there", n);
    Verdict first = *verdict;
    *verdict = again;
    again = first;
    return true;
}

static void add_equation(void *constant, void *value, void *equations) {
    g_ptr_array_add(equations, node_of(NODE_COMPARE, "==", node_name(((Symbol *)constant)->name),
                                       scalar_tree(value)));
}

static int compare_equations(const void *a, const void *b) {
    return g_strcmp0((*(Node *const *)a)->children[0]->name,
                     (*(Node *const *)b)->children[0]->name);
}

bool check_claim(Judgement *judgement, AnswerDraft *draft, const char *relation,
                 const Formula *left, const Formula *right, int from) {
    const Provisos *provisos = &draft->provisos;
    Verdict *verdict = &judgement->verdict;
    Signs signs = comparison_signs(relation);
    *judgement = (Judgement){{.left = SCALAR(0), .right = SCALAR(0)},
                             node_array_new(),
                             .first = MAX(from, MAX(left->start, right->start)),
                             .total = formula_is_total(left) && formula_is_total(right)};
    /* The proof of an inequality may use that the closed forms divide by no zero. */
    if (signs != SIGN_ZERO)
        require_closed_forms(left, provisos);
    require_closed_forms(right, provisos);
    if (!claim_decide(verdict, left, right, signs, from, formula_proven_from, provisos))
        return false;
    if (verdict->holds == TRUTH_UNKNOWN)
        return fail_undecided(verdict, provisos->error);
    if (verdict->holds == TRUTH_NO && sizes_are_restricted(provisos) &&
        !refute_at_size(verdict, left, right, signs, provisos))
        return false;
    if (verdict->point)
        g_hash_table_foreach(verdict->point, add_equation, judgement->witness);
    g_ptr_array_sort(judgement->witness, compare_equations);
    if (verdict->holds == TRUTH_NO && signs == SIGN_ZERO)
        judgement->difference = difference_of(draft, left, right);
    return true;
}
