#include "algebra/partial.h"

#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/special.h"
#include "algebra/structure.h"
#include "algebra/waves.h"
#include "base/limits.h"

static Poly unevaluated(Ring *ring, AtomKind kind, const Poly *argument) {
    return poly_atom(ring_function(ring, kind, argument));
}

static Poly reciprocal(Ring *ring, const Poly *argument) {
    if (!argument->length ||
        (poly_is_constant(argument) && scalar_vanishes(poly_constant_term(argument)) != TRUTH_NO))
        return unevaluated(ring, ATOM_RECIPROCAL, argument);
    const Scalar *last = &argument->terms[argument->length - 1].coefficient;
    g_auto(Scalar) factor = scalar_copy(last), primitive = SCALAR(0);
    if (!poly_is_constant(argument)) {
        scalar_clear(&factor);
        scalar_content(&factor.rational, &primitive, last);
    }
    scalar_div(&factor, &SCALAR(1), &factor);
    g_auto(Poly) scaled = poly_copy(argument);
    poly_scale(&scaled, &factor);
    Poly result = poly_is_constant(argument) ? poly_monomial(NULL)
                                             : unevaluated(ring, ATOM_RECIPROCAL, &scaled);
    poly_scale(&result, &factor);
    return result;
}

/* False where the function may be undefined. */
static bool value_at(Scalar *r, Field *field, AtomKind kind, const Scalar *x) {
    Signs signs = scalar_numeric_signs(x);
    if (kind == ATOM_FLOOR)
        scalar_floor(r, field, x);
    else if (kind == ATOM_ERF)
        scalar_erf(r, field, x);
    else if (kind == ATOM_SQRT && !(signs & SIGN_NEGATIVE))
        scalar_sqrt(r, field, x);
    else if (kind == ATOM_LOG && signs == SIGN_POSITIVE)
        scalar_log(r, field, x);
    else
        return false;
    return true;
}

static const Monomial *exponent_mark(Ring *ring) {
    return monomial_power(ring_function(ring, ATOM_EXPONENT, &POLY_ZERO), 1);
}

void power_operands(Poly *base, Poly *exponent, const Poly *argument) {
    FOR_TERMS (term, argument) {
        const Monomial *rest = term->monomial;
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind == ATOM_EXPONENT)
                rest = monomial_without(rest, power->atom);
        poly_push(rest == term->monomial ? base : exponent, rest, &term->coefficient);
    }
    poly_settle(base);
    poly_settle(exponent);
}

static Poly general_power(Ring *ring, const Poly *argument) {
    g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
    power_operands(&base, &exponent, argument);
    g_auto(Scalar) value = SCALAR(0);
    scalar_scale(&value, poly_constant_term(&exponent), 2, 1);
    slong halves;
    if (poly_is_constant(&exponent) &&
        scalar_get_si(&halves, &value, -2L * LIMIT_DEGREE, 2L * LIMIT_DEGREE) &&
        poly_pow_fits(&base, FLINT_ABS(halves) / 2)) {
        if (halves < 0)
            poly_replace(&base, reciprocal(ring, &base));
        if (halves % 2)
            poly_replace(&base, plain_function(ring, ATOM_SQRT, &base));
        poly_pow(&base, &base, (int)FLINT_ABS(halves % 2 ? halves : halves / 2));
        return poly_take(&base);
    }
    if (!poly_is_constant(&base) ||
        !value_at(&value, ring_field(ring), ATOM_LOG, poly_constant_term(&base)))
        return unevaluated(ring, ATOM_POWER, argument);
    poly_scale(&exponent, &value);
    poly_function(&exponent, ring, ATOM_EXP, &exponent);
    return poly_take(&exponent);
}

Poly plain_function(Ring *ring, AtomKind kind, const Poly *argument) {
    if (kind == ATOM_RECIPROCAL || kind == ATOM_POWER)
        return (kind == ATOM_POWER ? general_power : reciprocal)(ring, argument);
    g_auto(Scalar) value = SCALAR(0), primitive = SCALAR(0);
    if (kind == ATOM_ERF && !poly_is_constant(argument)) {
        scalar_content(&value.rational, &primitive,
                       &argument->terms[argument->length - 1].coefficient);
        g_auto(Poly) oriented = poly_copy(argument);
        poly_scale(&oriented, &SCALAR(fmpq_sgn(&value.rational)));
        Poly odd = unevaluated(ring, kind, &oriented);
        poly_scale(&odd, &SCALAR(fmpq_sgn(&value.rational)));
        return odd;
    }
    return poly_is_constant(argument) &&
                   value_at(&value, ring_field(ring), kind, poly_constant_term(argument))
               ? poly_constant(&value)
               : unevaluated(ring, kind, argument);
}

void poly_general_power(Poly *r, Ring *ring, const Poly *base, const Poly *exponent) {
    g_auto(Poly) pair = poly_copy(base);
    poly_push_multiple(&pair, exponent, exponent_mark(ring), &SCALAR(1));
    poly_settle(&pair);
    poly_replace(r, general_power(ring, &pair));
}
