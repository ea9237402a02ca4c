#include "formula/zero.h"

#include "base/each.h"
#include "formula/cancel.h"
#include "formula/simplify.h"

static bool share_constant(const Scalar *a, const Scalar *b) {
    if (!scalar_is_rational(a))
        FOR_EACH (const Symbol, symbol, field_symbols(scalar_field(a)))
            if (symbol->kind == SYMBOL_CONSTANT && scalar_mentions(a, symbol) &&
                scalar_mentions(b, symbol))
                return true;
    return false;
}

/* Solves equation = 0 for a constant in which it is linear, and puts that into the values. */
static void eliminate(GArray *values, const Scalar *equation) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(equation);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    g_auto(Scalar) solution = SCALAR(0), result = SCALAR(0);
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_collect(&u, equation, symbol);
        if (symbol->kind != SYMBOL_CONSTANT || u.length != 2 ||
            !scalar_is_rational(&u.coefficients[1]))
            continue;
        scalar_div(&solution, &u.coefficients[0], &u.coefficients[1]);
        scalar_neg(&solution, &solution);
        for (guint i = 0; i < values->len; i++)
            if (scalar_substitute(&result, scalar_at(values, i), symbol, &solution))
                scalar_swap(&result, scalar_at(values, i));
        return;
    }
}

/* Returns false if an equation that bears on the value could not be used. */
static bool use_equations(Scalar *value, const Conditions *known) {
    g_autoptr(GArray) values = scalar_array_new(0);
    scalar_array_add(values, value);
    for (guint i = 0; i < known->len; i++)
        if (condition_at(known, i)->signs == SIGN_ZERO)
            scalar_array_add(values, &condition_at(known, i)->value);
    for (guint i = 1; i < values->len; i++) {
        g_auto(Scalar) equation = scalar_copy(scalar_at(values, i));
        eliminate(values, &equation);
    }
    scalar_set(value, scalar_at(values, 0));
    for (guint i = 1; i < values->len; i++)
        if (share_constant(scalar_at(values, i), value))
            return false;
    return true;
}

/* Multiplies by the conjugates, until no root or absolute value of a constant is left. A value
 * with such a symbol can be zero on one interval and not on another; its norm cannot. */
static bool take_norm(Scalar *value) {
    enum { MOST_RADICALS = 6 };
    g_auto(Scalar) conjugate = SCALAR(0);
    for (int round = 0; round < MOST_RADICALS; round++) {
        g_autoptr(GPtrArray) symbols = scalar_symbols(value);
        const Symbol *radical = NULL;
        FOR_EACH (const Symbol, symbol, symbols)
            if (!symbol->numeric && (symbol->kind == SYMBOL_SQRT || symbol->kind == SYMBOL_ABS))
                radical = symbol;
        if (!radical)
            return true;
        scalar_set_symbol(&conjugate, radical);
        scalar_neg(&conjugate, &conjugate);
        if (!scalar_substitute(&conjugate, value, radical, &conjugate))
            return false;
        scalar_mul(value, value, &conjugate);
    }
    return false;
}

/* Inequalities can amount to an equation, as a >= 0, b >= 0 and a + b <= 0 do. */
static bool leave_room(const Conditions *known, const Scalar *value) {
    g_autoptr(Conditions) strict = conditions_new();
    for (guint i = 0; i < known->len; i++)
        if (condition_at(known, i)->signs != SIGN_ZERO)
            conditions_add(strict, &condition_at(known, i)->value,
                           condition_at(known, i)->signs & SIGN_NOT_ZERO);
    return conditions_witnessed(strict, value);
}

Truth value_vanishes(const Scalar *value, const Provisos *provisos) {
    if (scalar_is_numeric(value))
        return scalar_vanishes(value);
    g_autoptr(Conditions) known = provisos_known(provisos);
    g_auto(Scalar) rest = SCALAR(0);
    scalar_numerator(&rest, value);
    scalar_resolve_abs(&rest, known);
    bool generic = use_equations(&rest, known);
    Truth zero = scalar_vanishes(&rest);
    generic = generic && zero != TRUTH_YES && leave_room(known, &rest);
    if (zero == TRUTH_YES || (generic && scalar_is_free(&rest)))
        return zero;
    Signs signs = scalar_signs(&rest, known);
    if (signs == SIGN_ZERO || !(signs & SIGN_ZERO))
        return signs == SIGN_ZERO ? TRUTH_YES : TRUTH_NO;
    bool apart = generic && take_norm(&rest) && scalar_vanishes(&rest) == TRUTH_NO;
    return apart ? TRUTH_NO : TRUTH_UNKNOWN;
}

/* As many zeros in a row as the order of its recurrence make a sequence zero. */
static bool vanishes_eventually(const Sequence *s, const Provisos *provisos) {
    g_autoptr(Sequence) formula = sequence_formula(s);
    g_autoptr(Annihilator) annihilator = annihilator_new();
    sequence_annihilate(annihilator, formula);
    g_auto(Scalar) value = SCALAR(0);
    for (slong n = 0; n < annihilator_degree(annihilator); n++) {
        sequence_value(&value, formula, &(fmpz){n});
        if (value_vanishes(&value, provisos) != TRUTH_YES)
            return false;
    }
    return true;
}

