#include "counters/induction.h"

#include "algebra/substitution.h"
#include "base/each.h"
#include "summation/eventual.h"

static bool always(const Scalar *f, Signs signs, const Counters *counters,
                   const Conditions *facts) {
    return !holds_from(f, signs, counters->n, facts);
}

/* Each term must be a product of things that lie between 0 and 1. The worst case is taken. */
static bool is_nonnegative(const Poly *p, const Counters *counters, const Conditions *facts) {
    g_auto(Scalar) least = scalar_copy(poly_constant_term(p));
    FOR_TERMS (term, p) {
        FOR_POWERS (power, term->monomial)
            if (!atom_is_share(power->atom) && power->atom->kind != ATOM_POSITIVE)
                return false;
        if (!term->monomial || always(&term->coefficient, SIGN_NOT_NEGATIVE, counters, facts))
            continue;
        if (!always(&term->coefficient, SIGN_NOT_POSITIVE, counters, facts))
            return false;
        scalar_add(&least, &least, &term->coefficient);
    }
    return always(&least, SIGN_NOT_NEGATIVE, counters, facts);
}

/* The same at each corner of the unit cube, for a polynomial that is linear in each share. */
static bool is_nonnegative_at_corners(const Poly *p, int budget, const Counters *counters,
                                      const Conditions *facts) {
    if (is_nonnegative(p, counters, facts))
        return true;
    const Monomial *m = p->terms[p->length - 1].monomial;
    const Atom *share = m ? m->powers->atom : NULL;
    if (!budget || !share || !(atom_is_share(share) || share->kind == ATOM_POSITIVE))
        return false;
    FOR_TERMS (term, p)
        if (monomial_exponent(term->monomial, share) > 1)
            return false;
    for (slong end = 0; end < 2; end++) {
        g_auto(Poly) corner = poly_constant(&SCALAR(end));
        poly_substitute(&corner, p, share, &corner);
        if (!is_nonnegative_at_corners(&corner, budget - 1, counters, facts))
            return false;
    }
    return true;
}

static Poly at_counter(const Poly *p, const Symbol *n, const Scalar *value) {
    Poly moved = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    FOR_TERMS (term, p) {
        scalar_substitute(&coefficient, &term->coefficient, n, value);
        poly_push(&moved, term->monomial, &coefficient);
    }
    poly_settle(&moved);
    return moved;
}

bool starts_nonnegative(const Poly *p, const Counters *counters, const Conditions *facts) {
    Walk start = {counters->program, counters->start, NULL, false, 0};
    g_auto(Poly) first = walk_value(&start, p);
    return is_nonnegative(&first, counters, facts);
}

bool stays_nonnegative(const Poly *p, const Counters *counters, const Conditions *facts) {
    enum { MOST_SHARES = 6 };
    g_auto(Scalar) common = SCALAR(1), next = counter_plus(counters->n, 1);
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    poly_collect(p, ATOM_VARIABLE, variables);
    FOR_EACH (const Atom, variable, variables)
        if (!g_hash_table_contains(counters->start, variable))
            return is_nonnegative(p, counters, facts);
    FOR_TERMS (term, p) {
        if (!is_rational_in(&term->coefficient, counters->n) ||
            poly_mentions_symbol(&(Poly){&(Term){term->monomial, SCALAR(1)}, 1, 1}, counters->n))
            return false;
        scalar_gcd(&common, &common, &term->coefficient);
    }
    scalar_denominator(&common, &common);
    if (!always(&common, SIGN_POSITIVE, counters, facts))
        return false;
    g_auto(Poly) cleared = poly_copy(p);
    poly_scale(&cleared, &common);
    g_auto(Poly) first = at_counter(&cleared, counters->n, &SCALAR(0)),
                 gain = at_counter(&cleared, counters->n, &next);
    g_auto(Walk) walk = counters_walk(counters, ANY_STEP, NULL);
    g_ptr_array_unref(walk_block(&walk, counters->body));
    poly_replace(&gain, walk_value(&walk, &gain));
    poly_addmul(&gain, &cleared, &SCALAR(-1));
    return starts_nonnegative(&first, counters, facts) &&
           is_nonnegative_at_corners(&gain, MOST_SHARES, counters, facts);
}
