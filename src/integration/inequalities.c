/* Each rule takes the argument of an indicator, and gives the indicator in plainer terms. */
#include "algebra/elementary.h"
#include "algebra/waves.h"
#include "integration/forms.h"
#include "integration/pieces.h"
#include "integration/rewrite.h"

static Poly positive(const Poly *p, slong sign, const Integrator *integrator) {
    return poly_applied(integrator->ring, ATOM_POSITIVE, p, sign);
}

/* The indicator of a*b > 0. */
static Poly same_signs(const Poly *a, const Poly *b, const Integrator *integrator) {
    Poly sum = POLY_ZERO;
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) first = positive(a, sign, integrator), second = positive(b, sign, integrator);
        poly_add_product(&sum, &first, &second);
    }
    return sum;
}

static bool divide_by_slope(Poly *r, const Poly *argument, Integrator *integrator) {
    const Scalar *slope = &argument->terms[argument->length - 1].coefficient;
    g_auto(Scalar) factor = SCALAR(0);
    if (scalar_is_rational(slope))
        return false;
    FOR_TERMS (term, argument) {
        scalar_div(&factor, &term->coefficient, slope);
        if (term->monomial && !scalar_is_numeric(slope) && !scalar_is_numeric(&factor))
            return false;
    }
    int sign = integrator_sign(integrator, slope);
    if (!sign)
        return false;
    scalar_div(&factor, &SCALAR(sign), slope);
    g_auto(Poly) scaled = poly_times(argument, &factor);
    poly_replace(r, positive(&scaled, 1, integrator));
    return true;
}

static const Atom *find_factor(const Poly *p, AtomKind kind) {
    FOR_TERMS (term, p)
        if (monomial_find(term->monomial, kind, NULL))
            return monomial_find(term->monomial, kind, NULL);
    return NULL;
}

static bool clear_reciprocal(Poly *r, const Poly *argument, Integrator *integrator) {
    const Atom *reciprocal = find_factor(argument, ATOM_RECIPROCAL);
    if (!reciprocal || poly_is_constant(&reciprocal->argument))
        return false;
    g_auto(Poly) product = POLY_ZERO, part = POLY_ZERO;
    FOR_TERMS (term, argument) {
        int k = monomial_exponent(term->monomial, reciprocal);
        poly_replace(&part, k ? poly_monomial(monomial_power(reciprocal, k - 1))
                              : poly_copy(&reciprocal->argument));
        poly_push_multiple(&product, &part, monomial_without(term->monomial, reciprocal),
                           &term->coefficient);
    }
    poly_settle(&product);
    poly_replace(r, same_signs(&product, &reciprocal->argument, integrator));
    return true;
}

static bool divide_by_exponential(Poly *r, const Poly *argument, Integrator *integrator) {
    FOR_TERMS (term, argument)
        if (!monomial_find(term->monomial, ATOM_EXP, NULL))
            return false;
    g_auto(Poly) quotient = poly_copy(argument);
    poly_mul_applied(&quotient, integrator->ring, ATOM_EXP,
                     &find_factor(argument, ATOM_EXP)->argument, -1);
    poly_linearise(&quotient);
    poly_replace(r, positive(&quotient, 1, integrator));
    return true;
}

static bool split_common_factor(Poly *r, const Poly *argument, Integrator *integrator) {
    if (argument->length == 1 && monomial_degree(argument->terms->monomial) == 1)
        return false;
    FOR_POWERS (power, argument->terms->monomial) {
        g_auto(Poly) factor = poly_atom(power->atom), quotient = POLY_ZERO;
        FOR_TERMS (term, argument) {
            int k = monomial_exponent(term->monomial, power->atom);
            if (k)
                poly_push(&quotient,
                          monomial_mul(monomial_without(term->monomial, power->atom),
                                       monomial_power(power->atom, k - 1)),
                          &term->coefficient);
        }
        poly_settle(&quotient);
        if (quotient.length == argument->length) {
            poly_replace(r, same_signs(&factor, &quotient, integrator));
            return true;
        }
    }
    return false;
}