static Signs signs_of_terms(const Sequence *s, const Provisos *provisos) {
    Signs signs = SIGN_ZERO;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) base = SCALAR(0);
    for (guint i = 0; i < s->components->len; i++) {
        if (component_at(s, i)->factor.length != 2)
            return SIGN_ANY;
        component_get_term(&polynomial, &base, component_at(s, i));
        if (scalar_signs(&base, provisos->facts) & SIGN_NEGATIVE)
            return SIGN_ANY;
        for (int k = 0; k < polynomial.length; k++)
            signs |= scalar_signs(&polynomial.coefficients[k], provisos->facts);
    }
    return signs;
}

/* The signs at n >= from: those of its terms, or of its first value and its increments. */
static Signs signs_from(const Sequence *s, int from, int depth, const Provisos *provisos) {
    if (!s)
        return SIGN_POSITIVE;
    g_autoptr(Sequence) tail = sequence_shift(s, from, NULL);
    Signs signs = signs_of_terms(tail, provisos);
    if (signs != SIGN_ANY || !depth)
        return signs;
    g_autoptr(Sequence) next = sequence_shift(tail, 1, NULL);
    sequence_addmul(next, tail, &SCALAR(-1));
    g_auto(Scalar) first = SCALAR(0);
    sequence_value(&first, tail, &(fmpz){0});
    return scalar_signs(&first, provisos->facts) | signs_from(next, 0, depth - 1, provisos);
}

Signs sequence_signs(const Sequence *s, int from, const Provisos *provisos) {
    enum { DIFFERENCES = 2 };
    Signs signs = signs_from(s, from, DIFFERENCES, provisos);
    g_autoptr(GArray) first = s ? sequence_terms(s, s->corrections->len) : NULL;
    for (guint n = (guint)from; first && n < first->len; n++)
        signs |= scalar_signs(scalar_at(first, n), provisos->facts);
    return signs;
}

static bool square_of(Ratio *r, const Surd *surd) {
    return ratio_mul(r, &surd->factor, &surd->factor, NULL) &&
           ratio_mul(r, r, &surd->radicand, NULL);
}

/* Two surds cancel if their squares are equal and their signs are opposite. */
static bool surds_cancel(const Surd *a, const Surd *b, int from, const Provisos *provisos) {
    g_auto(Ratio) x = {0}, y = {0}, quotient = {0};
    if (!square_of(&x, a) || !square_of(&y, b) ||
        !ratio_mul(&x, &(Ratio){x.top, NULL}, &(Ratio){y.bottom, x.bottom}, NULL) ||
        !ratio_mul(&y, &(Ratio){y.top, NULL}, &(Ratio){x.bottom, NULL}, NULL) ||
        !ratio_div(&quotient, &a->factor, &b->factor, NULL))
        return false;
    g_autoptr(Sequence) gap = sequence_scaled(x.top, &SCALAR(-1));
    sequence_addmul(gap, y.top, &SCALAR(1));
    g_auto(Ratio) lowest = ratio_cancel(&quotient, provisos->field);
    return vanishes_eventually(gap, provisos) &&
           !(signs_product(sequence_signs(lowest.top, from, provisos),
                           sequence_signs(lowest.bottom, from, provisos)) &
             SIGN_POSITIVE);
}

static bool agree_in_form(const Formula *a, const Formula *b, int from, const Provisos *provisos) {
    if (a->kind != b->kind || !a->parts || a->parts->len != b->parts->len ||
        a->exponent != b->exponent || g_strcmp0(a->function, b->function) != 0)
        return false;
    FOR_EACH (const Formula, part, a->parts)
        if (!formulas_agree(part, b->parts->pdata[part_index], from, provisos))
            return false;
    return true;
}

bool formulas_agree(const Formula *a, const Formula *b, int from, const Provisos *provisos) {
    g_autoptr(Formula) difference = formula_sub(formula_ref(a), formula_ref(b));
    const GArray *surds = formula_expand(difference, NULL);
    if (!surds) {
        Provisos quiet = {provisos->field, provisos->facts, provisos->where, NULL};
        g_autoptr(Formula) x = formula_simplify(a, &quiet), y = formula_simplify(b, &quiet);
        return x && y && agree_in_form(x, y, from, provisos);
    }
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    for (guint i = 0; i < surds->len; i++) {
        const Surd *surd = surd_at(surds, i);
        if (!vanishes_eventually(surd->factor.top, provisos) &&
            !(surd->radicand.top && vanishes_eventually(surd->radicand.top, provisos)))
            g_ptr_array_add(left, (void *)surd);
    }
    return !left->len ||
           (left->len == 2 && surds_cancel(left->pdata[0], left->pdata[1], from, provisos));
}
