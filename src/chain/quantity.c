/* A question's polynomial as an expression. Two things that multiplying out has hidden are
 * recovered: remainders, and the indicators that keep a function from being used where it is
 * undefined. */
#include "algebra/partial.h"
#include "base/each.h"
#include "chain/routine.h"

static const Expr *constant(Routine *routine, const Scalar *value) {
    return expr_constant(routine, value_of(routine->values, value));
}

static const Expr *expr_of_atom(Routine *routine, const Atom *atom) {
    static const char *const NAMES[] = {
        [ATOM_EXP] = "exp",   [ATOM_COS] = "cos", [ATOM_SIN] = "sin",
        [ATOM_SQRT] = "sqrt", [ATOM_LOG] = "log", [ATOM_ERF] = "erf"};
    if (atom->kind == ATOM_VARIABLE)
        return expr_slot(routine, routine_slot(routine, atom));
    if (atom->kind == ATOM_POWER) {
        g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
        power_operands(&base, &exponent, &atom->argument);
        return expr_binary(routine, EXPR_POWER, expr_of_poly(routine, &base),
                           expr_of_poly(routine, &exponent));
    }
    const Expr *argument = expr_of_poly(routine, &atom->argument);
    switch (atom->kind) {
    case ATOM_POSITIVE:
        return expr_compare(routine, SIGN_POSITIVE, argument, expr_constant(routine, 0));
    case ATOM_FLOOR: /* the fractional part: see expr_of_poly */
        return expr_binary(routine, EXPR_MOD, argument, expr_constant(routine, 1));
    case ATOM_RECIPROCAL:
        return expr_binary(routine, EXPR_QUOTIENT, expr_constant(routine, 1), argument);
    default:
        return expr_call(routine, NAMES[atom->kind], 1, &argument);
    }
}

static const Expr *expr_of_monomial(Routine *routine, const Monomial *m) {
    const Expr *product = expr_constant(routine, 1);
    FOR_POWERS (power, m) {
        const Expr *factor = expr_of_atom(routine, power->atom);
        if (power->exponent > 1)
            factor =
                expr_binary(routine, EXPR_POWER, factor, expr_constant(routine, power->exponent));
        product = expr_binary(routine, EXPR_PRODUCT, product, factor);
    }
    return product;
}

static const Expr *expr_of_terms(Routine *routine, const Term *terms, int count) {
    if (count > 1)
        return expr_binary(routine, EXPR_SUM, expr_of_terms(routine, terms, count / 2),
                           expr_of_terms(routine, terms + count / 2, count - count / 2));
    return count ? expr_binary(routine, EXPR_PRODUCT, constant(routine, &terms->coefficient),
                               expr_of_monomial(routine, terms->monomial))
                 : expr_constant(routine, 0);
}

static bool may_be_undefined(const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind >= ATOM_RECIPROCAL || may_be_undefined(&power->atom->argument))
                return true;
    return false;
}

/* An indicator that is itself always defined, or else any. */
static const Atom *find_guard(const Poly *p) {
    const Atom *found = NULL;
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind == ATOM_POSITIVE &&
                (!found || !may_be_undefined(&power->atom->argument)))
                found = power->atom;
    return found;
}

/* Branches on one indicator after the other, for as long as something may be undefined. */
static const Expr *expr_of_guarded(Routine *routine, const Poly *p, int depth) {
    enum { MOST_GUARDS = 10 };
    const Atom *guard = depth < MOST_GUARDS && may_be_undefined(p) ? find_guard(p) : NULL;
    if (!guard)
        return expr_of_terms(routine, p->terms, p->length);
    g_auto(Poly) yes = POLY_ZERO, no = POLY_ZERO;
    FOR_TERMS (term, p) {
        poly_push(&yes, monomial_without(term->monomial, guard), &term->coefficient);
        if (!monomial_exponent(term->monomial, guard))
            poly_push(&no, term->monomial, &term->coefficient);
    }
    poly_settle(&yes);
    return expr_conditional(routine, expr_of_atom(routine, guard),
                            expr_of_guarded(routine, &yes, depth + 1),
                            expr_of_guarded(routine, &no, depth + 1));
}

/* Writes floor(a) as a - u, where the same atom u now stands for the fractional part of a. Then
 * t - 2*floor(t/2) no longer reads t but through a remainder. */
static Poly with_fractions(const Poly *p) {
    Poly result = POLY_ZERO;
    FOR_TERMS (term, p) {
        g_auto(Poly) product = poly_constant(&term->coefficient);
        FOR_POWERS (power, term->monomial) {
            g_auto(Poly) factor = poly_atom(power->atom);
            if (power->atom->kind == ATOM_FLOOR) {
                g_auto(Poly) argument = with_fractions(&power->atom->argument);
                poly_scale(&factor, &SCALAR(-1));
                poly_addmul(&factor, &argument, &SCALAR(1));
            }
            poly_pow(&factor, &factor, power->exponent);
            poly_mul(&product, &product, &factor);
        }
        poly_push_multiple(&result, &product, NULL, &SCALAR(1));
    }
    poly_settle(&result);
    return result;
}

const Expr *expr_of_poly(Routine *routine, const Poly *p) {
    g_auto(Poly) plain = with_fractions(p);
    return expr_of_guarded(routine, &plain, 0);
}
