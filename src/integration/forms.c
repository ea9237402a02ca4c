#include "integration/forms.h"

#include "algebra/elementary.h"
#include "algebra/structure.h"
#include "algebra/waves.h"
#include "base/each.h"

GArray *poly_by_powers(const Poly *p, const Atom *u) {
    GArray *parts = poly_array_new(3);
    FOR_TERMS (term, p) {
        const Monomial *rest, *own = monomial_involving(&rest, term->monomial, u);
        guint k = (guint)monomial_exponent(own, u);
        if (monomial_has_function(own)) {
            g_array_unref(parts);
            return NULL;
        }
        while (parts->len <= k)
            poly_array_add(parts, POLY_ZERO);
        poly_push(poly_at(parts, k), rest, &term->coefficient);
    }
    for (guint k = 0; k < parts->len; k++)
        poly_settle(poly_at(parts, k));
    return parts;
}

bool poly_split_linear(Scalar *slope, Poly *rest, const Poly *p, const Atom *u) {
    g_autoptr(GArray) parts = poly_by_powers(p, u);
    if (!parts || parts->len > 3 || poly_at(parts, 2)->length ||
        !poly_is_constant(poly_at(parts, 1)))
        return false;
    scalar_set(slope, poly_constant_term(poly_at(parts, 1)));
    poly_replace(rest, poly_take(poly_at(parts, 0)));
    return true;
}

bool poly_is_linear(const Poly *p) {
    FOR_TERMS (term, p)
        if (monomial_has_function(term->monomial) || monomial_degree(term->monomial) > 1)
            return false;
    return true;
}

Poly poly_partial(const Poly *p, const Atom *u) {
    Poly slope = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_TERMS (term, p) {
        int k = monomial_exponent(term->monomial, u);
        if (!k)
            continue;
        scalar_scale(&coefficient, &term->coefficient, k, 1);
        poly_push(&slope,
                  monomial_mul(monomial_without(term->monomial, u), monomial_power(u, k - 1)),
                  &coefficient);
    }
    poly_settle(&slope);
    return slope;
}

const Atom *monomial_find(const Monomial *m, AtomKind kind, const Atom *u) {
    FOR_POWERS (power, m)
        if (power->atom->kind == kind && (!u || atom_mentions(power->atom, u)))
            return power->atom;
    return NULL;
}

static bool involves(const Atom *atom, const void *u) {
    return atom_mentions(atom, u);
}

const Monomial *monomial_involving(const Monomial **rest, const Monomial *m, const Atom *u) {
    return monomial_split(rest, m, involves, u);
}

Poly poly_times(const Poly *p, const Scalar *factor) {
    Poly product = POLY_ZERO;
    poly_addmul(&product, p, factor);
    return product;
}

Poly poly_minus(const Poly *a, const Poly *b) {
    Poly difference = poly_copy(a);
    poly_addmul(&difference, b, &SCALAR(-1));
    return difference;
}

Poly poly_applied(Ring *ring, AtomKind kind, const Poly *argument, slong factor) {
    Poly value = poly_times(argument, &SCALAR(factor));
    poly_function(&value, ring, kind, &value);
    return value;
}

void poly_mul_applied(Poly *r, Ring *ring, AtomKind kind, const Poly *argument, slong factor) {
    g_auto(Poly) value = poly_applied(ring, kind, argument, factor);
    poly_mul(r, r, &value);
}

void poly_mul_monomial(Poly *r, const Monomial *m) {
    g_auto(Poly) factor = poly_monomial(m);
    poly_mul(r, r, &factor);
}

GPtrArray *poly_singular_functions(const Poly *p) {
    GPtrArray *functions = g_ptr_array_new();
    poly_collect(p, ATOM_RECIPROCAL, functions);
    poly_collect(p, ATOM_SQRT, functions);
    poly_collect(p, ATOM_LOG, functions);
    return functions;
}

GPtrArray *poly_unknowns(const Poly *p) {
    GPtrArray *atoms = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, atoms);
    poly_collect(p, ATOM_DRAW, atoms);
    return atoms;
}

static const Monomial *cancelled(const Monomial *m, const Atom *x, const Atom *reciprocal) {
    int above = monomial_exponent(m, x), below = monomial_exponent(m, reciprocal),
        common = MIN(above, below);
    if (!common)
        return m;
    const Monomial *left =
        monomial_mul(monomial_power(x, above - common), monomial_power(reciprocal, below - common));
    return monomial_mul(monomial_without(monomial_without(m, x), reciprocal), left);
}

