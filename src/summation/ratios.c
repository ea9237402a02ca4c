#include "summation/ratios.h"

#include "base/each.h"
#include "formula/inequality.h"
#include "formula/surds.h"
#include "formula/terms.h"
#include "formula/value.h"
#include "summation/calls.h"
#include "summation/patches.h"
#include "summation/sequences.h"

enum { LONGEST_PERIOD = 60, HIGHEST_POWER = 64 };

void closed_ratio_clear(ClosedRatio *ratio) {
    closed_free(ratio->top);
    closed_free(ratio->bottom);
    *ratio = CLOSED_RATIO_NONE;
}

/* The first state of the companion system of a component whose roots are not in the field. */
static Closed *companion(const Component *component, const Symbol *n) {
    g_autoptr(Sequence) alone = sequence_zero();
    g_auto(Univariate) annihilator = UNIVARIATE_ZERO;
    g_auto(Scalar) entry = SCALAR(0);
    sequence_add_component(alone, &component->factor, component->weights);
    univariate_pow(&annihilator, &component->factor, (int)component->weights->len);
    int order = annihilator.length - 1;
    GPtrArray *rows = vector_array_new(), *first = vector_array_new();
    for (int i = 0; i < order; i++) {
        g_ptr_array_add(rows, row_new());
        if (i + 1 < order)
            row_add(rows->pdata[i], i + 1, &SCALAR(1));
    }
    for (int i = 0; i < order; i++) {
        scalar_neg(&entry, &annihilator.coefficients[i]);
        row_add(rows->pdata[order - 1], i, &entry);
    }
    g_ptr_array_add(first, sequence_terms(alone, (guint)order));
    g_autoptr(Recurrence) recurrence = recurrence_new(n, rows, first);
    return closed_of_state(recurrence, 0);
}

static void convert_sequence(ClosedRatio *r, const Sequence *s, const Symbol *n) {
    r->top = closed_zero(n);
    r->from = s->corrections->len;
    for (guint i = 0; i < s->components->len; i++) {
        g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
        g_auto(Scalar) base = SCALAR(0), coefficient = SCALAR(0);
        if (component_at(s, i)->factor.length > 2) {
            g_autoptr(Closed) state = companion(component_at(s, i), n);
            closed_addmul(r->top, state, &SCALAR(1));
            continue;
        }
        component_get_term(&polynomial, &base, component_at(s, i));
        rational_of(&coefficient, &polynomial, n);
        closed_add_term(r->top, &coefficient, &base, NULL);
    }
}

static void multiply(Closed **r, const Closed *factor) {
    if (factor)
        closed_replace(r, *r ? closed_mul(*r, factor) : closed_copy(factor));
}

static bool are_equal(const Closed *a, const Closed *b) {
    g_autoptr(Closed) difference = closed_copy(a);
    closed_addmul(difference, b, &SCALAR(-1));
    return !difference->terms->len;
}

static void combine(ClosedRatio *r, ClosedRatio *other, FormulaKind kind) {
    r->from = MAX(r->from, other->from);
    r->regular = MAX(r->regular, other->regular);
    if (kind == FORMULA_PRODUCT) {
        multiply(&r->top, other->top);
        multiply(&r->bottom, other->bottom);
        return;
    }
    if (!r->bottom || !other->bottom || !are_equal(r->bottom, other->bottom)) {
        multiply(&r->top, other->bottom);
        multiply(&other->top, r->bottom);
        multiply(&r->bottom, other->bottom);
    }
    closed_addmul(r->top, other->top, &SCALAR(1));
}

static bool raise_ratio(ClosedRatio *r, int exponent) {
    if ((exponent < 0 && !r->top->terms->len) ||
        (ABS(exponent) > HIGHEST_POWER && r->top->terms->len > 1))
        return false;
    if (exponent < 0) {
        Closed *divisor = r->top, *inverse = closed_reciprocal(divisor);
        r->top = r->bottom ? r->bottom : closed_rational(divisor->n, &SCALAR(1));
        r->bottom = inverse ? NULL : divisor;
        if (inverse) {
            slong past = closed_regular_from(inverse);
            r->regular = MAX(r->regular, past);
            multiply(&r->top, inverse);
            closed_free(inverse);
            closed_free(divisor);
        }
    }
    closed_replace(&r->top, closed_pow(r->top, ABS(exponent)));
    if (r->bottom)
        closed_replace(&r->bottom, closed_pow(r->bottom, ABS(exponent)));
    return true;
}

