#include "integration/rewrite.h"

#include "algebra/elementary.h"
#include "algebra/partial.h"
#include "algebra/waves.h"
#include "integration/forms.h"
#include "integration/pieces.h"

enum { HIGHEST_POWER = 1000 };

static bool rewrite_constant(Poly *r, AtomKind kind, const Scalar *x, Integrator *integrator) {
    g_auto(Scalar) value = SCALAR(0);
    if ((kind != ATOM_SQRT && kind != ATOM_LOG) || !integrator_require_positive(integrator, x))
        return false;
    if (kind == ATOM_SQRT)
        integrator_sqrt(&value, integrator, x);
    else
        scalar_log(&value, ring_field(integrator->ring), x);
    poly_replace(r, poly_constant(&value));
    return true;
}

/* The term without one of its factors. */
static Poly cofactor(const Term *term, const Atom *atom) {
    Poly rest = POLY_ZERO;
    poly_push(&rest, monomial_without(term->monomial, atom), &term->coefficient);
    return rest;
}

static bool is_bare(const Term *term) {
    return scalar_is_one(&term->coefficient) && monomial_degree(term->monomial) == 1;
}

static bool rewrite_reciprocal(Poly *r, const Term *term, Ring *ring) {
    const Power *power = term->monomial->powers;
    const Poly *inner = &power->atom->argument;
    g_auto(Poly) factor = poly_atom(power->atom), rest = cofactor(term, power->atom);
    if (power->atom->kind == ATOM_EXP)
        poly_replace(&factor, poly_applied(ring, ATOM_EXP, inner, -1));
    else if (power->atom->kind == ATOM_RECIPROCAL)
        poly_replace(&factor, poly_copy(inner));
    else if (power->atom->kind == ATOM_SQRT)
        poly_mul_applied(&factor, ring, ATOM_RECIPROCAL, inner, 1);
    else if (is_bare(term))
        return false;
    else
        poly_function(&factor, ring, ATOM_RECIPROCAL, &factor);
    poly_pow(r, &factor, power->exponent);
    poly_mul_applied(r, ring, ATOM_RECIPROCAL, &rest, 1);
    return true;
}

static Poly absolute_value(const Atom *atom) {
    g_auto(Poly) x = poly_atom(atom), above = poly_applied(atom->ring, ATOM_POSITIVE, &x, 1),
                 below = poly_applied(atom->ring, ATOM_POSITIVE, &x, -1);
    Poly value = poly_minus(&above, &below);
    poly_mul(&value, &value, &x);
    return value;
}

/* Takes out an exp or a square that all terms share. */
static bool rewrite_root(Poly *r, const Poly *argument, Ring *ring) {
    FOR_POWERS (power, argument->terms->monomial) {
        const Atom *atom = power->atom;
        int taken = atom->kind == ATOM_EXP ? 1 : 2;
        g_auto(Poly) rest = POLY_ZERO;
        FOR_TERMS (term, argument) {
            int left = monomial_exponent(term->monomial, atom) - taken;
            if (left >= 0)
                poly_push(&rest,
                          monomial_mul(monomial_without(term->monomial, atom),
                                       monomial_power(atom, left)),
                          &term->coefficient);
        }
        poly_settle(&rest);
        if (rest.length < argument->length)
            continue;
        poly_replace(r, taken == 1 ? poly_times(&atom->argument, &(Scalar){{1, 2}, NULL})
                                   : absolute_value(atom));
        if (taken == 1)
            poly_function(r, ring, ATOM_EXP, r);
        poly_mul_applied(r, ring, ATOM_SQRT, &rest, 1);
        return true;
    }
    return false;
}

/* log(x^k*y) is k*log(|x|) + log(y), with the sign of x^k moved to y. */
static bool split_logarithm(Poly *r, const Term *term, Ring *ring) {
    const Power *power = term->monomial->powers;
    if (monomial_degree(term->monomial) == 1)
        return false;
    g_auto(Poly) x = poly_atom(power->atom), rest = cofactor(term, power->atom);
    poly_clear(r);
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) own = poly_applied(ring, ATOM_LOG, &x, sign),
                     side = poly_applied(ring, ATOM_POSITIVE, &x, sign),
                     sum = poly_applied(ring, ATOM_LOG, &rest, power->exponent % 2 ? sign : 1);
        poly_addmul(&sum, &own, &SCALAR(power->exponent));
        poly_add_product(r, &sum, &side);
    }
    return true;
}

static bool rewrite_logarithm(Poly *r, const Term *term, Ring *ring) {
    FOR_POWERS (power, term->monomial) {
        const Atom *atom = power->atom;
        g_auto(Poly) part = POLY_ZERO, rest = cofactor(term, atom);
        if (atom->kind == ATOM_EXP)
            part = poly_copy(&atom->argument);
        else if (atom->kind == ATOM_SQRT)
            poly_function(&part, ring, ATOM_LOG, &atom->argument);
        else
            continue;
        g_auto(Scalar) times = SCALAR(0);
        scalar_set_si(&times, power->exponent, atom->kind == ATOM_SQRT ? 2 : 1);
        poly_function(r, ring, ATOM_LOG, &rest);
        poly_addmul(r, &part, &times);
        return true;
    }
    return split_logarithm(r, term, ring);
}

