#include "summation/sequences.h"

#include "algebra/functions.h"
#include "base/each.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "formula/zero.h"
#include "notation/arrange.h"
#include "summation/calls.h"
#include "summation/forms.h"
#include "summation/patches.h"
#include "summation/ratios.h"
#include "summation/reduction.h"
#include "summation/sums.h"
#include "summation/tidy.h"
#include "summation/values.h"

typedef struct {
    Closed *form;
    GArray *first;
} Solved;

static bool fail_too_far(Error **error) {
    fail(error, NO_SPAN, "the exact value exceeds the limit of %d terms", LIMIT_SUMMED_TERMS);
    return error_mark(error, CAUSE_LIMIT);
}

static bool solved_fits(void *data, const fmpz *n) {
    const Solved *solved = data;
    return fmpz_cmp_ui(n, solved->first->len) < 0 || closed_value_fits(solved->form, n);
}

static bool solved_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    const Solved *solved = data;
    g_auto(Scalar) f = SCALAR(0), point = SCALAR(0);
    scalar_set_integer(&point, n);
    if (fmpz_cmp_ui(n, solved->first->len) < 0) {
        scalar_set(r, scalar_at(solved->first, fmpz_get_si(n)));
        return true;
    }
    bool rational = closed_get_rational(&f, solved->form);
    if (!rational && fmpz_cmp_si(n, LIMIT_SUMMED_TERMS) > 0 &&
        !(fmpz_fits_si(n) && solved_fits(data, n)))
        return fail_too_far(provisos->error);
    return (rational ? scalar_substitute(r, &f, solved->form->n, &point)
                     : closed_value(r, solved->form, fmpz_get_si(n))) ||
           fail(provisos->error, NO_SPAN, "division by zero");
}

static void solved_release(void *data) {
    Solved *solved = data;
    closed_free(solved->form);
    g_array_unref(solved->first);
    g_free(solved);
}

static void solved_enclose(acb_t r, void *data, const fmpz *n, slong precision) {
    const Solved *solved = data;
    if (fmpz_cmp_ui(n, solved->first->len) < 0)
        scalar_enclose(r, scalar_at(solved->first, fmpz_get_si(n)), precision);
    else
        closed_enclose(r, solved->form, n, precision);
}

static Node *solved_tree(void *data, const Node *counter) {
    return closed_tree(((Solved *)data)->form, counter);
}

/* The bound must lie past each first value that the form gets wrong. */
static bool form_at_bound(Scalar *r, const Closed *form, const GArray *first, const Scalar *bound,
                          const Provisos *provisos) {
    g_auto(Scalar) room = SCALAR(0);
    scalar_sub(&room, bound, &SCALAR(first->len));
    if (first->len && !provisos_require(provisos, &room, SIGN_NOT_NEGATIVE))
        return fail(provisos->error, NO_SPAN, "the formula needs a bound of at least %u",
                    first->len);
    return closed_at_bound(r, form, bound, provisos);
}

static bool solved_at_bound(Scalar *r, void *data, const Scalar *bound, const Provisos *provisos) {
    const Solved *solved = data;
    return form_at_bound(r, solved->form, solved->first, bound, provisos);
}

typedef struct {
    const Symbol *n;
    void (*visit)(const Scalar *, void *);
    void *visitor;
} Visit;

static void visit_symbols(const Scalar *s, void *data) {
    const Visit *visit = data;
    g_autoptr(GPtrArray) symbols = scalar_symbols(s);
    g_auto(Scalar) alone = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_set_symbol(&alone, symbol);
        if (symbol != visit->n)
            visit->visit(&alone, visit->visitor);
    }
}

static void solved_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    const Closed *form = ((Solved *)data)->form;
    closed_visit(form, visit_symbols, &(Visit){form->n, visit, visitor});
}

static const TermsKind SOLVED = {solved_value, solved_release,  solved_fits, solved_enclose,
                                 solved_tree,  solved_at_bound, solved_visit};
static const TermsKind UNSOLVED = {solved_value, solved_release, solved_fits, solved_enclose,
                                   .visit = solved_visit};

/* NULL unless each term is a polynomial times a power. */
static Sequence *as_sequence(const Closed *form) {
    g_autoptr(Sequence) s = sequence_zero();
    FOR_CLOSED(term, form) {
        g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
        rational_split(&top, &bottom, &term->coefficient, form->n);
        if (term->sums->len || scalar_mentions(&term->kernel, form->n) || bottom.length > 1)
            return NULL;
        g_autoptr(Sequence) part = sequence_term(&top, &term->kernel);
        sequence_addmul(s, part, &SCALAR(1));
    }
    return g_steal_pointer(&s);
}

