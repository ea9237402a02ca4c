/* The opposite of the goal joins what is known, and farkas.c looks for a contradiction. Constants
 * become atoms like any other. If that fails and something is not linear, products of the known
 * inequalities and squares join them. */
#include "stopping/prover.h"

#include "base/each.h"
#include "stopping/farkas.h"

enum { MOST_FACTORS = 14 /* inequalities that are multiplied in pairs */, MOST_MONOMIALS = 200 };

typedef struct {
    const Tracer *tracer;
    const Constraints *known;
    Goal goal;
    Inequalities *inequalities;
    GHashTable *symbols; /* from the atom that stands for a Symbol to it */
    GPtrArray *atoms;    /* that bear on the goal */
    int depth;           /* of proofs within proofs */
} Proof;

static bool prove(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal,
                  int depth);

static bool atom_is_whole(const Tracer *tracer, const Constraints *known, const Atom *atom) {
    return atom->kind == ATOM_POSITIVE || atom->kind == ATOM_FLOOR ||
           (atom->kind == ATOM_DRAW ? tracer_draw(tracer, atom)->integer
                                    : constraints_say_whole(known, atom));
}

static bool monomial_is_whole(const Tracer *tracer, const Constraints *known, const Monomial *m) {
    FOR_POWERS (power, m)
        if (!atom_is_whole(tracer, known, power->atom))
            return false;
    return true;
}

bool proves_whole(const Tracer *tracer, const Constraints *known, const Poly *p) {
    FOR_TERMS (term, p)
        if (!monomial_is_whole(tracer, known, term->monomial) ||
            !scalar_is_whole(&term->coefficient, tracer->program.facts))
            return false;
    return true;
}

static bool is_symbol(const Atom *atom, const void *proof) {
    return g_hash_table_contains(((const Proof *)proof)->symbols, atom);
}

static bool has_only_symbols(const Proof *proof, const Poly *p) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (!is_symbol(power->atom, proof))
                return false;
    return true;
}

static const Atom *atom_of(Proof *proof, const Symbol *symbol) {
    char name[16];
    g_snprintf(name, sizeof name, "?c%d", symbol->index);
    const Atom *atom = ring_variable(proof->tracer->program.ring, name);
    g_hash_table_insert(proof->symbols, (void *)atom, (void *)symbol);
    return atom;
}

/* The coefficient is a polynomial in symbols. */
static void push_unfolded(Poly *r, Proof *proof, const Term *term) {
    if (scalar_is_rational(&term->coefficient)) {
        poly_push(r, term->monomial, &term->coefficient);
        return;
    }
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Scalar) denominator = SCALAR(0), coefficient = SCALAR(0);
    g_auto(Integer) numerator = 0;
    scalar_denominator(&denominator, &term->coefficient);
    for (slong i = 0; i < scalar_term_count(&term->coefficient); i++) {
        scalar_term(&numerator, powers, &term->coefficient, i);
        const Monomial *m = term->monomial;
        for (guint k = 0; k < powers->len; k++) {
            const SymbolPower *power = &g_array_index(powers, SymbolPower, k);
            m = monomial_mul(m,
                             monomial_power(atom_of(proof, power->symbol), (int)power->exponent));
        }
        scalar_set_integer(&coefficient, &numerator);
        scalar_div(&coefficient, &coefficient, &denominator);
        poly_push(r, m, &coefficient);
    }
}

/* 1 or -1 if that is the sign of p throughout, and else 0. */
static int strict_sign(const Proof *proof, const Poly *p) {
    Signs signs =
        poly_is_constant(p) ? tracer_signs(proof->tracer, poly_constant_term(p)) : SIGN_ANY;
    if (signs == SIGN_POSITIVE || signs == SIGN_NEGATIVE)
        return signs == SIGN_POSITIVE ? 1 : -1;
    g_auto(Poly) opposite = poly_negated(p);
    if (proof->depth > 0)
        return 0;
    if (prove(proof->tracer, proof->known, p, GOAL_POSITIVE, proof->depth + 1))
        return 1;
    return -prove(proof->tracer, proof->known, &opposite, GOAL_POSITIVE, proof->depth + 1);
}

