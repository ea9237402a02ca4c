#include "formula/simplify.h"

#include "base/each.h"
#include "formula/cancel.h"
#include "formula/value.h"
#include "formula/zero.h"

/* In terms of all coefficients. Past these, a shorter form is not worth the search. */
enum { LARGEST_TO_CANCEL = 400, LARGEST_FOR_DISCRIMINANT = 24, HIGHEST_POWER_TO_EXPAND = 64 };

static void count_terms(const Scalar *s, void *total) {
    *(slong *)total += scalar_is_rational(s) ? !scalar_is_zero(s) : scalar_term_count(s);
}

static slong size_of(const Formula *f) {
    slong total = 0;
    formula_visit(f, count_terms, &total);
    return total;
}

/* Takes over both; either may be NULL. The first wins while it is at most `slack` terms longer. */
static Formula *shorter(Formula *a, Formula *b, slong slack) {
    bool first = !b || (a && size_of(a) <= size_of(b) + slack);
    formula_unref(first ? b : a);
    return first ? a : b;
}

static Formula *cancelled(const Ratio *r, Field *field) {
    Ratio lowest = ratio_cancel(r, field);
    return lowest.bottom ? formula_div(formula_of(lowest.top), formula_of(lowest.bottom))
                         : formula_of(lowest.top);
}

/* Takes over the operands, and works it out if they are constant. */
static Formula *operate(const Formula *model, GPtrArray *parts, const Provisos *provisos) {
    Formula *f = formula_like(model, parts);
    if (!f)
        return NULL;
    g_autoptr(GArray) operands = scalar_array_new(f->parts->len);
    for (guint i = 0; i < operands->len; i++)
        if (!formula_get_constant(scalar_at(operands, i), f->parts->pdata[i]))
            return f;
    g_auto(Scalar) value = SCALAR(0);
    bool defined = formula_operate(&value, f, operands, provisos);
    formula_unref(f);
    return defined ? formula_constant(&value) : NULL;
}

/* The root of c*n^(2k)*b^n, where the signs are known; or NULL. */
static Formula *exact_root(const Formula *f, const Provisos *provisos) {
    const Sequence *s = f->sequence;
    if (!s || s->components->len != 1 || component_at(s, 0)->factor.length != 2)
        return NULL;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO, half = UNIVARIATE_ZERO;
    g_autoptr(GArray) operand = scalar_array_new(1);
    g_auto(Scalar) base = SCALAR(0), coefficient = SCALAR(0);
    component_get_term(&polynomial, scalar_at(operand, 0), component_at(s, 0));
    int degree = polynomial.length - 1;
    for (int k = 0; k < degree; k++)
        if (!scalar_is_zero(&polynomial.coefficients[k]))
            return NULL;
    const Formula root = {FORMULA_FUNCTION, .function = "sqrt"};
    Provisos quiet = {provisos->field, provisos->facts, provisos->where, NULL};
    if (degree % 2 || scalar_signs(scalar_at(operand, 0), provisos->facts) & SIGN_NEGATIVE ||
        !formula_operate(&base, &root, operand, &quiet) || scalar_has_kind(&base, SYMBOL_SQRT))
        return NULL;
    scalar_set(scalar_at(operand, 0), &polynomial.coefficients[degree]);
    if (!formula_operate(&coefficient, &root, operand, &quiet))
        return NULL;
    univariate_set_coefficient(&half, degree / 2, &coefficient);
    return formula_of(sequence_term(&half, &base));
}

static Formula *times(Formula *factor, Formula *f) {
    g_auto(Scalar) value = SCALAR(0);
    if (!formula_get_constant(&value, factor) || !scalar_is_one(&value))
        return formula_mul(factor, f);
    formula_unref(factor);
    return f;
}

/* Whether the radicand is zero only where the surd is undefined anyway. */
static bool can_divide_by_root(const Surd *surd, Field *field) {
    g_autoptr(Sequence) divisor =
        surd->factor.bottom ? sequence_ref(surd->factor.bottom) : sequence_constant(&SCALAR(1));
    g_auto(Ratio) rest = ratio_cancel(&(Ratio){divisor, surd->radicand.top}, field);
    return !rest.bottom;
}

/* The factor squared under the root, if it has one sign; or NULL. */
static Formula *under_one_root(const Surd *surd, const Provisos *provisos) {
    g_auto(Ratio) factor = ratio_cancel(&surd->factor, provisos->field), square = {0};
    Signs signs = signs_product(sequence_signs(factor.top, 0, provisos),
                                sequence_signs(factor.bottom, 0, provisos));
    if ((signs & SIGN_NOT_ZERO) == SIGN_NOT_ZERO || !factor.bottom ||
        !ratio_mul(&square, &factor, &factor, NULL) ||
        !ratio_mul(&square, &square, &surd->radicand, NULL))
        return NULL;
    Formula *root = formula_function("sqrt", cancelled(&square, provisos->field));
    return signs & SIGN_NEGATIVE ? formula_scaled(root, &SCALAR(-1)) : root;
}

