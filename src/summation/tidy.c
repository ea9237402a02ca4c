#include "summation/tidy.h"

#include "base/each.h"
#include "formula/terms.h"
#include "summation/calls.h"
#include "summation/forms.h"
#include "summation/patches.h"
#include "summation/ratios.h"
#include "summation/sequences.h"

/* Whether the one is the other times a term without sums, which is then the result. */
static Closed *single_quotient(const Closed *top, const Closed *bottom) {
    const ClosedTerm *a = closed_term_at(top, top->terms->len - 1),
                     *b = closed_term_at(bottom, bottom->terms->len - 1);
    g_auto(Scalar) coefficient = SCALAR(0), kernel = SCALAR(0);
    scalar_div(&coefficient, &a->coefficient, &b->coefficient);
    scalar_div(&kernel, &a->kernel, &b->kernel);
    g_autoptr(Closed) quotient = closed_term(top->n, &coefficient, &kernel, NULL);
    g_autoptr(Closed) rest = closed_mul(quotient, bottom);
    closed_addmul(rest, top, &SCALAR(-1));
    return rest->terms->len ? NULL : g_steal_pointer(&quotient);
}

/* NULL unless all of it has a form. */
static Formula *collected(const Formula *f, const Provisos *provisos) {
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    if (!ratio_of_formula(&form, f, &(Conversion){provisos, .eager = false}) ||
        closed_is_recurrent(form.top) || (form.bottom && closed_is_recurrent(form.bottom)))
        return NULL;
    if (!form.bottom || !form.top->terms->len)
        return formula_of_closed(form.top, NULL);
    g_autoptr(Closed) quotient = single_quotient(form.top, form.bottom);
    return quotient ? formula_of_closed(quotient, NULL)
                    : formula_div(formula_of_closed(form.top, NULL),
                                  formula_of_closed(form.bottom, NULL));
}

static void flatten(GPtrArray *parts, const Formula *f, FormulaKind kind) {
    if (f->kind != kind)
        g_ptr_array_add(parts, (void *)f);
    else
        FOR_EACH (const Formula, part, f->parts)
            flatten(parts, part, kind);
}

static bool is_neutral(const Formula *f, FormulaKind kind) {
    g_auto(Scalar) value = SCALAR(0);
    return f->sequence && sequence_get_constant(&value, f->sequence) &&
           scalar_equal(&value, &SCALAR(kind == FORMULA_PRODUCT));
}

/* The part as a factor with a closed form, which is appended to `front`, times one leaf. */
static const Formula *split_leaf(GPtrArray *front, const Formula *part) {
    bool scaled = part->kind == FORMULA_PRODUCT && part->parts->len == 2 &&
                  ((Formula *)part->parts->pdata[1])->terms;
    g_ptr_array_add(front,
                    scaled ? formula_ref(part->parts->pdata[0]) : formula_constant(&SCALAR(1)));
    return scaled ? part->parts->pdata[1] : part;
}

static bool are_equal(const Formula *a, const Formula *b, const Provisos *provisos) {
    g_autoptr(Formula) difference = formula_sub(formula_ref(a), formula_ref(b));
    g_autoptr(GPtrArray) opaque = formula_array_new();
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    return ratio_of_formula(&form, difference, &(Conversion){provisos, false, opaque}) &&
           !form.top->terms->len;
}

/* Adds up the summands that are multiples of one leaf. */
static void collect_multiples(GPtrArray *summands, const Provisos *provisos) {
    for (guint i = 0; i < summands->len; i++) {
        g_autoptr(GPtrArray) factors = formula_array_new();
        g_autoptr(Formula) leaf = formula_ref(split_leaf(factors, summands->pdata[i]));
        for (guint j = summands->len - 1; j > i && leaf->terms; j--)
            if (are_equal(leaf, split_leaf(factors, summands->pdata[j]), provisos))
                g_ptr_array_remove_index(summands, j);
            else
                g_ptr_array_remove_index(factors, factors->len - 1);
        if (factors->len == 1)
            continue;
        g_autoptr(Formula) product =
            formula_mul(formula_combine(FORMULA_SUM, g_steal_pointer(&factors)), formula_ref(leaf));
        formula_unref(summands->pdata[i]);
        summands->pdata[i] = formula_tidy(product, provisos);
    }
}

static Formula *tidy_chain(const Formula *f, const Provisos *provisos) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    GPtrArray *closed = formula_array_new(), *others = formula_array_new();
    flatten(parts, f, f->kind);
    FOR_EACH (const Formula, part, parts) {
        Formula *simple = collected(part, provisos);
        g_ptr_array_add(simple ? closed : others, simple ? simple : formula_tidy(part, provisos));
    }
    g_autoptr(Formula) whole = formula_combine(f->kind, closed);
    g_autoptr(Formula) front = collected(whole, provisos);
    if (f->kind == FORMULA_SUM)
        collect_multiples(others, provisos);
    else if (front && is_neutral(front, FORMULA_SUM))
        g_ptr_array_set_size(others, 0);
    if (!front || !is_neutral(front, f->kind))
        g_ptr_array_insert(others, 0, formula_ref(front ? front : whole));
    return formula_combine(f->kind, others);
}

Formula *formula_tidy(const Formula *f, const Provisos *provisos) {
    Formula *simple = collected(f, provisos);
    if (simple)
        return simple;
    g_autoptr(Formula) later = formula_get_patched(NULL, f);
    if (later)
        return formula_tidy(later, provisos);
    if (f->kind == FORMULA_SUM || f->kind == FORMULA_PRODUCT)
        return tidy_chain(f, provisos);
    if (f->sequence)
        return formula_of(sequence_formula(f->sequence));
    if (!f->parts)
        return formula_ref(f);
    GPtrArray *parts = formula_array_new();
    g_ptr_array_add(parts, formula_tidy(f->parts->pdata[0], provisos));
    return formula_like(f, parts);
}

bool formula_is_written(const Formula *f) {
    g_autoptr(GPtrArray) arguments = formula_get_call(NULL, f);
    const GPtrArray *parts = arguments ? arguments : f->parts;
    FOR_EACH (const Formula, part, parts)
        if (!formula_is_written(part))
            return false;
    return !f->terms || f->terms->kind->tree;
}

void formula_require_forms(const Formula *f, const Provisos *provisos) {
    slong from;
    g_autoptr(Closed) form = formula_get_closed(&from, f);
    if (form)
        closed_require_defined(form, provisos);
    FOR_EACH (const Formula, part, f->parts)
        formula_require_forms(part, provisos);
}
