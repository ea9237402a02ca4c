#include "formula/formula.h"

#include "algebra/special.h"
#include "base/each.h"
#include "formula/terms.h"

static Formula *formula_new(Formula value) {
    Formula *f = g_rc_box_dup(sizeof value, &value);
    FOR_EACH (const Formula, part, f->parts)
        f->start = MAX(f->start, part->start);
    return f;
}

Formula *formula_ref(const Formula *f) {
    return f ? g_rc_box_acquire((Formula *)f) : NULL;
}

static void formula_clear(void *data) {
    Formula *f = data;
    sequence_unref(f->sequence);
    terms_unref(f->terms);
    g_clear_pointer(&f->parts, g_ptr_array_unref);
    g_clear_pointer(&f->expansion, g_array_unref);
}

void formula_unref(Formula *f) {
    if (f)
        g_rc_box_release_full(f, formula_clear);
}

GPtrArray *formula_array_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)formula_unref);
}

Formula *formula_of(Sequence *s) {
    return s ? formula_new((Formula){FORMULA_SEQUENCE, .sequence = s}) : NULL;
}

Formula *formula_of_terms(Terms *terms) {
    return terms ? formula_new((Formula){FORMULA_TERMS, .terms = terms}) : NULL;
}

Formula *formula_constant(const Scalar *value) {
    return formula_of(sequence_constant(value));
}

Formula *formula_counter(void) {
    g_auto(Univariate) n = univariate_with_root(&SCALAR(0));
    return formula_of(sequence_term(&n, &SCALAR(1)));
}

Formula *formula_like(const Formula *model, GPtrArray *parts) {
    if (g_ptr_array_find(parts, NULL, NULL)) {
        g_ptr_array_unref(parts);
        return NULL;
    }
    return formula_new((Formula){model->kind, .parts = parts, .exponent = model->exponent,
                                 .function = model->function});
}

Formula *formula_combine(FormulaKind kind, GPtrArray *parts) {
    if (parts->len > 1)
        return formula_like(&(Formula){.kind = kind}, parts);
    Formula *only = parts->len ? formula_ref(parts->pdata[0])
                               : formula_constant(&SCALAR(kind == FORMULA_PRODUCT));
    g_ptr_array_unref(parts);
    return only;
}

static GPtrArray *alone(Formula *f) {
    GPtrArray *parts = formula_array_new();
    g_ptr_array_add(parts, f);
    return parts;
}

static Formula *pair(FormulaKind kind, Formula *a, Formula *b) {
    GPtrArray *parts = alone(a);
    g_ptr_array_add(parts, b);
    return formula_combine(kind, parts);
}

Formula *formula_add(Formula *a, Formula *b) {
    return pair(FORMULA_SUM, a, b);
}

Formula *formula_sub(Formula *a, Formula *b) {
    return formula_add(a, formula_scaled(b, &SCALAR(-1)));
}

Formula *formula_mul(Formula *a, Formula *b) {
    return pair(FORMULA_PRODUCT, a, b);
}

Formula *formula_div(Formula *a, Formula *b) {
    return formula_mul(a, formula_power(b, -1));
}

Formula *formula_scaled(Formula *f, const Scalar *factor) {
    return scalar_is_one(factor) ? f : formula_mul(formula_constant(factor), f);
}

Formula *formula_power(Formula *f, int exponent) {
    return exponent == 1 ? f
                         : formula_like(&(Formula){FORMULA_POWER, .exponent = exponent}, alone(f));
}

Formula *formula_function(const char *name, Formula *f) {
    g_autofree char *lower = g_ascii_strdown(name, -1);
    return formula_like(&(Formula){FORMULA_FUNCTION, .function = g_intern_string(lower)}, alone(f));
}

Formula *formula_map(const Formula *f, SequenceMap map, const void *data, Error **error) {
    if (f->terms)
        return formula_ref(f);
    g_autoptr(GPtrArray) parts = formula_array_new();
    FOR_EACH (const Formula, part, f->parts) {
        g_ptr_array_add(parts, formula_map(part, map, data, error));
        if (!parts->pdata[part_index])
            return NULL;
    }
    Formula *mapped = f->sequence ? formula_of(map(f->sequence, data, error))
                                  : formula_like(f, g_steal_pointer(&parts));
    if (mapped)
        mapped->start = f->start;
    return mapped;
}

