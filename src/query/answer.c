#include "query/answer.h"

#include <string.h>

#include "algebra/decimal.h"
#include "base/each.h"
#include "formula/simplify.h"
#include "formula/value.h"
#include "notation/arrange.h"
#include "notation/print.h"
#include "summation/proofs.h"
#include "summation/ratios.h"
#include "summation/sequences.h"
#include "summation/tidy.h"
#include "summation/values.h"

/* How far past the exceptional values to look for a divisor that is zero. */
enum { UNDEFINED_SEARCH = 64, GAP_SEARCH = 6, SIZE_MARGIN = 16, TERMS_SHOWN = 8 };

Answer *answer_new(const AnswerDraft *draft, const Node *label) {
    Answer *answer = g_rc_box_new(Answer);
    draft_set_outlook(draft);
    *answer = (Answer){node_ref(label), "=", .initial = node_array_new(),
                       .where = where_trees(draft->provisos.where, draft->provisos.facts),
                       .notes = g_ptr_array_new_with_free_func(g_free)};
    FOR_EACH (const Atom, variable, draft->program->trusted)
        g_ptr_array_add(answer->notes,
                        g_strdup_printf("this trusts the declared type of %s", variable->name));
    FOR_EACH (const Phrase, note, draft->notes) {
        char *text = phrase_text(note);
        if (g_ptr_array_find_with_equal_func(answer->notes, text, g_str_equal, NULL))
            g_free(text);
        else
            g_ptr_array_add(answer->notes, text);
    }
    return answer;
}

void answer_note(Answer *answer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(Phrase) note = phrase_new_valist(format, arguments);
    va_end(arguments);
    g_ptr_array_add(answer->notes, phrase_text(note));
}

static void answer_clear(void *data) {
    Answer *answer = data;
    node_unref(answer->label);
    node_unref(answer->formula);
    node_unref(answer->value);
    node_unref(answer->stops);
    node_unref(answer->recurrence);
    g_ptr_array_unref(answer->initial);
    g_ptr_array_unref(answer->where);
    g_ptr_array_unref(answer->notes);
    g_free(answer->decimal);
}

Answer *answer_ref(const Answer *answer) {
    return g_rc_box_acquire((Answer *)answer);
}

void answer_free(Answer *answer) {
    if (answer)
        g_rc_box_release_full(answer, answer_clear);
}

static Sequence *without_exceptions(const Sequence *s, G_GNUC_UNUSED const void *data,
                                    G_GNUC_UNUSED Error **error) {
    return sequence_formula(s);
}

static bool agree_at(const Formula *f, const Formula *shown, int n, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0), other = SCALAR(0);
    /* The shown formula must be defined for all the values of the constants for which f is. */
    g_autoptr(Conditions) known = provisos_known(provisos), more = conditions_new();
    if (!formula_value(&value, f, &(fmpz){n},
                       &(Provisos){provisos->field, provisos->facts, known, NULL}) ||
        !formula_value(&other, shown, &(fmpz){n},
                       &(Provisos){provisos->field, known, more, NULL}) ||
        more->len)
        return false;
    scalar_sub(&value, &value, &other);
    return scalar_vanishes(&value) == TRUTH_YES;
}

/* The least n from which the simplified formula holds, or -1 if f seems to be defined nowhere. */
static int first_valid(const Formula *f, const Formula *simple, const Provisos *provisos) {
    if (formula_is_total(f))
        return MAX(f->start, formula_exceptions(simple));
    g_auto(Scalar) value = SCALAR(0);
    int from = (int)formula_regular_from(f);
    for (int last = from + UNDEFINED_SEARCH; !formula_probe(&value, f, from, provisos); from++)
        if (from == last)
            return -1;
    g_autoptr(Formula) shown = formula_map(simple, without_exceptions, NULL, NULL);
    while (from > 0 && agree_at(f, shown, from - 1, provisos))
        from--;
    return from;
}

static bool has_gaps(const Formula *f, int from, const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    for (int n = from + 1; !formula_is_total(f) && formula_is_numeric(f) && n <= from + GAP_SEARCH;
         n++)
        if (!formula_probe(&value, f, n, provisos))
            return true;
    return false;
}