/* A polynomial with rational coefficients differs from its floor by a periodic sequence. */
static Sequence *floor_sequence(const Formula *call, const Formula *argument,
                                const Conversion *conversion) {
    g_auto(ClosedRatio) inside = CLOSED_RATIO_NONE;
    g_auto(Scalar) f = SCALAR(0), period = SCALAR(0);
    slong length;
    if (!ratio_of_formula(&inside, argument, &(Conversion){conversion->provisos, true, NULL}) ||
        inside.bottom || inside.regular || !closed_get_rational(&f, inside.top))
        return NULL;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO, cycle = univariate_constant(&SCALAR(-1)),
                       level = univariate_with_root(&SCALAR(1));
    scalar_collect(&polynomial, &f, inside.top->n);
    scalar_denominator(&period, &f);
    if (!univariate_all(&polynomial, scalar_is_rational) ||
        !scalar_get_si(&length, &period, 1, LONGEST_PERIOD))
        return NULL;
    univariate_set_coefficient(&cycle, (int)length, &SCALAR(1));
    univariate_pow(&level, &level, MAX(0, polynomial.length - 1));
    univariate_mul(&cycle, &cycle, &level);
    g_autoptr(GArray) terms = scalar_array_new((guint)cycle.length - 1);
    for (guint n = 0; n < terms->len; n++)
        if (!formula_probe(scalar_at(terms, n), call, (int)n, conversion->provisos))
            return NULL;
    g_autoptr(Annihilator) annihilator = annihilator_of(&cycle);
    return sequence_from_terms(annihilator, terms, NULL);
}

static bool convert_call(ClosedRatio *r, const Formula *f, const Conversion *conversion) {
    const char *name;
    g_autoptr(GPtrArray) arguments = formula_get_call(&name, f);
    if (!arguments)
        return false;
    Formula *a = arguments->pdata[0], *b = arguments->pdata[arguments->len - 1];
    g_autoptr(Formula) same = NULL;
    if (g_str_equal(name, "floor") || g_str_equal(name, "ceil")) {
        same = formula_of(floor_sequence(f, a, conversion));
    } else if (g_str_equal(name, "mod")) {
        g_autoptr(GPtrArray) quotient = formula_array_new();
        g_ptr_array_add(quotient, formula_div(formula_ref(a), formula_ref(b)));
        Provisos quiet = *conversion->provisos;
        quiet.error = NULL;
        same = formula_sub(formula_ref(a),
                           formula_mul(formula_ref(b), formula_call("floor", quotient, &quiet)));
    } else if ((g_str_equal(name, "min") || g_str_equal(name, "max")) && arguments->len == 2) {
        g_autoptr(Formula) gap = formula_sub(formula_ref(a), formula_ref(b));
        Signs sign;
        slong settled = formula_is_c_finite(gap) && formula_is_numeric(gap)
                            ? formula_settles(&sign, gap, conversion->provisos)
                            : -1;
        if (settled < 0 || settled > LIMIT_FIRST_VALUES ||
            !ratio_of_formula(r, (sign == SIGN_POSITIVE) == g_str_equal(name, "max") ? a : b,
                              conversion))
            return false;
        r->from = MAX(r->from, settled);
        return true;
    }
    return same && ratio_of_formula(r, same, conversion);
}

static bool same_values(const Formula *a, const Formula *b, slong *from,
                        const Conversion *conversion) {
    g_autoptr(Formula) difference = formula_sub(formula_ref(a), formula_ref(b));
    g_auto(ClosedRatio) form = CLOSED_RATIO_NONE;
    bool same = ratio_of_formula(&form, difference, conversion) && !form.top->terms->len;
    *from = MAX(*from, form.from);
    return same;
}