/* A positive multiple of p, with rational coefficients. */
static bool unfold(Poly *r, Proof *proof, const Poly *p) {
    g_auto(Poly) cleared = poly_copy(p);
    g_auto(Scalar) denominator = SCALAR(0);
    for (int i = 0; i < cleared.length; i++) {
        if (scalar_is_polynomial(&cleared.terms[i].coefficient))
            continue;
        scalar_denominator(&denominator, &cleared.terms[i].coefficient);
        g_auto(Poly) divisor = poly_constant(&denominator);
        int sign = strict_sign(proof, &divisor);
        scalar_scale(&denominator, &denominator, sign, 1);
        if (!sign)
            return false;
        poly_scale(&cleared, &denominator);
    }
    poly_clear(r);
    FOR_TERMS (term, &cleared) {
        if (!scalar_is_polynomial(&term->coefficient) ||
            scalar_has_kind(&term->coefficient, SYMBOL_I))
            return false;
        push_unfolded(r, proof, term);
    }
    poly_settle(r);
    return true;
}

static bool counts_as_whole(const Proof *proof, const Atom *atom) {
    const Symbol *symbol = g_hash_table_lookup(proof->symbols, atom);
    if (!symbol)
        return atom_is_whole(proof->tracer, proof->known, atom);
    g_auto(Scalar) value = SCALAR(0);
    scalar_set_symbol(&value, symbol);
    return scalar_is_whole(&value, proof->tracer->program.facts);
}

/* For integers, p > 0 becomes p - 1 >= 0, and the like. Returns whether it is still strict. */
static bool tighten(Poly *p, const Proof *proof, bool strict) {
    g_auto(Scalar) unit = SCALAR(0), bound = SCALAR(0);
    FOR_TERMS (term, p) {
        FOR_POWERS (power, term->monomial)
            if (!counts_as_whole(proof, power->atom))
                return strict;
        if (term->monomial)
            fmpq_gcd(&unit.rational, &unit.rational, &term->coefficient.rational);
    }
    if (scalar_is_zero(&unit))
        return strict;
    g_auto(Integer) rounded = 0;
    scalar_div(&bound, poly_constant_term(p), &unit);
    (strict ? fmpz_cdiv_q : fmpz_fdiv_q)(&rounded, fmpq_numref(&bound.rational),
                                         fmpq_denref(&bound.rational));
    fmpz_sub_ui(&rounded, &rounded, strict);
    scalar_set_integer(&bound, &rounded);
    scalar_mul(&bound, &bound, &unit);
    scalar_sub(&bound, &bound, poly_constant_term(p));
    poly_add_constant(p, &bound);
    return false;
}

/* Takes over an unfolded value. */
static void admit(Proof *proof, Poly value, bool strict) {
    bool counts = strict && proof->goal != GOAL_BOUNDED_BELOW &&
                  (proof->goal != GOAL_AWAY_FROM_ZERO || has_only_symbols(proof, &value));
    inequalities_add(proof->inequalities, value, counts);
}

static void suppose(Proof *proof, const Poly *p, Signs signs) {
    g_auto(Poly) value = POLY_ZERO;
    if ((signs & SIGN_NOT_ZERO) == SIGN_NOT_ZERO || !unfold(&value, proof, p))
        return;
    for (int side = 0; side < 2; side++) {
        if (signs & (side ? SIGN_POSITIVE : SIGN_NEGATIVE))
            continue;
        Poly oriented = side ? poly_negated(&value) : poly_copy(&value);
        bool strict = tighten(&oriented, proof, !(signs & SIGN_ZERO));
        admit(proof, oriented, strict);
    }
}

/* atom - bound has one of the signs. */
static void suppose_bound(Proof *proof, const Atom *atom, const Poly *bound, slong offset,
                          Signs signs) {
    g_auto(Poly) own = poly_atom(atom), difference = poly_difference(&own, bound);
    poly_add_constant(&difference, &SCALAR(-offset));
    suppose(proof, &difference, signs);
}