static GPtrArray *first_values(const Formula *f, int count, const Provisos *provisos) {
    GPtrArray *trees = node_array_new();
    g_autoptr(GArray) terms = f->sequence ? sequence_terms(f->sequence, (guint)count) : NULL;
    g_auto(Scalar) value = SCALAR(0);
    for (int n = 0; n < count; n++) {
        bool defined = n >= f->start && (terms || formula_probe(&value, f, n, provisos));
        if (terms)
            scalar_set(&value, scalar_at(terms, n));
        if (defined)
            provisos_require_defined(provisos, &value);
        g_ptr_array_add(trees, defined ? scalar_tree(&value) : node_name("undefined"));
    }
    return trees;
}

static Answer *answer_closed(const AnswerDraft *draft, const Node *label, const Formula *simple) {
    formula_require_forms(simple, &draft->provisos);
    bool complete = formula_require_closed_forms(simple, &draft->provisos);
    if (!provisos_is_possible(&draft->provisos))
        return NULL;
    Answer *answer = answer_new(draft, label);
    if (!complete)
        g_ptr_array_add(answer->notes,
                        g_strdup("no polynomial in a rootsum may have a double root"));
    return answer;
}

static Formula *simplified(const Formula *f, const Provisos *provisos) {
    if (!formula_require_divisors(f, provisos))
        return NULL;
    return formula_is_c_finite(f) ? formula_simplify(f, provisos) : formula_tidy(f, provisos);
}

static Node *indexed_tree(const Node *label, const Symbol *n, slong offset) {
    g_auto(Scalar) index = counter_plus(n, offset);
    return node_of(NODE_INDEXED, NULL,
                   label && label->kind == NODE_BRACKET ? node_ref(label) : node_name("f"),
                   scalar_tree(&index));
}

/* The last term, in the earlier ones. */
static Node *recurrence_tree(const GArray *annihilator, const Node *label, const Symbol *n) {
    GPtrArray *terms = node_array_new();
    g_auto(Scalar) coefficient = SCALAR(0);
    for (guint i = annihilator->len - 1; i--;) {
        scalar_neg(&coefficient, scalar_at(annihilator, i));
        if (!scalar_is_zero(&coefficient))
            g_ptr_array_add(terms, term_tree(&coefficient, indexed_tree(label, n, i)));
    }
    return node_of(NODE_COMPARE, "==", indexed_tree(label, n, annihilator->len - 1),
                   positive_first_tree(terms));
}

static Answer *answer_recurrence(AnswerDraft *draft, const Node *label, const Formula *f) {
    const Provisos *provisos = &draft->provisos;
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    slong from = 0;
    bool linear =
        label && ratio_of_formula(&form, f, &(Conversion){provisos, .eager = true}) && !form.bottom;
    g_autoptr(GArray) annihilator = linear ? closed_annihilator(&from, form.top) : NULL;
    if (!annihilator) {
        fail(provisos->error, NO_SPAN, "only its values can be had");
        error_mark(provisos->error, CAUSE_UNSOLVABLE);
        return NULL;
    }
    from = MAX(from, form.regular);
    while (from && recurrence_holds_at(annihilator, f, (int)from - 1, provisos))
        from--;
    int count = (int)from + (int)annihilator->len - 1;
    g_autoptr(GPtrArray) initial =
        first_values(f, formula_is_numeric(f) ? MAX(count, TERMS_SHOWN) : count, provisos);
    for (guint i = 0; i < annihilator->len; i++) {
        g_autoptr(Closed) coefficient = closed_rational(form.top->n, scalar_at(annihilator, i));
        g_autoptr(Formula) alone = formula_of_closed(coefficient, NULL);
        formula_require_forms(alone, provisos);
        formula_require_closed_forms(alone, provisos);
    }
    Answer *answer = answer_new(draft, label);
    answer->recurrence = recurrence_tree(annihilator, label, form.top->n);
    answer->recurrence_from = (int)from;
    g_ptr_array_extend_and_steal(answer->initial, g_steal_pointer(&initial));
    return answer;
}