/* Whether the argument is slope*f + rest for a function f of this kind, and slope is not 0. */
static const Atom *isolate(int *sign, Poly *level, const Poly *argument, AtomKind kind,
                           bool constant, Integrator *integrator) {
    const Atom *function = find_factor(argument, kind);
    g_auto(Scalar) slope = SCALAR(0);
    if (!function)
        return NULL;
    FOR_TERMS (term, argument)
        if (term->monomial == monomial_power(function, 1))
            scalar_set(&slope, &term->coefficient);
        else
            poly_push(level, term->monomial, &term->coefficient);
    if (poly_mentions(level, function) || (constant && !poly_is_constant(level)) ||
        !(*sign = integrator_sign(integrator, &slope)))
        return NULL;
    scalar_div(&slope, &SCALAR(-1), &slope);
    poly_scale(level, &slope);
    return function;
}

static bool invert_exponential(Poly *r, const Poly *argument, Integrator *integrator) {
    g_auto(Poly) level = POLY_ZERO;
    int sign;
    const Atom *function = isolate(&sign, &level, argument, ATOM_EXP, true, integrator);
    if (!function)
        return false;
    if (!integrator_is_positive(integrator, poly_constant_term(&level))) {
        poly_replace(r, poly_constant(&SCALAR(sign > 0)));
        return true;
    }
    g_auto(Scalar) logarithm = SCALAR(0);
    scalar_log(&logarithm, ring_field(integrator->ring), poly_constant_term(&level));
    poly_replace(&level, poly_constant(&logarithm));
    g_auto(Poly) gap = poly_minus(&function->argument, &level);
    poly_replace(r, positive(&gap, sign, integrator));
    return true;
}

static bool invert_logarithm(Poly *r, const Poly *argument, Integrator *integrator) {
    g_auto(Poly) level = POLY_ZERO;
    int sign;
    const Atom *function = isolate(&sign, &level, argument, ATOM_LOG, true, integrator);
    if (!function)
        return false;
    poly_function(&level, integrator->ring, ATOM_EXP, &level);
    g_auto(Poly) gap = poly_minus(&function->argument, &level);
    poly_replace(r, positive(&gap, sign, integrator));
    return true;
}

static bool invert_root(Poly *r, const Poly *argument, Integrator *integrator) {
    g_auto(Poly) level = POLY_ZERO, square = POLY_ZERO;
    int sign;
    const Atom *function = isolate(&sign, &level, argument, ATOM_SQRT, false, integrator);
    if (!function)
        return false;
    poly_mul(&square, &level, &level);
    g_auto(Poly) gap = poly_minus(&function->argument, &square),
                 reached = sign > 0 ? pieces_not_negative(&level, integrator)
                                    : positive(&level, 1, integrator);
    poly_replace(r, sign > 0 ? poly_complement(&reached) : POLY_ZERO);
    poly_mul_applied(&reached, integrator->ring, ATOM_POSITIVE, &gap, sign);
    poly_addmul(r, &reached, &SCALAR(1));
    return true;
}

/* The outside of a ball is all but its inside, which polar coordinates suit. */
static bool turn_inside_out(Poly *r, const Poly *argument, Integrator *integrator) {
    int squares = 0;
    FOR_TERMS (term, argument) {
        if (monomial_has_function(term->monomial) || monomial_degree(term->monomial) > 2)
            return false;
        if (!term->monomial || term->monomial->powers->exponent < 2)
            continue;
        if (scalar_numeric_signs(&term->coefficient) != SIGN_POSITIVE)
            return false;
        squares++;
    }
    if (squares < 2 || !integrator_is_atomless(integrator, argument))
        return false;
    g_auto(Poly) inside = positive(argument, -1, integrator);
    poly_replace(r, poly_complement(&inside));
    return true;
}

bool rewrite_indicator(Poly *r, const Poly *argument, Integrator *integrator) {
    static bool (*const RULES[])(Poly *, const Poly *, Integrator *) = {
        clear_reciprocal, divide_by_exponential, split_common_factor, invert_exponential,
        invert_logarithm, invert_root,           divide_by_slope,     turn_inside_out};
    if (poly_is_constant(argument)) {
        bool holds = integrator_is_positive(integrator, poly_constant_term(argument));
        poly_replace(r, poly_constant(&SCALAR(holds)));
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(RULES); i++)
        if (RULES[i](r, argument, integrator))
            return true;
    return false;
}
