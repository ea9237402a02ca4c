#include "formula/zero.h"

#include "algebra/functions.h"
#include "base/each.h"
#include "formula/cancel.h"
#include "formula/simplify.h"

/* Puts into the value what the equations that can be solved say of its constants. */
static void use_equations(Scalar *value, const Conditions *known) {
    g_autoptr(GHashTable) solved = point_new();
    g_autoptr(Conditions) rest = conditions_solve(solved, known);
    scalar_specialise_at(value, value, solved);
    scalar_resolve(value, known);
    if (rest)
        scalar_resolve(value, rest);
}

Signs value_signs(const Scalar *value, const Provisos *provisos) {
    if (scalar_is_numeric(value))
        return scalar_numeric_signs(value);
    g_auto(Scalar) rest = scalar_copy(value);
    g_autoptr(Conditions) known = provisos_known(provisos);
    use_equations(&rest, known);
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

static bool find_witness(GHashTable **point, const Scalar *value, Signs signs,
                         const Provisos *provisos) {
    g_autoptr(Conditions) wanted = provisos_known(provisos);
    conditions_add(wanted, value, signs);
    g_autoptr(GHashTable) found = conditions_find_point(wanted, value);
    if (found && point)
        *point = g_hash_table_ref(found);
    return found;
}

bool value_reaches(GHashTable **point, const Scalar *value, Signs signs, const Provisos *provisos) {
    if (scalar_is_numeric(value))
        return signs == SIGN_NOT_ZERO ? scalar_vanishes(value) == TRUTH_NO
                                      : !(scalar_numeric_signs(value) & ~signs);
    Signs possible = value_signs(value, provisos);
    if (!(possible & ~signs) || !(possible & signs))
        return possible & signs;
    if (!scalar_has_kind(value, SYMBOL_I))
        return find_witness(point, value, signs, provisos);
    g_auto(Scalar) real = SCALAR(0), imaginary = SCALAR(0);
    scalar_complex_parts(&real, &imaginary, value);
    return signs == SIGN_NOT_ZERO && (value_reaches(point, &real, signs, provisos) ||
                                      value_reaches(point, &imaginary, signs, provisos));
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