static bool same_function(const Formula *a, const Formula *b, slong *from,
                          const Conversion *conversion) {
    if (a->terms && b->terms && a->terms->data == b->terms->data)
        return a->terms->offset == b->terms->offset;
    const char *left_name = a->function, *right_name = b->function;
    g_autoptr(GPtrArray) left =
                             a->parts ? g_ptr_array_ref(a->parts) : formula_get_call(&left_name, a),
                         right = b->parts ? g_ptr_array_ref(b->parts)
                                          : formula_get_call(&right_name, b);
    bool same = left && right && left_name == right_name && left->len == right->len;
    for (guint i = 0; same && i < left->len; i++)
        same = same_values(left->pdata[i], right->pdata[i], from, conversion);
    return same;
}

static bool convert_opaque(ClosedRatio *r, const Formula *f, const Conversion *conversion) {
    if (!conversion->opaque)
        return false;
    /* Those within its arguments come first, so that comparing them cannot come back here. */
    g_autoptr(GPtrArray) arguments =
        f->parts ? g_ptr_array_ref(f->parts) : formula_get_call(NULL, f);
    FOR_EACH (const Formula, argument, arguments) {
        g_auto(ClosedRatio) ignored = CLOSED_RATIO_NONE;
        ratio_of_formula(&ignored, argument, conversion);
    }
    guint index = 0;
    if (!g_ptr_array_find(conversion->opaque, f, &index))
        for (index = 0; index < conversion->opaque->len; index++) {
            slong from = 0;
            if (same_function(f, conversion->opaque->pdata[index], &from, conversion)) {
                r->from = from;
                break;
            }
        }
    if (index == conversion->opaque->len)
        g_ptr_array_add(conversion->opaque, formula_ref(f));
    Field *field = conversion->provisos->field;
    g_autofree char *name = g_strdup_printf("#%u", index);
    g_auto(Scalar) symbol = counter_plus(field_bound(field, name), 0);
    r->top = closed_rational(counter_symbol(field), &symbol);
    return true;
}

static bool convert_power(ClosedRatio *r, const Formula *f, const Conversion *conversion) {
    const Formula *base = f->parts->pdata[0];
    bool undoes = f->exponent % 2 == 0 && !g_strcmp0(base->function, "sqrt");
    return ratio_of_formula(r, undoes ? base->parts->pdata[0] : base, conversion) &&
           raise_ratio(r, undoes ? f->exponent / 2 : f->exponent);
}

static bool convert(ClosedRatio *r, const Formula *f, const Conversion *conversion) {
    if (f->sequence) {
        convert_sequence(r, f->sequence, counter_symbol(conversion->provisos->field));
        return true;
    }
    if (f->terms && (r->top = formula_get_closed(&r->from, f))) {
        r->regular = closed_regular_from(r->top);
        return true;
    }
    slong patched;
    g_autoptr(Formula) later = formula_get_patched(&patched, f);
    if (later) {
        bool converted = ratio_of_formula(r, later, conversion);
        r->from = MAX(r->from, patched);
        return converted;
    }
    if (f->terms && conversion->eager && convert_call(r, f, conversion))
        return true;
    closed_ratio_clear(r);
    if (f->terms || f->kind == FORMULA_FUNCTION)
        return convert_opaque(r, f, conversion);
    if (f->kind == FORMULA_POWER)
        return convert_power(r, f, conversion);
    FOR_EACH (const Formula, part, f->parts) {
        g_auto(ClosedRatio) operand = CLOSED_RATIO_NONE;
        if (!ratio_of_formula(part_index ? &operand : r, part, conversion))
            return false;
        if (part_index)
            combine(r, &operand, f->kind);
    }
    return true;
}

bool ratio_of_formula(ClosedRatio *r, const Formula *f, const Conversion *conversion) {
    if (!convert(r, f, conversion))
        return false;
    r->from = MAX(r->from, f->start);
    r->regular = MAX(r->regular, r->from);
    return true;
}
