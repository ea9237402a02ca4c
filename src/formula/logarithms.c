#include "formula/logarithms.h"

#include "base/each.h"
#include "formula/surds.h"
#include "formula/value.h"
#include "formula/zero.h"

enum { LATEST_START = 32 };

/* The sum of `others` and of factors[i]*log(arguments[i]). */
typedef struct {
    GPtrArray *others, *arguments;
    GArray *factors;
} Parts;

static void split(const Parts *parts, const Formula *f, const Scalar *factor) {
    g_auto(Scalar) product = scalar_copy(factor), value = SCALAR(0);
    const Formula *varying = NULL;
    int count = 0;
    for (guint i = 0; f->kind == FORMULA_PRODUCT && i < f->parts->len; i++)
        if (formula_get_constant(&value, f->parts->pdata[i]))
            scalar_mul(&product, &product, &value);
        else if (!count++)
            varying = f->parts->pdata[i];
    if (count == 1) {
        split(parts, varying, &product);
    } else if (f->kind == FORMULA_SUM) {
        FOR_EACH (const Formula, part, f->parts)
            split(parts, part, factor);
    } else if (f->kind == FORMULA_FUNCTION && g_str_equal(f->function, "log")) {
        g_ptr_array_add(parts->arguments, formula_ref(f->parts->pdata[0]));
        scalar_array_add(parts->factors, factor);
    } else {
        g_ptr_array_add(parts->others, formula_scaled(formula_ref(f), factor));
    }
}

/* A lower bound on the sum, or with `increment` on how much it gains from n to n + 1. Or NULL. */
static Formula *lower_bound(const Parts *parts, bool increment, const Provisos *provisos) {
    Formula *bound = formula_constant(&SCALAR(0));
    FOR_EACH (const Formula, other, parts->others)
        bound = formula_add(
            bound, increment ? formula_sub(formula_shift(other, 1, NULL), formula_ref(other))
                             : formula_ref(other));
    FOR_EACH (const Formula, argument, parts->arguments) {
        const Scalar *factor = scalar_at(parts->factors, argument_index);
        Signs signs = value_signs(factor, provisos) & SIGN_NOT_ZERO;
        Formula *x = increment
                         ? formula_div(formula_shift(argument, 1, NULL), formula_ref(argument))
                         : formula_ref(argument);
        Formula *one = signs == SIGN_NOT_ZERO ? NULL : formula_constant(&SCALAR(1));
        Formula *line =
            signs == SIGN_POSITIVE ? formula_sub(one, formula_power(x, -1)) : formula_sub(x, one);
        bound = formula_add(bound, formula_scaled(line, factor));
    }
    return bound;
}

static int proven_from(const Formula *f, Signs signs, int from, Prover rest,
                       const Provisos *provisos) {
    return f ? rest(f, signs, MAX(from, formula_exceptions(f)), provisos) : -1;
}

/* A pole of a sequence that is not C-finite shows in its increments, which the prover has to pass.
 */
static bool has_no_divisor(const Formula *f) {
    FOR_EACH (const Formula, part, f->parts)
        if (!has_no_divisor(part))
            return false;
    return f->kind != FORMULA_FUNCTION && f->exponent >= 0;
}

/* Induction passes from each n to the next, so the sum must be defined at all of them. */
static int defined_from(const Parts *parts, int from, Prover rest, const Provisos *provisos) {
    FOR_EACH (const Formula, argument, parts->arguments)
        from = from >= 0 && formula_is_total(argument)
                   ? proven_from(argument, SIGN_POSITIVE, from, rest, provisos)
                   : -1;
    FOR_EACH (const Formula, other, parts->others)
        if (!has_no_divisor(other))
            return -1;
    return from;
}

int logarithms_proven_from(const Formula *f, Signs signs, int from, Prover rest,
                           const Provisos *provisos) {
    g_autoptr(GPtrArray) others = formula_array_new(), arguments = formula_array_new();
    g_autoptr(GArray) factors = scalar_array_new(0);
    Parts parts = {others, arguments, factors};
    split(&parts, f, &SCALAR(signs & SIGN_POSITIVE ? 1 : -1));
    if (!arguments->len || signs == SIGN_ZERO)
        return -1;
    g_autoptr(Formula) bound = lower_bound(&parts, false, provisos),
                       gain = lower_bound(&parts, true, provisos);
    int n = proven_from(bound, SIGN_POSITIVE | (signs & SIGN_ZERO), from, rest, provisos);
    if (n >= 0)
        return n;
    n = defined_from(&parts, from, rest, provisos);
    n = n < 0 ? n : proven_from(gain, SIGN_NOT_NEGATIVE, n, rest, provisos);
    Signs wanted = signs == SIGN_NOT_ZERO ? SIGN_POSITIVE : signs;
    g_auto(Scalar) value = SCALAR(0);
    for (int last = n + LATEST_START; n >= 0 && n < last; n++)
        if (formula_probe(&value, f, n, provisos) && !(value_signs(&value, provisos) & ~wanted))
            return n;
    return -1;
}