static Formula *root_formula(const Surd *surd, const Provisos *provisos) {
    g_autoptr(Formula) radicand = cancelled(&surd->radicand, provisos->field);
    g_autoptr(Formula) exact = exact_root(radicand, provisos);
    g_auto(Ratio) product = {0};
    if (!ratio_mul(&product, &surd->factor,
                   exact ? &(Ratio){exact->sequence, NULL} : &surd->radicand, NULL))
        return NULL;
    if (exact)
        return cancelled(&product, provisos->field);
    g_autoptr(Formula) root = formula_function("sqrt", formula_ref(radicand));
    Formula *above = times(cancelled(&surd->factor, provisos->field), formula_ref(root));
    if (can_divide_by_root(surd, provisos->field))
        above = shorter(
            above,
            times(cancelled(&product, provisos->field), formula_power(formula_ref(root), -1)), 0);
    return shorter(above, under_one_root(surd, provisos), 0);
}

/* A positive number whose square divides the sequence's coefficients, or 1. */
static void square_part(Scalar *root, const Sequence *s, const Conditions *facts) {
    g_auto(Scalar) common = SCALAR(0), power = SCALAR(0);
    for (guint i = 0; s && i < s->components->len; i++)
        for (guint j = 0; j < component_at(s, i)->weights->len; j++) {
            const Univariate *weight = univariate_at(component_at(s, i)->weights, j);
            for (int k = 0; k < weight->length; k++)
                scalar_gcd(&common, &common, &weight->coefficients[k]);
        }
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, &common);
    fmpq_abs(&content, &content);
    scalar_set_si(root, 1, 1);
    if (!fmpq_is_zero(&content) && fmpz_is_square(fmpq_numref(&content)) &&
        fmpz_is_square(fmpq_denref(&content))) {
        fmpz_sqrt(fmpq_numref(&root->rational), fmpq_numref(&content));
        fmpz_sqrt(fmpq_denref(&root->rational), fmpq_denref(&content));
    }
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        scalar_pow(&power, &factor->base, factor->exponent / 2);
        if (scalar_signs(&power, facts) == SIGN_POSITIVE)
            scalar_mul(root, root, &power);
    }
}

static Formula *surd_formula(const Surd *surd, const Provisos *provisos) {
    if (!surd->radicand.top)
        return cancelled(&surd->factor, provisos->field);
    g_auto(Scalar) root = SCALAR(0), inverse = SCALAR(0);
    square_part(&root, surd->radicand.top, provisos->facts);
    scalar_pow(&inverse, &root, -2);
    g_autoptr(Sequence) outside = sequence_scaled(surd->factor.top, &root);
    g_autoptr(Sequence) inside = sequence_scaled(surd->radicand.top, &inverse);
    return root_formula(&(Surd){{outside, surd->factor.bottom}, {inside, surd->radicand.bottom}},
                        provisos);
}

static Formula *multiplied_out(const Formula *f, const Provisos *provisos) {
    const GArray *surds = formula_expand(f, NULL);
    if (!surds)
        return NULL;
    GPtrArray *terms = formula_array_new();
    for (guint i = 0; i < surds->len; i++)
        g_ptr_array_add(terms, surd_formula(surd_at(surds, i), provisos));
    return formula_combine(FORMULA_SUM, terms);
}

static bool is_divisor(const Formula *f) {
    return f->kind == FORMULA_POWER && f->exponent < 0;
}

static Formula *simplify_parts(const Formula *f, const Provisos *provisos) {
    g_autoptr(GPtrArray) parts = formula_array_new();
    FOR_EACH (const Formula, part, f->parts) {
        /* A divisor keeps its place and its power unless it cancels with the rest. */
        Formula *simple =
            is_divisor(part) ? simplify_parts(part, provisos) : formula_simplify(part, provisos);
        if (!simple)
            return NULL;
        g_ptr_array_add(parts, simple);
    }
    for (guint i = parts->len; f->kind == FORMULA_SUM && i--;) {
        const Sequence *s = ((Formula *)parts->pdata[i])->sequence;
        if (s && sequence_is_zero(s))
            g_ptr_array_remove_index(parts, i);
    }
    if (f->kind == FORMULA_SUM && parts->len < 2)
        return formula_combine(FORMULA_SUM, g_steal_pointer(&parts));
    const Sequence *divisor = is_divisor(f) ? ((Formula *)parts->pdata[0])->sequence : NULL;
    if (divisor && !divisor->components->len) {
        guint from = divisor->corrections->len;
        fail(provisos->error, NO_SPAN, from ? "division by zero, for n >= %u" : "division by zero",
             from);
        return NULL;
    }
    return operate(f, g_steal_pointer(&parts), provisos);
}

Formula *formula_simplify(const Formula *f, const Provisos *provisos) {
    if (f->terms)
        return formula_ref(f);
    /* Multiplied out, (n + 1)^10000 would fill a book. */
    if (f->kind == FORMULA_POWER && f->exponent > HIGHEST_POWER_TO_EXPAND)
        return simplify_parts(f, provisos);
    if (formula_is_total(f))
        return formula_of(formula_sequence(f, provisos->error));
    Formula *plain = simplify_parts(f, provisos);
    if (!plain || plain->sequence || size_of(plain) > LARGEST_TO_CANCEL)
        return plain;
    return shorter(multiplied_out(plain, provisos), plain, size_of(plain) / 2);
}

