/* Functions with corners and steps: floor, ceil, mod, min and max. */
#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"

static bool certify_floor(fmpz *r, const Scalar *x) {
    g_auto(Ball) ball = ball_zero();
    for (slong precision = FIRST_PRECISION; precision <= LAST_PRECISION; precision *= 2) {
        scalar_enclose(&ball, x, precision);
        arb_floor(acb_realref(&ball), acb_realref(&ball), precision);
        if (arf_cmpabs_2exp_si(arb_midref(acb_realref(&ball)), LAST_PRECISION) < 0 &&
            arb_get_unique_fmpz(r, acb_realref(&ball)))
            return true;
    }
    return false;
}

void scalar_floor(Scalar *r, Field *field, const Scalar *x) {
    g_auto(Rational) offset = RATIONAL(0);
    g_auto(Scalar) whole = SCALAR(0), rest = SCALAR(0);
    scalar_offset(&offset, x);
    fmpz *integer = fmpq_numref(&whole.rational);
    if (scalar_is_rational(x) || !scalar_is_numeric(x) || !certify_floor(integer, x)) {
        fmpz_fdiv_q(integer, fmpq_numref(&offset), fmpq_denref(&offset));
        scalar_sub(&rest, x, &whole);
        const Symbol *inner = scalar_as_symbol(&rest);
        if (scalar_is_rational(&rest))
            scalar_clear(&rest);
        else if (!inner || inner->kind != SYMBOL_FLOOR)
            scalar_set_symbol(&rest, field_function(field, SYMBOL_FLOOR, &rest));
    }
    scalar_add(r, &whole, &rest);
}

void scalar_ceil(Scalar *r, Field *field, const Scalar *x) {
    scalar_neg(r, x);
    scalar_floor(r, field, r);
    scalar_neg(r, r);
}

bool scalar_mod(Scalar *r, Field *field, const Scalar *x, const Scalar *divisor) {
    if (scalar_vanishes(divisor) != TRUTH_NO)
        return false;
    g_auto(Scalar) multiple = SCALAR(0);
    scalar_div(&multiple, x, divisor);
    scalar_floor(&multiple, field, &multiple);
    scalar_mul(&multiple, &multiple, divisor);
    scalar_sub(r, x, &multiple);
    return true;
}

/* (a + b + sign*abs(a - b))/2 */
static bool extreme(Scalar *r, Field *field, const Scalar *a, const Scalar *b, slong sign) {
    g_auto(Scalar) distance = SCALAR(0);
    scalar_sub(&distance, a, b);
    scalar_abs(&distance, field, &distance);
    scalar_add(r, a, b);
    scalar_addmul(r, &distance, &SCALAR(sign));
    scalar_scale(r, r, 1, 2);
    return true;
}

bool scalar_min(Scalar *r, Field *field, const Scalar *a, const Scalar *b) {
    return extreme(r, field, a, b, -1);
}

bool scalar_max(Scalar *r, Field *field, const Scalar *a, const Scalar *b) {
    return extreme(r, field, a, b, 1);
}
