#include "stopping/constraints.h"

static void constraint_clear(void *constraint) {
    poly_clear(&((Constraint *)constraint)->value);
}

Constraints *constraints_new(void) {
    Constraints *constraints = g_array_new(false, false, sizeof(Constraint));
    g_array_set_clear_func(constraints, constraint_clear);
    return constraints;
}

/* Divides by the rational content of the last term, and returns whether that is negative. */
static bool normalise(Poly *p) {
    if (!p->length)
        return false;
    g_auto(Scalar) content = SCALAR(0), primitive = SCALAR(0);
    scalar_content(&content.rational, &primitive, &p->terms[p->length - 1].coefficient);
    fmpq_inv(&content.rational, &content.rational);
    poly_scale(p, &content);
    return fmpq_sgn(&content.rational) < 0;
}

static Constraint *find(const Constraints *constraints, const Poly *value) {
    FOR_CONSTRAINTS(constraint, constraints)
    if (poly_equal(&constraint->value, value))
        return (Constraint *)constraint;
    return NULL;
}

void constraints_include(Constraints *constraints, const Constraint *added) {
    Constraint *old = find(constraints, &added->value);
    if (old) {
        old->signs &= added->signs;
        old->whole |= added->whole;
        return;
    }
    Constraint copy = {poly_copy(&added->value), added->signs, added->whole};
    g_array_append_val(constraints, copy);
}

void constraints_add(Constraints *constraints, const Poly *value, Signs signs) {
    g_auto(Poly) normal = poly_copy(value);
    bool turned = normalise(&normal);
    constraints_include(constraints,
                        &(Constraint){normal, turned ? signs_negated(signs) : signs, false});
}

void constraints_add_whole(Constraints *constraints, const Atom *atom) {
    g_auto(Poly) value = poly_atom(atom);
    constraints_include(constraints, &(Constraint){value, SIGN_ANY, true});
}

void constraints_extend(Constraints *constraints, const Constraints *more) {
    FOR_CONSTRAINTS(constraint, more)
    constraints_include(constraints, constraint);
}

Constraints *constraints_join(const Constraints *a, const Constraints *b) {
    Constraints *both = constraints_new();
    constraints_extend(both, a);
    constraints_extend(both, b);
    return both;
}

Signs constraints_look_up(const Constraints *constraints, const Poly *value) {
    g_auto(Poly) normal = poly_copy(value);
    bool turned = normalise(&normal);
    const Constraint *found = find(constraints, &normal);
    return !found ? SIGN_ANY : turned ? signs_negated(found->signs) : found->signs;
}

bool constraints_say_whole(const Constraints *constraints, const Atom *atom) {
    FOR_CONSTRAINTS(constraint, constraints)
    if (constraint->whole && constraint->value.terms->monomial->powers->atom == atom)
        return true;
    return false;
}

void constraints_append_key(GString *key, const Constraints *constraints) {
    FOR_CONSTRAINTS(constraint, constraints) {
        poly_append_key(key, &constraint->value);
        g_string_append_printf(key, " is %u %d;", constraint->signs, constraint->whole);
    }
}

Poly constraint_slack(const Constraint *constraint) {
    return constraint->signs & SIGN_NEGATIVE ? poly_negated(&constraint->value)
                                             : poly_copy(&constraint->value);
}

Poly poly_difference(const Poly *a, const Poly *b) {
    Poly difference = poly_copy(a);
    poly_addmul(&difference, b, &SCALAR(-1));
    return difference;
}

Poly poly_negated(const Poly *p) {
    return poly_difference(&POLY_ZERO, p);
}

Poly poly_product(const Poly *a, const Poly *b) {
    Poly product = POLY_ZERO;
    poly_mul(&product, a, b);
    return product;
}

Poly poly_coefficient(const Poly *p, const Atom *atom, int exponent) {
    Poly coefficient = POLY_ZERO;
    FOR_TERMS (term, p)
        if (monomial_exponent(term->monomial, atom) == exponent)
            poly_push(&coefficient, monomial_without(term->monomial, atom), &term->coefficient);
    poly_settle(&coefficient);
    return coefficient;
}

int poly_degree_in(const Poly *p, const Atom *atom) {
    int degree = 0;
    FOR_TERMS (term, p) {
        int exponent = monomial_exponent(term->monomial, atom);
        degree = MAX(degree, exponent);
    }
    return degree;
}

bool poly_has_kind(const Poly *p, AtomKind kind) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (power->atom->kind == kind || poly_has_kind(&power->atom->argument, kind))
                return true;
    return false;
}