/* A product, a power or a root is zero only where an operand is. */
static bool require_not_zero(const Formula *f, const Provisos *provisos) {
    if (f->kind == FORMULA_PRODUCT || f->exponent > 0 || !g_strcmp0(f->function, "sqrt")) {
        FOR_EACH (const Formula, part, f->parts)
            if (!require_not_zero(part, provisos))
                return false;
        return true;
    }
    const GArray *surds = formula_is_numeric(f) ? NULL : formula_expand(f, NULL);
    if (!surds || surds->len != 1)
        return true;
    const Sequence *top = surd_at(surds, 0)->factor.top;
    g_auto(Scalar) content = SCALAR(0);
    g_autoptr(GArray) terms = sequence_terms(top, top->corrections->len + top->components->len + 1);
    for (guint n = top->corrections->len; n < terms->len; n++)
        scalar_gcd(&content, &content, scalar_at(terms, n));
    /* Those few values can be zero by chance, and so can the coefficients' numerators. */
    for (guint i = 0; scalar_is_zero(&content) && i < top->components->len; i++) {
        const GArray *weights = component_at(top, i)->weights;
        const Univariate *last = univariate_at(weights, weights->len - 1);
        scalar_gcd(&content, &content, &last->coefficients[last->length - 1]);
    }
    scalar_numerator(&content, &content);
    return scalar_is_zero(&content) || provisos_require(provisos, &content, SIGN_NOT_ZERO) ||
           fail(provisos->error, NO_SPAN, "division by zero");
}

bool formula_require_divisors(const Formula *f, const Provisos *provisos) {
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_require_divisors(part, provisos) ||
            (is_divisor(f) && !require_not_zero(part, provisos)))
            return false;
    return true;
}

/* Up to its sign. */
static void resultant(Scalar *r, const Univariate *a, const Univariate *b) {
    if (b->length <= 1) {
        scalar_pow(r, univariate_coefficient(b, 0), a->length - 1);
        return;
    }
    g_auto(Univariate) rest = UNIVARIATE_ZERO;
    g_auto(Scalar) power = SCALAR(0);
    univariate_divide(NULL, &rest, a, b);
    resultant(r, b, &rest);
    scalar_pow(&power, &b->coefficients[b->length - 1], a->length - rest.length);
    scalar_mul(r, r, &power);
}

/* With the roots middle +- d, only weight(middle)/d can have a pole where they meet; and cos(n*t)
 * has none. False where the roots are not written out. */
static bool require_pair_defined(const Component *component, const Provisos *provisos) {
    const Univariate *factor = &component->factor;
    g_auto(Scalar) middle = SCALAR(0), square = SCALAR(0), value = SCALAR(0);
    scalar_scale(&middle, &factor->coefficients[1], -1, 2);
    scalar_mul(&square, &middle, &middle);
    scalar_sub(&square, &square, &factor->coefficients[0]);
    if (scalar_has_kind(&square, SYMBOL_I) || scalar_vanishes(&square) != TRUTH_NO)
        return false;
    for (guint j = 0; j < component->weights->len; j++) {
        univariate_evaluate(&value, univariate_at(component->weights, j), &middle);
        if (scalar_term_count(&value) > LARGEST_FOR_DISCRIMINANT)
            return false;
        scalar_mul(&value, &value, &value);
        scalar_div(&value, &value, &square);
        provisos_require_defined(provisos, &value);
    }
    return true;
}

static bool require_distinct_roots(const Component *component, const Provisos *provisos) {
    const Univariate *factor = &component->factor;
    if (factor->length == 2 || univariate_all(factor, scalar_is_numeric) ||
        (factor->length == 3 && require_pair_defined(component, provisos)))
        return true;
    slong size = 0;
    for (int k = 0; k < factor->length; k++)
        count_terms(&factor->coefficients[k], &size);
    if (factor->length > 3 && size * (factor->length - 3) > LARGEST_FOR_DISCRIMINANT)
        return false;
    g_auto(Univariate) slope = UNIVARIATE_ZERO;
    g_auto(Scalar) discriminant = SCALAR(0);
    univariate_derivative(&slope, factor);
    resultant(&discriminant, factor, &slope);
    provisos_require_divisor(provisos, &discriminant);
    return true;
}

static void require_defined(const Scalar *s, void *provisos) {
    provisos_require_defined(provisos, s);
}

bool formula_require_closed_forms(const Formula *f, const Provisos *provisos) {
    formula_visit(f, require_defined, (void *)provisos);
    /* Cancelling can move a factor with constants from the coefficients into a divisor. */
    formula_require_divisors(f,
                             &(Provisos){provisos->field, provisos->facts, provisos->where, NULL});
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    formula_leaves(f, leaves);
    bool complete = true;
    FOR_EACH (const Sequence, s, leaves)
        for (guint i = 0; i < s->components->len; i++)
            complete &= require_distinct_roots(component_at(s, i), provisos);
    return complete;
}
