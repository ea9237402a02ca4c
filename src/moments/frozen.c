#include "moments/frozen.h"

#include "algebra/partial.h"
#include "algebra/special.h"
#include "algebra/waves.h"
#include "base/each.h"

struct Frozen {
    const Statement *loop;
    GHashTable *atoms; /* from a Symbol to the Atom that it stands for */
};

Frozen *frozen_new(const Statement *loop) {
    return g_memdup2(&(Frozen){loop, g_hash_table_new(NULL, NULL)}, sizeof(Frozen));
}

void frozen_free(Frozen *frozen) {
    g_hash_table_unref(frozen->atoms);
    g_free(frozen);
}

static bool is_frozen(const Atom *atom, const void *data) {
    const Frozen *frozen = data;
    FOR_EACH (const Atom, target, frozen->loop->targets)
        if (atom_mentions(atom, target))
            return false;
    g_autoptr(GPtrArray) draws = g_ptr_array_new();
    poly_collect(&atom->argument, ATOM_DRAW, draws);
    return atom->kind != ATOM_DRAW && !draws->len;
}

void freeze(Poly *p, Frozen *frozen) {
    g_auto(Poly) sum = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0), factor = SCALAR(0);
    FOR_TERMS (term, p) {
        const Monomial *rest, *still = monomial_split(&rest, term->monomial, is_frozen, frozen);
        scalar_set(&coefficient, &term->coefficient);
        FOR_POWERS (power, still) {
            g_autofree char *name = g_strdup_printf("frozen%d'", power->atom->id);
            Symbol *symbol = field_constant(ring_field(power->atom->ring), name);
            g_hash_table_insert(frozen->atoms, symbol, (void *)power->atom);
            scalar_set_symbol(&factor, symbol);
            scalar_pow(&factor, &factor, power->exponent);
            scalar_mul(&coefficient, &coefficient, &factor);
        }
        poly_push(&sum, rest, &coefficient);
    }
    poly_settle(&sum);
    poly_replace(p, poly_take(&sum));
}

/* Signs are proven far better from polynomials than from quotients. */
static void add_fact(Conditions *facts, const Scalar *value, Signs signs) {
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0);
    scalar_numerator(&top, value);
    scalar_denominator(&bottom, value);
    bool positive = !scalar_is_rational(&bottom) && !(scalar_signs(&bottom, facts) & SIGN_NEGATIVE);
    if (positive)
        conditions_add(facts, &bottom, SIGN_POSITIVE);
    conditions_add(facts, positive ? &top : value, signs);
}

static void add_facts(Conditions *facts, Frozen *frozen, const Statement *statement) {
    FOR_EACH (const Draw, draw, statement->draws)
        for (guint i = 0; !draw->conditional && i < draw->requirements->len; i++) {
            const Requirement *requirement = &g_array_index(draw->requirements, Requirement, i);
            g_auto(Poly) value = poly_copy(&requirement->value);
            freeze(&value, frozen);
            if (!requirement->whole && poly_is_constant(&value))
                add_fact(facts, poly_constant_term(&value), requirement->signs);
        }
}

/* Only of the draws that every iteration makes. */
void frozen_add_facts(Conditions *facts, Frozen *frozen) {
    const GPtrArray *body = frozen->loop->then;
    if (body->len == 1 && ((Statement *)body->pdata[0])->code == frozen->loop->code &&
        !((Statement *)body->pdata[0])->values)
        body = ((Statement *)body->pdata[0])->then;
    FOR_EACH (const Statement, statement, body)
        add_facts(facts, frozen, statement);
}

bool frozen_occurs(const Scalar *s, const Frozen *frozen) {
    g_autoptr(GPtrArray) constants = g_ptr_array_new();
    scalar_add_constants(constants, s);
    FOR_EACH (const Symbol, constant, constants)
        if (g_hash_table_contains(frozen->atoms, constant))
            return true;
    return false;
}

static Ring *ring_of(const Frozen *frozen) {
    return ((Atom *)frozen->loop->targets->pdata[0])->ring;
}

static bool thaw_symbol(Poly *r, const Symbol *symbol, const Frozen *frozen) {
    g_auto(Scalar) base = SCALAR(0), exponent = SCALAR(0);
    const Atom *atom = g_hash_table_lookup(frozen->atoms, symbol);
    scalar_set_symbol(&base, symbol);
    if (atom || !frozen_occurs(&base, frozen)) {
        poly_replace(r, atom ? poly_atom(atom) : poly_constant(&base));
        return true;
    }
    g_auto(Poly) times = POLY_ZERO;
    if (!symbol_get_power(&base, &exponent, symbol) || !thaw(r, &base, frozen) ||
        !thaw(&times, &exponent, frozen))
        return false;
    poly_general_power(r, ring_of(frozen), r, &times);
    return true;
}

static bool thaw_numerator(Poly *r, const Scalar *s, const Frozen *frozen) {
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Poly) product = POLY_ZERO, factor = POLY_ZERO;
    g_auto(Scalar) coefficient = SCALAR(0);
    poly_clear(r);
    for (slong t = 0; t < scalar_term_count(s); t++) {
        scalar_term(fmpq_numref(&coefficient.rational), powers, s, t);
        poly_replace(&product, poly_constant(&coefficient));
        for (guint i = 0; i < powers->len; i++) {
            SymbolPower power = g_array_index(powers, SymbolPower, i);
            if (!thaw_symbol(&factor, power.symbol, frozen))
                return false;
            poly_pow(&factor, &factor, (int)power.exponent);
            poly_mul(&product, &product, &factor);
        }
        poly_addmul(r, &product, &SCALAR(1));
    }
    return true;
}

bool thaw(Poly *r, const Scalar *s, const Frozen *frozen) {
    if (!frozen_occurs(s, frozen)) {
        poly_replace(r, poly_constant(s));
        return true;
    }
    g_auto(Scalar) divisor = SCALAR(0), content = SCALAR(0);
    g_auto(Poly) factor = POLY_ZERO;
    scalar_denominator(&divisor, s);
    g_autoptr(GArray) factors = scalar_factors(&content.rational, &divisor);
    if (!thaw_numerator(r, s, frozen))
        return false;
    scalar_div(&content, &SCALAR(1), &content);
    poly_scale(r, &content);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *own = &g_array_index(factors, Factor, i);
        if (!thaw(&factor, &own->base, frozen))
            return false;
        poly_function(&factor, ring_of(frozen), ATOM_RECIPROCAL, &factor);
        poly_pow(&factor, &factor, (int)own->exponent);
        poly_mul(r, r, &factor);
    }
    return true;
}

bool frozen_restrict(Poly *p, const Condition *condition, const Conditions *facts,
                     const Frozen *frozen) {
    Signs failing = scalar_signs(&condition->value, facts) & ~condition->signs;
    g_auto(Poly) value = POLY_ZERO, inverse = POLY_ZERO;
    if (!failing)
        return true;
    if (failing != SIGN_ZERO || !thaw(&value, &condition->value, frozen))
        return false;
    poly_function(&inverse, ring_of(frozen), ATOM_RECIPROCAL, &value);
    poly_mul(p, p, &value);
    poly_mul(p, p, &inverse);
    return true;
}
