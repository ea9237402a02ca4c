#include "formula/zero.h"

#include "base/each.h"
#include "formula/cancel.h"
#include "formula/simplify.h"

/* Solves equation = 0 for a constant in which it is linear, and which no function in it holds. */
static const Symbol *solve_equation(Scalar *solution, const Scalar *equation) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(equation);
    g_auto(Univariate) u = UNIVARIATE_ZERO;
    FOR_EACH (const Symbol, symbol, symbols) {
        scalar_collect(&u, equation, symbol);
        if (symbol->kind != SYMBOL_CONSTANT || u.length != 2 ||
            !scalar_is_rational(&u.coefficients[1]) || scalar_mentions(&u.coefficients[0], symbol))
            continue;
        scalar_div(solution, &u.coefficients[0], &u.coefficients[1]);
        scalar_neg(solution, solution);
        return symbol;
    }
    return NULL;
}

/* What is known, once the equations that can be solved have been put into it and into the value. */
static Conditions *use_equations(Scalar *value, const Provisos *provisos) {
    Conditions *known = provisos_known(provisos);
    g_auto(Scalar) solution = SCALAR(0), result = SCALAR(0);
    for (guint i = 0; i < known->len; i++) {
        const Condition *equation = condition_at(known, i);
        const Symbol *constant =
            equation->signs == SIGN_ZERO ? solve_equation(&solution, &equation->value) : NULL;
        if (!constant || !scalar_substitute(&result, value, constant, &solution))
            continue;
        scalar_swap(value, &result);
        g_autoptr(Conditions) before = g_steal_pointer(&known);
        known = conditions_new();
        for (guint k = 0; k < before->len; k++) {
            const Condition *old = condition_at(before, k);
            if (!scalar_substitute(&result, &old->value, constant, &solution))
                scalar_set(&result, &old->value);
            if (k != i && !scalar_is_numeric(&result))
                conditions_add(known, &result, old->signs);
        }
        i = -1U;
    }
    scalar_resolve_abs(value, known);
    return known;
}

Signs value_signs(const Scalar *value, const Provisos *provisos) {
    if (scalar_is_numeric(value))
        return scalar_numeric_signs(value);
    g_auto(Scalar) rest = scalar_copy(value);
    g_autoptr(Conditions) known = use_equations(&rest, provisos);
    return scalar_vanishes(&rest) == TRUTH_YES ? SIGN_ZERO : scalar_signs(&rest, known);
}

static bool has_equation(const Conditions *conditions) {
    for (guint i = 0; conditions && i < conditions->len; i++)
        if (condition_at(conditions, i)->signs == SIGN_ZERO)
            return true;
    return false;
}

bool value_is_zero(const Scalar *value, const Provisos *provisos) {
    return scalar_vanishes(value) == TRUTH_YES ||
           ((!scalar_is_free(value) || has_equation(provisos->facts) ||
             has_equation(provisos->where)) &&
            value_signs(value, provisos) == SIGN_ZERO);
}

bool value_reaches(Conditions *point, const Scalar *value, Signs signs, const Provisos *provisos) {
    if (scalar_is_numeric(value) && signs == SIGN_NOT_ZERO)
        return scalar_vanishes(value) == TRUTH_NO;
    if (!(value_signs(value, provisos) & ~signs))
        return true;
    g_auto(Scalar) rest = scalar_copy(value);
    g_autoptr(Conditions) known = use_equations(&rest, provisos);
    if (scalar_is_numeric(&rest))
        return false;
    (void)point;
    for (Signs side = SIGN_NEGATIVE; side <= SIGN_POSITIVE; side <<= 2) {
        g_autoptr(Conditions) wanted = conditions_new();
        conditions_extend(wanted, known);
        conditions_add(wanted, &rest, side);
        if (side & signs && !has_equation(known) && conditions_witnessed(wanted, &rest))
            return true;
    }
    return false;
}

Truth value_vanishes(const Scalar *value, const Provisos *provisos) {
    if (value_is_zero(value, provisos))
        return TRUTH_YES;
    return value_reaches(NULL, value, SIGN_NOT_ZERO, provisos) ? TRUTH_NO : TRUTH_UNKNOWN;
}

/* As many zeros in a row as the order of its recurrence make a sequence zero. */
static bool vanishes_eventually(const Sequence *s, const Provisos *provisos) {
    g_autoptr(Sequence) formula = sequence_formula(s);
    g_autoptr(Annihilator) annihilator = annihilator_new();
    sequence_annihilate(annihilator, formula);
    g_auto(Scalar) value = SCALAR(0);
    for (slong n = 0; n < annihilator_degree(annihilator); n++) {
        sequence_value(&value, formula, &(fmpz){n});
        if (!value_is_zero(&value, provisos))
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
