#include "algebra/poly.h"

#include <stdlib.h>

#include "algebra/structure.h"
#include "base/each.h"
#include "base/limits.h"

/* A buffer this long is settled rather than grown, so that like terms do not pile up. */
enum { SETTLE_LENGTH = 4096 };

void poly_clear(Poly *p) {
    for (int i = 0; i < p->length; i++)
        scalar_clear(&p->terms[i].coefficient);
    g_free(p->terms);
    *p = POLY_ZERO;
}

Poly poly_copy(const Poly *p) {
    Poly copy = {g_new(Term, p->length), p->length, p->length};
    for (int i = 0; i < p->length; i++)
        copy.terms[i] = (Term){p->terms[i].monomial, scalar_copy(&p->terms[i].coefficient)};
    return copy;
}

Poly poly_constant(const Scalar *value) {
    Poly p = POLY_ZERO;
    poly_push(&p, NULL, value);
    return p;
}

Poly poly_monomial(const Monomial *m) {
    Poly p = POLY_ZERO;
    poly_push(&p, m, &SCALAR(1));
    return p;
}

Poly poly_atom(const Atom *atom) {
    return poly_monomial(monomial_power(atom, 1));
}

void poly_replace(Poly *r, Poly value) {
    poly_clear(r);
    *r = value;
}

Poly poly_take(Poly *p) {
    Poly value = *p;
    *p = POLY_ZERO;
    return value;
}

static Term *append_term(Poly *r, const Monomial *m) {
    if (r->length == r->capacity) {
        if (r->length >= SETTLE_LENGTH)
            poly_settle(r);
        r->capacity = MAX(r->capacity, MAX(2, 2 * r->length));
        r->terms = g_renew(Term, r->terms, r->capacity);
    }
    r->terms[r->length] = (Term){m, SCALAR(0)};
    return &r->terms[r->length++];
}

void poly_push(Poly *r, const Monomial *m, const Scalar *coefficient) {
    if (!scalar_is_zero(coefficient))
        scalar_set(&append_term(r, m)->coefficient, coefficient);
}

void poly_push_multiple(Poly *r, const Poly *p, const Monomial *m, const Scalar *factor) {
    FOR_TERMS (term, p)
        scalar_mul(&append_term(r, monomial_mul(term->monomial, m))->coefficient,
                   &term->coefficient, factor);
}

static int compare_terms(const void *left, const void *right) {
    const Monomial *a = ((const Term *)left)->monomial, *b = ((const Term *)right)->monomial;
    return (a ? a->id : 0) - (b ? b->id : 0);
}

void poly_settle(Poly *r) {
    if (r->length > 1)
        qsort(r->terms, (size_t)r->length, sizeof(Term), compare_terms);
    int kept = 0;
    for (int i = 0; i < r->length;) {
        Term sum = r->terms[i++];
        for (; i < r->length && r->terms[i].monomial == sum.monomial; i++) {
            scalar_add(&sum.coefficient, &sum.coefficient, &r->terms[i].coefficient);
            scalar_clear(&r->terms[i].coefficient);
        }
        if (scalar_is_zero(&sum.coefficient))
            scalar_clear(&sum.coefficient);
        else
            r->terms[kept++] = sum;
    }
    r->length = kept;
}

void poly_addmul(Poly *r, const Poly *p, const Scalar *factor) {
    g_auto(Poly) held = r == p ? poly_copy(p) : POLY_ZERO;
    poly_push_multiple(r, r == p ? &held : p, NULL, factor);
    poly_settle(r);
}

void poly_add_product(Poly *r, const Poly *a, const Poly *b) {
    g_auto(Poly) product = POLY_ZERO;
    poly_mul(&product, a, b);
    if (r->length)
        poly_addmul(r, &product, &SCALAR(1));
    else
        poly_replace(r, poly_take(&product));
}

void poly_add_constant(Poly *r, const Scalar *value) {
    g_auto(Poly) constant = poly_constant(value);
    poly_addmul(r, &constant, &SCALAR(1));
}

void poly_scale(Poly *r, const Scalar *factor) {
    Poly scaled = POLY_ZERO;
    poly_addmul(&scaled, r, factor);
    poly_replace(r, scaled);
}

void poly_mul(Poly *r, const Poly *a, const Poly *b) {
    Poly product = POLY_ZERO;
    FOR_TERMS (term, b)
        poly_push_multiple(&product, a, term->monomial, &term->coefficient);
    poly_settle(&product);
    poly_replace(r, product);
}