static void describe_symbol(Proof *proof, const Atom *atom, const Symbol *symbol) {
    g_auto(Scalar) value = SCALAR(0), end = SCALAR(0);
    scalar_set_symbol(&value, symbol);
    suppose_bound(proof, atom, &POLY_ZERO, 0, tracer_signs(proof->tracer, &value));
    if (!symbol->numeric)
        return;
    g_auto(Ball) ball = ball_zero(), work = ball_zero();
    scalar_enclose(&ball, &value, FIRST_PRECISION);
    arf_ptr bound = arb_midref(acb_realref(&work));
    if (!acb_is_finite(&ball) || fmpz_bits(ARF_EXPREF(arb_midref(acb_realref(&ball)))) > 12)
        return;
    for (int upper = 0; upper < 2; upper++) {
        (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(bound, acb_realref(&ball), 40);
        arf_get_fmpq(&end.rational, bound);
        g_auto(Poly) point = poly_constant(&end);
        suppose_bound(proof, atom, &point, 0, upper ? SIGN_NOT_POSITIVE : SIGN_NOT_NEGATIVE);
    }
}

static void describe_reciprocal(Proof *proof, const Atom *atom) {
    int sign = strict_sign(proof, &atom->argument);
    if (!sign)
        return;
    g_auto(Poly) own = poly_atom(atom), one = poly_product(&own, &atom->argument);
    poly_add_constant(&one, &SCALAR(-1));
    suppose(proof, &one, SIGN_ZERO);
    suppose(proof, &own, sign > 0 ? SIGN_POSITIVE : SIGN_NEGATIVE);
}

static void describe(Proof *proof, const Atom *atom) {
    AtomKind kind = atom->kind;
    const Draw *draw = kind == ATOM_DRAW ? tracer_draw(proof->tracer, atom) : NULL;
    if (is_symbol(atom, proof))
        describe_symbol(proof, atom, g_hash_table_lookup(proof->symbols, atom));
    if (draw && draw->has_low)
        suppose_bound(proof, atom, &draw->low, 0, SIGN_NOT_NEGATIVE);
    if (draw && draw->has_high)
        suppose_bound(proof, atom, &draw->high, 0, SIGN_NOT_POSITIVE);
    if (kind == ATOM_EXP || kind == ATOM_POSITIVE || kind == ATOM_SQRT)
        suppose_bound(proof, atom, &POLY_ZERO, 0,
                      kind == ATOM_EXP ? SIGN_POSITIVE : SIGN_NOT_NEGATIVE);
    if (kind == ATOM_POSITIVE || kind == ATOM_COS || kind == ATOM_SIN) {
        suppose_bound(proof, atom, &POLY_ZERO, 1, SIGN_NOT_POSITIVE);
        suppose_bound(proof, atom, &POLY_ZERO, -1, SIGN_NOT_NEGATIVE);
    }
    if (kind == ATOM_FLOOR) {
        suppose_bound(proof, atom, &atom->argument, 0, SIGN_NOT_POSITIVE);
        suppose_bound(proof, atom, &atom->argument, -1, SIGN_POSITIVE);
    }
    if (kind == ATOM_RECIPROCAL)
        describe_reciprocal(proof, atom);
}

/* Describes each atom that an inequality holds, and then those of the descriptions. */
static void describe_atoms(Proof *proof) {
    for (guint i = 0; i < proof->inequalities->len; i++) {
        const Poly value = inequality_at(proof->inequalities, i)->value;
        FOR_TERMS (term, &value)
            FOR_POWERS (power, term->monomial)
                if (!g_ptr_array_find(proof->atoms, power->atom, NULL)) {
                    g_ptr_array_add(proof->atoms, (void *)power->atom);
                    describe(proof, power->atom);
                }
    }
}

static void suppose_known(Proof *proof) {
    FOR_CONSTRAINTS(constraint, proof->known)
    suppose(proof, &constraint->value, constraint->signs);
    const Conditions *facts = proof->tracer->program.facts;
    g_auto(Scalar) whole = SCALAR(0);
    for (guint i = 0; g_hash_table_size(proof->symbols) && i < facts->len; i++) {
        g_auto(Poly) value = poly_constant(&condition_at(facts, i)->value);
        if (!condition_get_integer(&whole, condition_at(facts, i)))
            suppose(proof, &value, condition_at(facts, i)->signs);
    }
    describe_atoms(proof);
}

static int total_degree(const Poly *p) {
    int degree = 0;
    FOR_TERMS (term, p)
        degree = MAX(degree, monomial_degree(term->monomial));
    return degree;
}

static bool shares_atom(const Poly *p, const GPtrArray *atoms) {
    FOR_TERMS (term, p)
        FOR_POWERS (power, term->monomial)
            if (g_ptr_array_find((GPtrArray *)atoms, power->atom, NULL))
                return true;
    return false;
}

/* The tightest inequality that is linear in this atom alone, and a lower bound if there is one. */
static const Inequality *find_bound(const Proof *proof, const Atom *atom, guint count) {
    const Inequality *best = NULL;
    g_auto(Scalar) own = SCALAR(0), least = SCALAR(0);
    bool lower = false;
    for (guint i = 1; i < count; i++) {
        const Inequality *inequality = inequality_at(proof->inequalities, i);
        g_auto(Poly) slope = poly_coefficient(&inequality->value, atom, 1);
        const Scalar *offset = poly_constant_term(&inequality->value);
        if (!slope.length || total_degree(&inequality->value) != 1 ||
            inequality->value.length != 1 + !scalar_is_zero(offset))
            continue;
        bool rising = fmpq_sgn(&slope.terms->coefficient.rational) > 0;
        fmpq_abs(&own.rational, &slope.terms->coefficient.rational);
        scalar_div(&own, offset, &own);
        int order = fmpq_cmp(&own.rational, &least.rational);
        if (!best || rising > lower || (rising == lower && order < inequality->counts)) {
            best = inequality;
            lower = rising;
            scalar_set(&least, &own);
        }
    }
    return best;
}

/* The product of the distances of the atoms from their bounds, or of even powers. */
static void admit_product_like(Proof *proof, const Monomial *m, guint count, GPtrArray *monomials) {
    g_auto(Poly) product = poly_monomial(NULL), factor = POLY_ZERO;
    bool counts = true;
    FOR_POWERS (power, m) {
        const Inequality *bound = find_bound(proof, power->atom, count);
        if (!bound && power->exponent % 2)
            return;
        poly_replace(&factor, bound ? poly_copy(&bound->value) : poly_atom(power->atom));
        poly_pow(&factor, &factor, power->exponent);
        poly_mul(&product, &product, &factor);
        counts = counts && bound && bound->counts;
    }
    FOR_TERMS (term, &product)
        array_include(monomials, term->monomial);
    inequalities_add(proof->inequalities, poly_take(&product), counts);
}

/* x^2, (x - 1)^2 and (x + 1)^2; for an integer also x*(x - 1) and x*(x + 1). */
static void admit_squares(Proof *proof, const Atom *atom) {
    for (slong shift = -1; shift <= 1; shift++) {
        g_auto(Poly) own = poly_atom(atom), shifted = poly_atom(atom);
        poly_add_constant(&shifted, &SCALAR(shift));
        admit(proof, poly_product(&shifted, &shifted), false);
        if (shift && counts_as_whole(proof, atom))
            admit(proof, poly_product(&own, &shifted), false);
    }
}

/* Returns whether it has added anything. Inequality 0 is the opposite of the goal. */
static bool admit_products(Proof *proof) {
    guint count = proof->inequalities->len;
    g_autoptr(GPtrArray) monomials = g_ptr_array_new(), atoms = g_ptr_array_new();
    for (guint i = 0; i < count; i++)
        FOR_TERMS (term, &inequality_at(proof->inequalities, i)->value)
            if (monomial_degree(term->monomial) > 1) {
                array_include(monomials, term->monomial);
                FOR_POWERS (power, term->monomial)
                    array_include(atoms, power->atom);
            }
    FOR_EACH (const Monomial, m, monomials)
        if (m_index < MOST_MONOMIALS && monomial_degree(m) > 1)
            admit_product_like(proof, m, count, monomials);
    FOR_EACH (const Atom, atom, atoms)
        admit_squares(proof, atom);
    g_autoptr(GArray) factors = g_array_new(false, false, sizeof(Inequality));
    for (guint i = 1; i < count && factors->len < MOST_FACTORS; i++)
        if (total_degree(&inequality_at(proof->inequalities, i)->value) <= 2 &&
            shares_atom(&inequality_at(proof->inequalities, i)->value, atoms))
            g_array_append_vals(factors, inequality_at(proof->inequalities, i), 1);
    for (guint i = 0; i < factors->len; i++)
        for (guint j = 0; j <= i; j++) {
            const Inequality *a = inequality_at(factors, i), *b = inequality_at(factors, j);
            if (total_degree(&a->value) + total_degree(&b->value) <= 3)
                inequalities_add(proof->inequalities, poly_product(&a->value, &b->value),
                                 a->counts && b->counts);
        }
    return atoms->len;
}

static bool prove(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal,
                  int depth) {
    if (poly_is_constant(p)) {
        Signs ruled_out = goal == GOAL_NOT_NEGATIVE ? SIGN_NEGATIVE : SIGN_NOT_POSITIVE;
        if (goal == GOAL_BOUNDED_BELOW ||
            !(tracer_signs(tracer, poly_constant_term(p)) & ruled_out))
            return true;
        if (!known || !known->len)
            return false;
    }
    g_autoptr(Inequalities) inequalities = inequalities_new();
    g_autoptr(GHashTable) symbols = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    Proof proof = {tracer, known, goal, inequalities, symbols, atoms, depth};
    g_auto(Poly) opposite = poly_negated(p), unfolded = POLY_ZERO;
    if (!unfold(&unfolded, &proof, &opposite))
        return false;
    bool pointwise = goal == GOAL_NOT_NEGATIVE || goal == GOAL_POSITIVE;
    bool counts = pointwise ? tighten(&unfolded, &proof, goal == GOAL_NOT_NEGATIVE)
                            : goal == GOAL_BOUNDED_BELOW;
    inequalities_add(inequalities, poly_take(&unfolded), counts);
    admit(&proof, poly_monomial(NULL), true);
    suppose_known(&proof);
    AtomTest spared = goal == GOAL_BOUNDED_BELOW ? is_symbol : NULL;
    return inequalities_cancel(inequalities, spared, &proof) ||
           (admit_products(&proof) && inequalities_cancel(inequalities, spared, &proof));
}

bool proves(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal) {
    return prove(tracer, known, p, goal, 0);
}

bool proves_opposite(const Tracer *tracer, const Constraints *known, const Poly *p, Goal goal) {
    g_auto(Poly) opposite = poly_negated(p);
    return proves(tracer, known, &opposite, goal);
}

bool proves_signs(const Tracer *tracer, const Constraints *known, const Poly *p, Signs signs) {
    if (!(constraints_look_up(known, p) & ~signs))
        return true;
    if (signs == SIGN_NOT_ZERO)
        return proves(tracer, known, p, GOAL_POSITIVE) ||
               proves_opposite(tracer, known, p, GOAL_POSITIVE);
    Goal goal = signs & SIGN_ZERO ? GOAL_NOT_NEGATIVE : GOAL_POSITIVE;
    return (signs & SIGN_NEGATIVE || proves(tracer, known, p, goal)) &&
           (signs & SIGN_POSITIVE || proves_opposite(tracer, known, p, goal));
}

bool proves_bounded(const Tracer *tracer, const Constraints *known, const Poly *p) {
    return proves(tracer, known, p, GOAL_BOUNDED_BELOW) &&
           proves_opposite(tracer, known, p, GOAL_BOUNDED_BELOW);
}