/* Without the last ones, as far as the form has them right. */
static GArray *exceptional_values(const Closed *form, const GArray *first) {
    guint count = first ? first->len : 0;
    g_auto(Scalar) value = SCALAR(0);
    while (count && closed_value(&value, form, count - 1) &&
           scalar_equal(&value, scalar_at(first, count - 1)))
        count--;
    GArray *values = scalar_array_new(0);
    for (guint n = 0; n < count; n++)
        scalar_array_add(values, scalar_at(first, n));
    return values;
}

Formula *formula_of_closed(const Closed *form, const GArray *first) {
    if (!form)
        return NULL;
    g_autoptr(GArray) values = exceptional_values(form, first);
    Sequence *s = as_sequence(form);
    for (guint n = values->len; s && n--;)
        sequence_set_value(s, n, scalar_at(values, n));
    if (s)
        return formula_of(s);
    Solved solved = {closed_copy(form), g_steal_pointer(&values)};
    return formula_of_terms(terms_new(closed_is_recurrent(form) ? &UNSOLVED : &SOLVED,
                                      g_memdup2(&solved, sizeof solved)));
}

Closed *formula_get_closed(slong *from, const Formula *f) {
    if (!f->terms || (f->terms->kind != &SOLVED && f->terms->kind != &UNSOLVED) ||
        ABS(f->terms->offset) > LIMIT_SHIFT)
        return NULL;
    const Solved *solved = f->terms->data;
    slong own = solved->first->len;
    if (f->terms->kind == &UNSOLVED)
        own = MAX(own, closed_regular_from(solved->form));
    *from = MAX(0, own - f->terms->offset);
    return closed_shift(solved->form, f->terms->offset);
}

/* A sum or product that has no closed form. `values` grows as they are asked for. */
typedef struct {
    FormulaKind kind;
    Formula *step;
    Field *field;
    guint given;
    GArray *values;
    slong most; /* terms in an exact value */
} Stepwise;

static bool extend(GArray *values, slong last, FormulaKind kind, const Formula *step,
                   const Provisos *provisos) {
    g_auto(Scalar) value = SCALAR(0);
    while (values->len <= last) {
        if (!formula_value(&value, step, &(fmpz){values->len - 1}, provisos))
            return false;
        (kind == FORMULA_SUM ? scalar_add : scalar_mul)(&value, &value,
                                                        scalar_at(values, values->len - 1));
        scalar_array_add(values, &value);
    }
    return true;
}

static bool stepwise_fits(void *data, const fmpz *n) {
    return fmpz_cmp_si(n, ((Stepwise *)data)->most) <= 0;
}

static bool stepwise_value(Scalar *r, void *data, const fmpz *n, const Provisos *provisos) {
    Stepwise *stepwise = data;
    if (!stepwise_fits(data, n))
        return fail(provisos->error, NO_SPAN,
                    "a sum with no closed form exceeds the limit of %ld terms", stepwise->most);
    if (!extend(stepwise->values, fmpz_get_si(n), stepwise->kind, stepwise->step, provisos))
        return false;
    scalar_set(r, scalar_at(stepwise->values, fmpz_get_si(n)));
    return true;
}

static void stepwise_enclose(acb_t r, void *data, const fmpz *n, slong precision) {
    const Stepwise *stepwise = data;
    g_auto(Ball) step = ball_zero();
    if (fmpz_cmp_si(n, LIMIT_ENCLOSED_TERMS) > 0) {
        acb_indeterminate(r);
        return;
    }
    slong k = MIN(fmpz_get_si(n), (slong)stepwise->given - 1);
    scalar_enclose(r, scalar_at(stepwise->values, k), precision);
    for (; k < fmpz_get_si(n); k++) {
        formula_enclose(&step, stepwise->step, &(fmpz){k}, precision);
        (stepwise->kind == FORMULA_SUM ? acb_add : acb_mul)(r, r, &step, precision);
    }
}

static void stepwise_release(void *data) {
    Stepwise *stepwise = data;
    formula_unref(stepwise->step);
    g_array_unref(stepwise->values);
    g_free(stepwise);
}