static Poly term_power(const Term *term, int exponent) {
    const Monomial *m = NULL;
    FOR_POWERS (power, term->monomial)
        m = monomial_mul(m, monomial_power(power->atom, power->exponent * exponent));
    Poly result = poly_monomial(m);
    scalar_pow(&result.terms->coefficient, &term->coefficient, exponent);
    return result;
}

void poly_pow(Poly *r, const Poly *p, int exponent) {
    Poly power = p->length == 1 ? term_power(p->terms, exponent) : poly_monomial(NULL);
    for (int k = 0; p->length != 1 && k < exponent; k++)
        poly_mul(&power, &power, p);
    poly_replace(r, power);
}

static double choose_with_repetition(int kinds, double count) {
    double ways = 1;
    for (int i = 1; i < kinds && ways <= LIMIT_TERMS; i++)
        ways *= (count + i) / i;
    return ways;
}

bool poly_pow_fits(const Poly *p, slong exponent) {
    g_auto(Integer) k = 0;
    fmpz_set_si(&k, exponent);
    g_autoptr(GHashTable) atoms = g_hash_table_new(NULL, NULL);
    double degree = 0;
    FOR_TERMS (term, p) {
        if (!scalar_pow_fits(&term->coefficient, &k))
            return false;
        degree = MAX(degree, (double)exponent * monomial_degree(term->monomial));
        FOR_POWERS (power, term->monomial)
            g_hash_table_add(atoms, (void *)power->atom);
    }
    double terms = MIN(choose_with_repetition(p->length, (double)exponent),
                       choose_with_repetition((int)g_hash_table_size(atoms) + 1, degree));
    /* Each of the lower powers is built on the way. */
    return degree <= LIMIT_DEGREE && terms <= LIMIT_TERMS &&
           terms * (double)exponent <= 4.0 * LIMIT_TERMS;
}

Poly poly_complement(const Poly *p) {
    Poly result = poly_monomial(NULL);
    poly_addmul(&result, p, &SCALAR(-1));
    return result;
}

const Scalar *poly_constant_term(const Poly *p) {
    static const Scalar ZERO = {{0, 1}, NULL};
    return p->length && !p->terms->monomial ? &p->terms->coefficient : &ZERO;
}

bool poly_is_constant(const Poly *p) {
    return !p->length || (p->length == 1 && !p->terms->monomial);
}

bool poly_equal(const Poly *a, const Poly *b) {
    g_auto(Poly) difference = poly_copy(a);
    poly_addmul(&difference, b, &SCALAR(-1));
    return !difference.length;
}

bool poly_has_function(const Poly *p) {
    FOR_TERMS (term, p)
        if (monomial_has_function(term->monomial))
            return true;
    return false;
}

bool atom_mentions(const Atom *atom, const Atom *wanted) {
    return atom == wanted || poly_mentions(&atom->argument, wanted);
}

bool poly_mentions(const Poly *p, const Atom *atom) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (atom_mentions(power->atom, atom))
                return true;
    return false;
}

bool poly_mentions_symbol(const Poly *p, const Symbol *symbol) {
    FOR_TERMS (term, p) {
        if (scalar_mentions(&term->coefficient, symbol))
            return true;
        FOR_POWERS (power, term->monomial)
            if (poly_mentions_symbol(&power->atom->argument, symbol))
                return true;
    }
    return false;
}

void poly_collect(const Poly *p, AtomKind kind, GPtrArray *atoms) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial) {
            if (power->atom->kind == kind)
                array_include(atoms, power->atom);
            poly_collect(&power->atom->argument, kind, atoms);
        }
}

void poly_append_key(GString *key, const Poly *p) {
    FOR_TERMS (term, p) {
        scalar_append_key(key, &term->coefficient);
        g_string_append_printf(key, "m%d,", term->monomial ? term->monomial->id : 0);
    }
    g_string_append_c(key, ';');
}

GArray *poly_array_new(guint length) {
    GArray *array = g_array_sized_new(false, true, sizeof(Poly), length);
    g_array_set_clear_func(array, (GDestroyNotify)poly_clear);
    return g_array_set_size(array, length);
}

void poly_array_add(GArray *array, Poly value) {
    g_array_append_val(array, value);
}
