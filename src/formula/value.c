#include "formula/value.h"

#include "algebra/decimal.h"
#include "base/each.h"
#include "formula/terms.h"
#include "model/arithmetic.h"

static bool apply_function(Scalar *r, const char *name, const Scalar *x, const Provisos *provisos) {
    bool is_root = g_str_equal(name, "sqrt");
    if (is_root && scalar_signs(x, provisos->facts) == SIGN_NEGATIVE)
        return fail(provisos->error, NO_SPAN, "the square root of a negative number is not real");
    if (!checked_function(r, provisos->field, name, x, provisos->error))
        return false;
    scalar_resolve(r, provisos->facts);
    return true;
}

bool formula_operate(Scalar *r, const Formula *f, const GArray *operands,
                     const Provisos *provisos) {
    const Scalar *first = scalar_at(operands, 0);
    if (f->kind == FORMULA_FUNCTION)
        return apply_function(r, f->function, first, provisos);
    if (f->kind == FORMULA_POWER) {
        if (!checked_power(r, provisos->field, first, &SCALAR(f->exponent), provisos->error))
            return false;
        return f->exponent >= 0 || provisos_require(provisos, first, SIGN_NOT_ZERO) ||
               fail(provisos->error, NO_SPAN, "division by zero");
    }
    scalar_set(r, first);
    for (guint i = 1; i < operands->len; i++)
        (f->kind == FORMULA_SUM ? scalar_add : scalar_mul)(r, r, scalar_at(operands, i));
    return true;
}

bool formula_fits(const Formula *f, const fmpz *n) {
    /* The k-th power of a value at n is about as large as the value at k*n. */
    g_auto(Integer) reach = 0;
    fmpz_mul_si(&reach, n, MAX(1, ABS(f->exponent)));
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_fits(part, &reach))
            return false;
    if (f->terms)
        return terms_fit(f->terms, n);
    return !f->sequence || sequence_value_fits(f->sequence, n);
}

bool formula_value(Scalar *r, const Formula *f, const fmpz *n, const Provisos *provisos) {
    if (fmpz_cmp_si(n, f->start) < 0)
        return fail(provisos->error, NO_SPAN, "this has no value before n = %d", f->start);
    if (f->terms)
        return terms_value(r, f->terms, n, provisos);
    if (f->sequence) {
        if (!sequence_value_fits(f->sequence, n))
            return fail(provisos->error, NO_SPAN, "the exact value exceeds the size limit");
        sequence_value(r, f->sequence, n);
        return true;
    }
    g_autoptr(GArray) operands = scalar_array_new(f->parts->len);
    FOR_EACH (const Formula, part, f->parts)
        if (!formula_value(scalar_at(operands, part_index), part, n, provisos))
            return false;
    return formula_operate(r, f, operands, provisos);
}

bool formula_probe(Scalar *r, const Formula *f, int n, const Provisos *provisos) {
    g_autoptr(Conditions) ignored = conditions_new();
    return formula_value(r, f, &(fmpz){n},
                         &(Provisos){provisos->field, provisos->facts, ignored, NULL});
}

void formula_enclose(acb_t r, const Formula *f, const fmpz *n, slong precision) {
    if (f->sequence) {
        sequence_enclose(r, f->sequence, n, precision);
        return;
    }
    if (f->terms) {
        terms_enclose(r, f->terms, n, precision);
        return;
    }
    g_auto(Ball) operand = ball_zero();
    FOR_EACH (const Formula, part, f->parts) {
        formula_enclose(part_index ? &operand : r, part, n, precision);
        if (part_index)
            (f->kind == FORMULA_SUM ? acb_add : acb_mul)(r, r, &operand, precision);
    }
    if (f->kind == FORMULA_POWER)
        acb_pow_si(r, r, f->exponent, precision);
    else if (f->kind == FORMULA_FUNCTION)
        enclose_function(r, f->function, precision);
}

typedef struct {
    const Formula *formula;
    const fmpz *n;
} Point;

static void enclose_point(acb_t r, const void *data, slong precision) {
    const Point *point = data;
    formula_enclose(r, point->formula, point->n, precision);
}

char *formula_decimal(const Formula *f, const fmpz *n, int digits) {
    return decimal_certified(enclose_point, &(Point){f, n}, digits, (slong)fmpz_bits(n));
}