static Node *stepwise_tree(void *data, const Node *counter) {
    const Stepwise *stepwise = data;
    bool adds = stepwise->kind == FORMULA_SUM;
    g_autoptr(Node) n = node_name("n");
    g_autoptr(Formula) step = formula_shift(stepwise->step, -1, NULL);
    g_autoptr(Conditions) none = conditions_new(), ignored = conditions_new();
    g_autoptr(Formula) simple = formula_tidy(step ? step : stepwise->step,
                                             &(Provisos){stepwise->field, none, ignored, NULL});
    g_autoptr(Node) body = formula_tree(simple, stepwise->field, n);
    Node *index = free_index(body);
    Node *call = node_of(NODE_CALL, adds ? "sum" : "product", tree_with(body, "n", index), index);
    node_append(call, node_integer((slong)stepwise->given - !step));
    node_append(call, step ? node_ref(counter)
                           : node_of(NODE_SUM, NULL, node_ref(counter), node_integer(-1)));
    const Scalar *start = scalar_at(stepwise->values, stepwise->given - 1);
    if (!adds)
        return term_tree(start, call);
    return scalar_is_zero(start) ? call : node_of(NODE_SUM, NULL, call, scalar_tree(start));
}

static void stepwise_visit(void *data, void (*visit)(const Scalar *, void *), void *visitor) {
    const Stepwise *stepwise = data;
    visit(scalar_at(stepwise->values, stepwise->given - 1), visitor);
    formula_visit(stepwise->step, visit, visitor);
}

static const TermsKind STEPWISE = {stepwise_value,   stepwise_release, stepwise_fits,
                                   stepwise_enclose, stepwise_tree,    .visit = stepwise_visit};

Formula *formula_get_summand(const Formula *f) {
    const Stepwise *stepwise = f->terms && f->terms->kind == &STEPWISE ? f->terms->data : NULL;
    return stepwise && stepwise->kind == FORMULA_SUM
               ? formula_shift(stepwise->step, f->terms->offset, NULL)
               : NULL;
}

static const TermsKind UNWRITTEN = {stepwise_value, stepwise_release, stepwise_fits,
                                    stepwise_enclose, .visit = stepwise_visit};

slong formula_regular_from(const Formula *f) {
    slong from = MAX(f->start, formula_exceptions(f));
    if (f->terms && (f->terms->kind == &SOLVED || f->terms->kind == &UNSOLVED))
        from = MAX(from, (slong)((Solved *)f->terms->data)->first->len - f->terms->offset);
    if (f->terms && f->terms->kind == &STEPWISE)
        from = MAX(from, (slong)((Stepwise *)f->terms->data)->given - 1 - f->terms->offset);
    slong patched;
    g_autoptr(Formula) later = formula_get_patched(&patched, f);
    if (later) {
        slong own = formula_regular_from(later);
        return MAX(from, MAX(patched, own));
    }
    g_autoptr(GPtrArray) arguments = formula_get_call(NULL, f);
    const GPtrArray *parts = arguments ? arguments : f->parts;
    FOR_EACH (const Formula, part, parts) {
        slong own = formula_regular_from(part);
        from = MAX(from, own);
    }
    return from;
}

static GArray *copy_values(const GArray *values) {
    GArray *copy = scalar_array_new(0);
    for (guint i = 0; i < values->len; i++)
        scalar_array_add(copy, scalar_at(values, i));
    return copy;
}

/* It starts as early as its steps agree with the given values. */
static Formula *unsummed(FormulaKind kind, const Formula *step, GArray *values,
                         const Provisos *provisos) {
    enum { SAMPLE = 7 };
    g_auto(Scalar) value = SCALAR(0);
    while (values->len > (guint)formula_regular_from(step) + 1 &&
           formula_probe(&value, step, (int)values->len - 2, provisos)) {
        (kind == FORMULA_SUM ? scalar_add : scalar_mul)(&value, &value,
                                                        scalar_at(values, values->len - 2));
        if (!scalar_equal(&value, scalar_at(values, values->len - 1)))
            break;
        g_array_set_size(values, values->len - 1);
    }
    g_autoptr(Formula) simple = formula_tidy(step, provisos);
    bool rational = formula_probe(&value, step, (int)values->len + SAMPLE, provisos) &&
                    scalar_is_rational(&value);
    Stepwise stepwise = {kind,
                         formula_ref(step),
                         provisos->field,
                         values->len,
                         g_array_ref(values),
                         values->len + (rational ? LIMIT_UNSUMMED_TERMS : LIMIT_SYMBOLIC_TERMS)};
    return formula_of_terms(terms_new(formula_is_written(simple) ? &STEPWISE : &UNWRITTEN,
                                      g_memdup2(&stepwise, sizeof stepwise)));
}

/* From this n on the equation can be solved by its forms. -1 if it has no closed solution. */
static slong solve_from(FirstOrder *solution, const Scalar *ratio, const ClosedRatio *forcing) {
    if (forcing->bottom || scalar_is_zero(ratio) ||
        rational_past_zeros(ratio, forcing->top->n) > MOST_VANISHING ||
        !first_order_solve(solution, ratio, forcing->top, NULL))
        return -1;
    slong from = MAX(solution->from, forcing->regular);
    return from <= LIMIT_FIRST_VALUES ? from : -1;
}

