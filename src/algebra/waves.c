#include "algebra/waves.h"

#include "algebra/elementary.h"
#include "algebra/numeric.h"
#include "algebra/partial.h"
#include "algebra/structure.h"

/* The rational content of the last term: what the argument is normalised by. */
static Scalar leading_content(const Poly *argument) {
    g_auto(Scalar) primitive = SCALAR(0);
    Scalar content = SCALAR(0);
    scalar_content(&content.rational, &primitive,
                   &argument->terms[argument->length - 1].coefficient);
    return content;
}

static Poly indicator(Ring *ring, const Poly *argument) {
    if (poly_is_constant(argument)) {
        Signs signs = scalar_numeric_signs(poly_constant_term(argument));
        if (signs != SIGN_ANY)
            return poly_constant(&SCALAR(signs == SIGN_POSITIVE));
    }
    g_auto(Poly) scaled = poly_copy(argument);
    g_auto(Scalar) content = leading_content(argument);
    fmpq_abs(&content.rational, &content.rational);
    fmpq_inv(&content.rational, &content.rational);
    poly_scale(&scaled, &content);
    return poly_atom(ring_function(ring, ATOM_POSITIVE, &scaled));
}

/* For an argument without a constant term. */
static Poly pure_wave(Ring *ring, AtomKind kind, const Poly *argument) {
    if (!argument->length)
        return poly_constant(&SCALAR(kind != ATOM_SIN));
    g_auto(Scalar) content = leading_content(argument);
    slong sign = kind == ATOM_EXP ? 1 : fmpq_sgn(&content.rational);
    g_auto(Poly) oriented = poly_copy(argument);
    poly_scale(&oriented, &SCALAR(sign));
    Poly wave = poly_atom(ring_function(ring, kind, &oriented));
    poly_scale(&wave, &SCALAR(kind == ATOM_SIN ? sign : 1));
    return wave;
}

void poly_function(Poly *r, Ring *ring, AtomKind kind, const Poly *argument) {
    if (kind >= ATOM_POSITIVE) {
        poly_replace(r, kind == ATOM_POSITIVE ? indicator(ring, argument)
                                              : plain_function(ring, kind, argument));
        return;
    }
    g_auto(Scalar) offset = scalar_copy(poly_constant_term(argument)), factor = SCALAR(0);
    g_auto(Poly) varying = poly_copy(argument);
    scalar_neg(&factor, &offset);
    poly_add_constant(&varying, &factor);
    poly_replace(r, pure_wave(ring, kind, &varying));
    if (scalar_is_zero(&offset))
        return;
    (kind == ATOM_EXP ? scalar_exp : scalar_cos)(&factor, ring_field(ring), &offset);
    poly_scale(r, &factor);
    if (kind == ATOM_EXP)
        return;
    g_auto(Poly) other = pure_wave(ring, kind == ATOM_COS ? ATOM_SIN : ATOM_COS, &varying);
    scalar_sin(&factor, ring_field(ring), &offset);
    scalar_scale(&factor, &factor, kind == ATOM_COS ? -1 : 1, 1);
    poly_addmul(r, &other, &factor);
}

void poly_complex_parts(Poly *real, Poly *imaginary, const Poly *p) {
    Poly parts[2] = {POLY_ZERO, POLY_ZERO};
    g_auto(Scalar) x = SCALAR(0), y = SCALAR(0);
    FOR_TERMS (term, p) {
        scalar_complex_parts(&x, &y, &term->coefficient);
        poly_push(&parts[0], term->monomial, &x);
        poly_push(&parts[1], term->monomial, &y);
    }
    poly_replace(real, parts[0]);
    poly_replace(imaginary, parts[1]);
}