Formula *formula_shift(const Formula *f, int offset, Error **error) {
    g_autoptr(GPtrArray) parts = formula_array_new();
    FOR_EACH (const Formula, part, f->parts)
        g_ptr_array_add(parts, formula_shift(part, offset, error));
    Formula *moved = f->sequence ? formula_of(sequence_shift(f->sequence, offset, error))
                     : f->terms  ? formula_of_terms(terms_shift(f->terms, offset))
                                 : formula_like(f, g_steal_pointer(&parts));
    if (moved)
        moved->start = MAX(0, f->start - offset);
    return moved;
}

void formula_leaves(const Formula *f, GPtrArray *sequences) {
    if (f->sequence)
        g_ptr_array_add(sequences, f->sequence);
    FOR_EACH (const Formula, part, f->parts)
        formula_leaves(part, sequences);
}

int formula_exceptions(const Formula *f) {
    int count = f->sequence ? (int)f->sequence->corrections->len : 0;
    FOR_EACH (const Formula, part, f->parts) {
        int own = formula_exceptions(part);
        count = MAX(count, own);
    }
    return count;
}

void formula_visit(const Formula *f, void (*visit)(const Scalar *, void *), void *data) {
    if (f->sequence)
        sequence_visit(f->sequence, visit, data);
    if (f->terms && f->terms->kind->visit)
        f->terms->kind->visit(f->terms->data, visit, data);
    FOR_EACH (const Formula, part, f->parts)
        formula_visit(part, visit, data);
}

static void note_numeric(const Scalar *s, void *numeric) {
    *(bool *)numeric = *(bool *)numeric && scalar_is_numeric(s);
}

bool formula_is_numeric(const Formula *f) {
    bool numeric = true;
    formula_visit(f, note_numeric, &numeric);
    return numeric;
}

bool formula_is_c_finite(const Formula *f) {
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_is_c_finite(part))
            return false;
    return !f->terms;
}

bool formula_is_total(const Formula *f) {
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_is_total(part))
            return false;
    return !f->terms && f->kind != FORMULA_FUNCTION && f->exponent >= 0;
}

Conditions *provisos_known(const Provisos *provisos) {
    Conditions *known = conditions_new();
    conditions_extend(known, provisos->facts);
    conditions_extend(known, provisos->where);
    return known;
}

bool provisos_require(const Provisos *provisos, const Scalar *value, Signs signs) {
    return conditions_require(provisos->where, provisos->facts, value, signs);
}

void provisos_require_divisor(const Provisos *provisos, const Scalar *value) {
    if (!provisos_require(provisos, value, SIGN_NOT_ZERO))
        conditions_add(provisos->where, value, SIGN_NOT_ZERO);
}

bool provisos_is_possible(const Provisos *provisos) {
    bool equation = false;
    for (guint i = 0; i < provisos->facts->len; i++)
        equation |= condition_at(provisos->facts, i)->signs == SIGN_ZERO;
    if (!equation || conditions_compatible(provisos->where, provisos->facts))
        return true;
    fail(provisos->error, NO_SPAN,
         "the general formula divides by zero under an equation that the constants obey");
    return error_hint(provisos->error,
                      "solve it for one of them, and give that to 'with' or 'set'");
}

void provisos_require_defined(const Provisos *provisos, const Scalar *value) {
    if (scalar_is_polynomial(value))
        return;
    /* Most denominators of one answer are products of the same few factors. */
    g_auto(Scalar) rest = SCALAR(0), quotient = SCALAR(0);
    scalar_poles(&rest, value);
    for (guint i = 0; i < provisos->where->len; i++) {
        const Condition *known = condition_at(provisos->where, i);
        while (!(known->signs & SIGN_ZERO) && scalar_is_free(&known->value) &&
               scalar_is_polynomial(&known->value) && !scalar_is_rational(&known->value) &&
               (scalar_div(&quotient, &rest, &known->value), scalar_is_polynomial(&quotient)))
            scalar_swap(&rest, &quotient);
    }
    provisos_require_divisor(provisos, &rest);
}