Formula *formula_accumulate(FormulaKind kind, const Formula *step, const GArray *first,
                            const Provisos *provisos) {
    const Symbol *n = counter_symbol(provisos->field);
    g_autoptr(GArray) values = copy_values(first);
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    g_auto(FirstOrder) solution = {0};
    g_auto(Scalar) ratio = SCALAR(1);
    bool closed = ratio_of_formula(&form, step, &(Conversion){provisos, .eager = true});
    if (closed && kind == FORMULA_PRODUCT) {
        closed = closed_get_rational(&ratio, form.top);
        closed_replace(&form.top, closed_zero(n));
    }
    slong from = closed ? solve_from(&solution, &ratio, &form) : -1;
    if (from < 0)
        return unsummed(kind, step, values, provisos);
    if (!extend(values, from, kind, step, provisos))
        return NULL;
    g_autoptr(Closed) y =
        first_order_through(&solution, values->len - 1, scalar_at(values, values->len - 1));
    return formula_of_closed(y, values);
}

Formula *formula_first_order(const Scalar *start, const Scalar *ratio, const Scalar *forcing,
                             const Symbol *k, const Provisos *provisos) {
    const Symbol *n = counter_symbol(provisos->field);
    g_auto(Scalar) factor = counter_plus(n, 0), value = SCALAR(0), part = SCALAR(0);
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    g_auto(FirstOrder) solution = {0};
    g_autoptr(Formula) step = formula_of_scalar(forcing, k, provisos);
    if (!step)
        return NULL;
    bool closed = is_rational_in(ratio, k) && scalar_substitute(&factor, ratio, k, &factor) &&
                  ratio_of_formula(&form, step, &(Conversion){provisos, .eager = true});
    slong from = closed ? solve_from(&solution, &factor, &form) : -1;
    if (from < 0) {
        fail(provisos->error, NO_SPAN, "found no closed form for a sum");
        error_mark(provisos->error, CAUSE_UNSOLVABLE);
        return NULL;
    }
    g_autoptr(GArray) values = scalar_array_new(0);
    scalar_array_add(values, start);
    for (slong point = 0; point < from; point++) {
        if (!formula_value(&value, step, &(fmpz){point}, provisos) ||
            !(rational_at(&part, &factor, n, point) ||
              fail(provisos->error, NO_SPAN, "division by zero")))
            return NULL;
        scalar_addmul(&value, &part, scalar_at(values, point));
        scalar_array_add(values, &value);
    }
    g_autoptr(Closed) y = first_order_through(&solution, from, scalar_at(values, from));
    return formula_of_closed(y, values);
}

bool formula_at_scalar(Scalar *r, const Formula *f, const Scalar *bound, const Provisos *provisos) {
    if (scalar_is_integer(bound) && formula_fits(f, fmpq_numref(&bound->rational)))
        return formula_value(r, f, fmpq_numref(&bound->rational), provisos);
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    g_auto(Scalar) bottom = SCALAR(1);
    if (!ratio_of_formula(&form, f, &(Conversion){provisos, .eager = false})) {
        fail(provisos->error, NO_SPAN, "found no formula for a sum or product up to this bound");
        return error_mark(provisos->error, CAUSE_UNSOLVABLE);
    }
    g_autoptr(GArray) skipped = scalar_array_new((guint)form.from);
    if (!form_at_bound(r, form.top, skipped, bound, provisos) ||
        (form.bottom && !closed_at_bound(&bottom, form.bottom, bound, provisos)))
        return false;
    if (scalar_vanishes(&bottom) == TRUTH_YES)
        return fail(provisos->error, NO_SPAN, "division by zero");
    scalar_div(r, r, &bottom);
    return true;
}

bool scalar_sum(Scalar *r, const Scalar *body, const Symbol *k, const Scalar *first,
                const Scalar *last, const Provisos *provisos) {
    g_auto(Scalar) moved = counter_plus(k, 0), count = SCALAR(1);
    scalar_add(&moved, &moved, first);
    scalar_add(&count, &count, last);
    scalar_sub(&count, &count, first);
    if (!scalar_specialise(&moved, body, k, &moved))
        return fail(provisos->error, NO_SPAN, "a term of a sum is undefined");
    g_autoptr(Formula) sums = formula_first_order(&SCALAR(0), &SCALAR(1), &moved, k, provisos);
    return sums && formula_at_scalar(r, sums, &count, provisos);
}