void poly_complex_exp(Poly *r, Ring *ring, const Poly *argument) {
    g_auto(Poly) growth = POLY_ZERO, angle = POLY_ZERO, phase = POLY_ZERO;
    poly_complex_parts(&growth, &angle, argument);
    poly_function(r, ring, ATOM_EXP, &growth);
    if (!angle.length)
        return;
    g_auto(Scalar) i = SCALAR(0);
    scalar_set_i(&i, ring_field(ring));
    poly_function(&phase, ring, ATOM_COS, &angle);
    poly_function(&angle, ring, ATOM_SIN, &angle);
    poly_addmul(&phase, &angle, &i);
    poly_mul(r, r, &phase);
}

/* The product of two sines or cosines, as a sum. */
static Poly product_to_sum(const Atom *a, const Atom *b) {
    AtomKind kind = a->kind == b->kind ? ATOM_COS : ATOM_SIN;
    Poly sum = POLY_ZERO;
    for (slong sign = -1; sign <= 1; sign += 2) {
        g_auto(Poly) wave = poly_copy(&a->argument);
        poly_addmul(&wave, &b->argument, &SCALAR(sign));
        poly_function(&wave, a->ring, kind, &wave);
        bool negative = b->kind == ATOM_SIN && (sign > 0) == (a->kind == ATOM_SIN);
        poly_addmul(&sum, &wave, &(Scalar){{negative ? -1 : 1, 2}, NULL});
    }
    return sum;
}

static bool is_rotation(const Atom *atom) {
    return atom->kind == ATOM_COS || atom->kind == ATOM_SIN;
}

/* Multiplies a sum of single sines and cosines by one more. */
static void multiply_rotation(Poly *sum, const Atom *factor) {
    Poly product = POLY_ZERO;
    FOR_TERMS (term, sum) {
        g_auto(Poly) part = term->monomial ? product_to_sum(term->monomial->powers->atom, factor)
                                           : poly_atom(factor);
        poly_push_multiple(&product, &part, NULL, &term->coefficient);
    }
    poly_settle(&product);
    poly_replace(sum, product);
}

static bool are_opposite(const Atom *a, const Atom *b) {
    g_auto(Poly) sum = poly_copy(&a->argument);
    poly_addmul(&sum, &b->argument, &SCALAR(1));
    return poly_is_constant(&sum) &&
           !(scalar_numeric_signs(poly_constant_term(&sum)) & SIGN_POSITIVE);
}

static Poly linearise_monomial(const Monomial *m) {
    Ring *ring = m->powers->atom->ring;
    const Monomial *plain = NULL;
    g_auto(Poly) growth = POLY_ZERO;
    Poly sum = poly_monomial(NULL);
    FOR_POWERS (power, m) {
        const Atom *atom = power->atom;
        if (atom->kind == ATOM_EXP)
            poly_addmul(&growth, &atom->argument, &SCALAR(power->exponent));
        else if (!is_rotation(atom))
            plain = monomial_mul(
                plain, monomial_power(atom, atom->kind == ATOM_POSITIVE ? 1 : power->exponent));
        for (int k = 0; is_rotation(atom) && k < power->exponent; k++)
            multiply_rotation(&sum, atom);
        for (const Power *other = m->powers; atom->kind == ATOM_POSITIVE && other < power; other++)
            if (other->atom->kind == ATOM_POSITIVE && are_opposite(atom, other->atom))
                poly_clear(&sum);
    }
    g_auto(Poly) rest = poly_monomial(plain);
    poly_function(&growth, ring, ATOM_EXP, &growth);
    poly_mul(&rest, &rest, &growth);
    poly_mul(&sum, &sum, &rest);
    return sum;
}

void poly_linearise(Poly *p) {
    if (!poly_has_function(p))
        return;
    Poly sum = POLY_ZERO;
    FOR_TERMS (term, p) {
        g_auto(Poly) part = monomial_has_function(term->monomial)
                                ? linearise_monomial(term->monomial)
                                : poly_monomial(term->monomial);
        poly_push_multiple(&sum, &part, NULL, &term->coefficient);
    }
    poly_settle(&sum);
    poly_replace(p, sum);
}