void poly_cancel_reciprocals(Poly *p) {
    for (int i = 0; i < p->length; i++) {
        const Monomial *before = p->terms[i].monomial;
        FOR_POWERS (power, before) {
            const Poly *divisor = &power->atom->argument;
            if (power->atom->kind == ATOM_RECIPROCAL && divisor->length == 1 &&
                scalar_is_one(&divisor->terms->coefficient) &&
                monomial_degree(divisor->terms->monomial) == 1)
                p->terms[i].monomial = cancelled(
                    p->terms[i].monomial, divisor->terms->monomial->powers->atom, power->atom);
        }
    }
    poly_settle(p);
}

/* Replaces the plain factors x, and leaves those within functions. */
static void replace_factor(Poly *p, const Atom *x, const Poly *value) {
    g_auto(Poly) before = poly_take(p), power = POLY_ZERO;
    FOR_TERMS (term, &before) {
        poly_pow(&power, value, monomial_exponent(term->monomial, x));
        poly_push_multiple(p, &power, monomial_without(term->monomial, x), &term->coefficient);
    }
    poly_settle(p);
}

/* For a moment, x stands for the whole divisor. */
void poly_divide_out(Poly *p) {
    g_autoptr(GPtrArray) reciprocals = g_ptr_array_new();
    g_auto(Scalar) slope = SCALAR(0);
    g_auto(Poly) rest = POLY_ZERO;
    poly_collect(p, ATOM_RECIPROCAL, reciprocals);
    FOR_EACH (const Atom, reciprocal, reciprocals) {
        const Poly *divisor = &reciprocal->argument;
        if (poly_is_constant(divisor))
            continue;
        const Atom *x = divisor->terms[divisor->length - 1].monomial->powers->atom;
        if (!poly_split_linear(&slope, &rest, divisor, x) || scalar_is_zero(&slope) ||
            !scalar_is_numeric(&slope))
            continue;
        g_auto(Poly) alone = poly_atom(x), inverse = poly_minus(&alone, &rest);
        scalar_div(&slope, &SCALAR(1), &slope);
        poly_scale(&inverse, &slope);
        replace_factor(p, x, &inverse);
        for (int i = 0; i < p->length; i++)
            p->terms[i].monomial = cancelled(p->terms[i].monomial, x, reciprocal);
        poly_settle(p);
        replace_factor(p, x, divisor);
    }
}

Poly poly_between(Ring *ring, const Poly *p, const Scalar *low, const Scalar *high) {
    Poly product = poly_monomial(NULL);
    for (int end = 0; end < 2; end++) {
        if (!(end ? high : low))
            continue;
        g_auto(Poly) point = poly_constant(end ? high : low), gap = poly_minus(p, &point);
        poly_mul_applied(&product, ring, ATOM_POSITIVE, &gap, end ? -1 : 1);
    }
    return product;
}

static Poly slope_of_function(const Atom *function, const Atom *u) {
    Ring *ring = u->ring;
    const Poly *x = &function->argument;
    Poly slope = poly_derivative(x, u);
    g_auto(Poly) outer = poly_atom(function);
    if (function->kind == ATOM_COS || function->kind == ATOM_SIN) {
        poly_replace(&outer,
                     poly_applied(ring, function->kind == ATOM_COS ? ATOM_SIN : ATOM_COS, x, -1));
    } else if (function->kind == ATOM_LOG || function->kind == ATOM_SQRT) {
        poly_replace(&outer, function->kind == ATOM_LOG
                                 ? poly_applied(ring, ATOM_RECIPROCAL, x, 1)
                                 : poly_applied(ring, ATOM_RECIPROCAL, &outer, 2));
    } else if (function->kind == ATOM_RECIPROCAL) {
        poly_mul(&outer, &outer, &outer);
        poly_scale(&outer, &SCALAR(-1));
    } else if (function->kind == ATOM_ERF) {
        g_auto(Scalar) factor = SCALAR(0);
        scalar_set_pi(&factor, ring_field(ring));
        scalar_sqrt(&factor, ring_field(ring), &factor);
        scalar_div(&factor, &SCALAR(2), &factor);
        poly_mul(&outer, x, x);
        poly_replace(&outer, poly_applied(ring, ATOM_EXP, &outer, -1));
        poly_scale(&outer, &factor);
    }
    poly_mul(&slope, &slope, &outer);
    return slope;
}

Poly poly_derivative(const Poly *p, const Atom *u) {
    Poly slope = poly_partial(p, u);
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            if (!atom_is_function(power->atom))
                continue;
            g_auto(Poly) alone = poly_monomial(term->monomial),
                         outer = poly_partial(&alone, power->atom),
                         inner = slope_of_function(power->atom, u);
            poly_scale(&outer, &term->coefficient);
            poly_add_product(&slope, &outer, &inner);
        }
    return slope;
}
