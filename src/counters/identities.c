#include "counters/identities.h"

#include "algebra/partial.h"
#include "algebra/structure.h"
#include "algebra/waves.h"
#include "base/limits.h"

static Poly function_of(const Atom *model, AtomKind kind, Poly argument) {
    poly_function(&argument, model->ring, kind, &argument);
    return argument;
}

/* The greatest monomial that divides every term. */
static const Monomial *common_monomial(const Poly *p) {
    const Monomial *common = NULL;
    FOR_POWERS (power, p->length ? p->terms->monomial : NULL) {
        int least = power->exponent;
        FOR_TERMS (term, p) {
            int own = monomial_exponent(term->monomial, power->atom);
            least = MIN(least, own);
        }
        common = monomial_mul(common, monomial_power(power->atom, least));
    }
    return common;
}

static const Monomial *lowered(const Monomial *m, const Atom *atom, int by) {
    return monomial_mul(monomial_without(m, atom),
                        monomial_power(atom, monomial_exponent(m, atom) - by));
}

static Poly divided(const Poly *p, const Atom *atom, int exponent) {
    Poly quotient = POLY_ZERO;
    FOR_TERMS (term, p)
        poly_push(&quotient, lowered(term->monomial, atom, exponent), &term->coefficient);
    poly_settle(&quotient);
    return quotient;
}

/* The function of one atom, where that is an exponential, a reciprocal or a root. */
static bool undo(Poly *r, const Atom *function, const Atom *inner) {
    bool log = function->kind == ATOM_LOG;
    const Scalar half = {{1, 2}, NULL};
    if (inner->kind == ATOM_EXP) {
        *r = poly_copy(&inner->argument);
        poly_scale(r, log ? &SCALAR(1) : function->kind == ATOM_SQRT ? &half : &SCALAR(-1));
        if (!log)
            *r = function_of(inner, ATOM_EXP, *r);
    } else if (log && (inner->kind == ATOM_RECIPROCAL || inner->kind == ATOM_SQRT)) {
        *r = function_of(inner, ATOM_LOG, poly_copy(&inner->argument));
        poly_scale(r, inner->kind == ATOM_SQRT ? &half : &SCALAR(-1));
    } else if (function->kind == ATOM_RECIPROCAL && inner->kind == ATOM_RECIPROCAL) {
        *r = poly_copy(&inner->argument);
    } else {
        return false;
    }
    return true;
}

/* Splits one factor off the argument of a logarithm, a root or a reciprocal. A factor that is a
 * square stays under a root, since its own root would need its sign. */
static bool split(Poly *r, const Atom *function) {
    const Poly *argument = &function->argument;
    const Monomial *common = common_monomial(argument);
    if (!common || (function->kind == ATOM_SQRT && common->powers->exponent % 2 == 0))
        return false;
    const Power *power = common->powers;
    g_auto(Poly) rest = divided(argument, power->atom, power->exponent);
    if (power->exponent == 1 && poly_is_constant(&rest) && scalar_is_one(poly_constant_term(&rest)))
        return undo(r, function, power->atom);
    *r = function_of(function, function->kind, poly_atom(power->atom));
    rest = function_of(function, function->kind, rest);
    if (function->kind == ATOM_LOG) {
        poly_scale(r, &SCALAR(power->exponent));
        poly_addmul(r, &rest, &SCALAR(1));
    } else {
        poly_pow(r, r, power->exponent);
        poly_mul(r, r, &rest);
    }
    return true;
}

/* b^(x + k) is b^k*b^x for a constant b other than 0, and a whole number k. */
static bool shift_exponent(Poly *r, const Atom *power) {
    g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
    g_auto(Scalar) factor = SCALAR(0);
    slong k;
    power_operands(&base, &exponent, &power->argument);
    if (!poly_is_constant(&base) || !base.length || poly_is_constant(&exponent) ||
        !scalar_get_si(&k, poly_constant_term(&exponent), -LIMIT_ORDER, LIMIT_ORDER) || !k)
        return false;
    poly_add_constant(&exponent, &SCALAR(-k));
    poly_general_power(r, power->ring, &base, &exponent);
    scalar_pow(&factor, poly_constant_term(&base), k);
    poly_scale(r, &factor);
    return true;
}

/* The atom of which this is the reciprocal, if m holds that too. */
static const Atom *cancelled_by(const Atom *function, const Monomial *m) {
    const Term *term = function->argument.terms;
    if (function->kind != ATOM_RECIPROCAL || function->argument.length != 1 ||
        !scalar_is_one(&term->coefficient) || monomial_degree(term->monomial) != 1)
        return NULL;
    return monomial_exponent(m, term->monomial->powers->atom) ? term->monomial->powers->atom : NULL;
}

/* Whether m is `*rest` times a simpler polynomial. */
static bool rewrite_once(Poly *r, const Monomial **rest, const Monomial *m) {
    FOR_POWERS (power, m) {
        const Atom *atom = power->atom, *inverse = cancelled_by(atom, m);
        bool splits =
            atom->kind == ATOM_RECIPROCAL || atom->kind == ATOM_SQRT || atom->kind == ATOM_LOG;
        *rest = monomial_without(m, atom);
        if (inverse) {
            *rest = lowered(lowered(m, atom, 1), inverse, 1);
            *r = poly_monomial(NULL);
            return true;
        }
        if (atom->kind == ATOM_SQRT && power->exponent > 1) {
            *rest = lowered(m, atom, power->exponent / 2 * 2);
            poly_pow(r, &atom->argument, power->exponent / 2);
            return true;
        }
        if ((splits && split(r, atom)) || (atom->kind == ATOM_POWER && shift_exponent(r, atom))) {
            poly_pow(r, r, power->exponent);
            return true;
        }
    }
    return false;
}

void apply_identities(Poly *p) {
    for (bool changed = true; changed;) {
        Poly sum = POLY_ZERO;
        changed = false;
        FOR_TERMS (term, p) {
            g_auto(Poly) simpler = POLY_ZERO;
            const Monomial *rest;
            if (!rewrite_once(&simpler, &rest, term->monomial)) {
                poly_push(&sum, term->monomial, &term->coefficient);
                continue;
            }
            poly_push_multiple(&sum, &simpler, rest, &term->coefficient);
            changed = true;
        }
        poly_settle(&sum);
        poly_replace(p, sum);
    }
}