/* exp(k*log(x)) is a power of x or of its root. */
static bool rewrite_exponential(Poly *r, const Poly *argument, Ring *ring) {
    g_auto(Scalar) twice = SCALAR(0);
    FOR_TERMS (term, argument) {
        const Atom *logarithm = monomial_find(term->monomial, ATOM_LOG, NULL);
        slong halves;
        scalar_scale(&twice, &term->coefficient, 2, 1);
        if (!logarithm || monomial_degree(term->monomial) > 1 ||
            !scalar_get_si(&halves, &twice, -HIGHEST_POWER, HIGHEST_POWER))
            continue;
        g_auto(Poly) rest = poly_copy(argument), own = poly_atom(logarithm),
                     exponent = poly_constant(&term->coefficient);
        poly_mul(&own, &own, &exponent);
        poly_addmul(&rest, &own, &SCALAR(-1));
        /* With the root last, x^(-1/2) keeps x itself inside both functions. */
        slong whole = halves >= 0 ? halves / 2 : -((1 - halves) / 2);
        poly_replace(r, whole < 0 ? poly_applied(ring, ATOM_RECIPROCAL, &logarithm->argument, 1)
                                  : poly_copy(&logarithm->argument));
        poly_pow(r, r, (int)FLINT_ABS(whole));
        if (halves % 2)
            poly_mul_applied(r, ring, ATOM_SQRT, &logarithm->argument, 1);
        poly_mul_applied(r, ring, ATOM_EXP, &rest, 1);
        return true;
    }
    return false;
}

static bool rewrite_power(Poly *r, const Atom *atom, Integrator *integrator) {
    g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
    power_operands(&base, &exponent, &atom->argument);
    if (!integrator_mentions_dummy(integrator, &base) || !poly_is_constant(&exponent))
        return false;
    poly_mul_applied(&exponent, atom->ring, ATOM_LOG, &base, 1);
    poly_function(r, atom->ring, ATOM_EXP, &exponent);
    return true;
}

static bool rewrite_erf(Poly *r, const Poly *argument, Ring *ring) {
    g_auto(Rational) content = RATIONAL(0);
    g_auto(Scalar) primitive = SCALAR(0);
    scalar_content(&content, &primitive, &argument->terms[argument->length - 1].coefficient);
    if (fmpq_sgn(&content) > 0)
        return false;
    poly_replace(r, poly_applied(ring, ATOM_ERF, argument, -1));
    poly_scale(r, &SCALAR(-1));
    return true;
}

static bool rewrite_atom(Poly *r, const Atom *atom, Integrator *integrator) {
    Ring *ring = atom->ring;
    if (atom->kind == ATOM_POWER || atom->kind == ATOM_EXPONENT)
        return atom->kind == ATOM_POWER && rewrite_power(r, atom, integrator);
    g_auto(Poly) argument = poly_copy(&atom->argument);
    if (poly_has_function(&argument))
        pieces_simplify(&argument, integrator);
    if (!poly_equal(&argument, &atom->argument)) {
        poly_function(r, ring, atom->kind, &argument);
        return true;
    }
    if (atom->kind == ATOM_POSITIVE)
        return rewrite_indicator(r, &argument, integrator);
    if (poly_is_constant(&argument))
        return rewrite_constant(r, atom->kind, poly_constant_term(&argument), integrator);
    if (atom->kind == ATOM_EXP || atom->kind == ATOM_ERF)
        return (atom->kind == ATOM_EXP ? rewrite_exponential : rewrite_erf)(r, &argument, ring);
    if (atom->kind == ATOM_SQRT)
        return rewrite_root(r, &argument, ring);
    return argument.length == 1 &&
           ((atom->kind == ATOM_RECIPROCAL && rewrite_reciprocal(r, argument.terms, ring)) ||
            (atom->kind == ATOM_LOG && rewrite_logarithm(r, argument.terms, ring)));
}

bool rewrite_functions(Poly *p, const Monomial *functions, Integrator *integrator) {
    poly_linearise(p);
    if (p->length != 1 || p->terms->monomial != functions)
        return true;
    FOR_POWERS (power, functions) {
        const Atom *atom = power->atom;
        if (atom->kind == ATOM_SQRT && power->exponent > 1) {
            poly_pow(p, &atom->argument, power->exponent / 2);
            poly_mul_monomial(p, monomial_power(atom, power->exponent % 2));
        } else if (rewrite_atom(p, atom, integrator)) {
            poly_pow(p, p, power->exponent);
        } else {
            continue;
        }
        poly_mul_monomial(p, monomial_without(functions, atom));
        return true;
    }
    return false;
}