Answer *answer_formula(AnswerDraft *draft, const Node *label, const Formula *f) {
    const Provisos *provisos = &draft->provisos;
    g_autoptr(Formula) simple = simplified(f, provisos);
    if (!simple)
        return NULL;
    if (!formula_is_written(simple))
        return answer_recurrence(draft, label, f);
    /* A quotient keeps the conditions of its sides: cancelling only hides their poles as 0/0. */
    if (!formula_is_total(f)) {
        formula_require_closed_forms(f, provisos);
        formula_require_closed_forms(simple, provisos);
    }
    int from = first_valid(f, simple, provisos);
    if (from < 0) {
        g_auto(Scalar) value = SCALAR(0);
        formula_value(&value, f, &(fmpz){formula_regular_from(f)}, provisos);
        return NULL;
    }
    bool direct = formula_is_total(f) && !f->start;
    g_autoptr(GPtrArray) initial = first_values(direct ? simple : f, from, provisos);
    Answer *answer = answer_closed(draft, label, simple);
    if (!answer)
        return NULL;
    g_autoptr(Node) counter = node_name("n");
    answer->formula = formula_tree(simple, provisos->field, counter);
    g_ptr_array_extend_and_steal(answer->initial, g_steal_pointer(&initial));
    g_autoptr(Sequence) regular = simple->sequence ? sequence_formula(simple->sequence) : NULL;
    g_auto(Scalar) constant = SCALAR(0);
    if (regular && sequence_get_constant(&constant, regular) && !scalar_is_rational(&constant))
        answer->decimal = decimal_of_scalar(&constant, draft->program->loop->digits);
    if (has_gaps(f, from, provisos))
        g_ptr_array_add(answer->notes, g_strdup("it is undefined at some later n too"));
    return answer;
}

Answer *answer_value(AnswerDraft *draft, const Node *label, const Scalar *value) {
    provisos_require_defined(&draft->provisos, value);
    if (!provisos_is_possible(&draft->provisos))
        return NULL;
    Answer *answer = answer_new(draft, label);
    bool zero = !scalar_is_free(value) && scalar_vanishes(value) == TRUTH_YES;
    answer->value = scalar_tree(zero ? &SCALAR(0) : value);
    answer->decimal = decimal_of_scalar(zero ? &SCALAR(0) : value, draft->program->loop->digits);
    return answer;
}

/* Where the exact value would be too long: its digits, or the formula with the number put in. */
static Answer *answer_far(AnswerDraft *draft, const Node *label, const Formula *simple,
                          const fmpz *n) {
    g_autoptr(Answer) answer = answer_closed(draft, label, simple);
    if (!answer)
        return NULL;
    bool numeric = formula_is_numeric(simple);
    if (numeric)
        answer->decimal = formula_decimal(simple, n, draft->program->loop->digits);
    if (numeric && !answer->decimal) {
        fail(draft->provisos.error, NO_SPAN,
             "the exact value exceeds the size limit, and its digits cannot be certified");
        return NULL;
    }
    if (!numeric) {
        g_autoptr(Node) counter = node_rational(&(fmpq){*n, 1});
        answer->value = formula_tree(simple, draft->provisos.field, counter);
    }
    return g_steal_pointer(&answer);
}

/* The margin is for powers. A sum with no closed form has a far lower limit of its own. */
static bool is_cheap(const Formula *f, const fmpz *n) {
    return !formula_is_c_finite(f) && fmpz_cmp_si(n, LIMIT_UNSUMMED_TERMS) <= 0 &&
           formula_fits(f, n);
}

Answer *answer_at(AnswerDraft *draft, const Node *label, const Formula *f, const fmpz *n) {
    const Provisos *provisos = &draft->provisos;
    g_autoptr(Formula) simple = NULL;
    /* An exact value near the size limit would take seconds, and be too long to print. */
    g_auto(Integer) margin = 0;
    fmpz_mul_ui(&margin, n, formula_is_numeric(f) ? SIZE_MARGIN : 1);
    if (!formula_fits(f, &margin) && fmpz_cmp_si(n, formula_regular_from(f)) >= 0) {
        if (!(f = simple = simplified(f, provisos)))
            return NULL;
        if (!formula_fits(f, &margin) && formula_is_written(f) && !is_cheap(f, n))
            return answer_far(draft, label, f, n);
        if (!formula_fits(f, n) && formula_is_numeric(f))
            return answer_far(draft, label, f, n);
    }
    g_auto(Scalar) value = SCALAR(0);
    return formula_value(&value, f, n, provisos) ? answer_value(draft, label, &value) : NULL;
}
