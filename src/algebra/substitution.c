#include "algebra/substitution.h"

#include "algebra/waves.h"

/* Up to this exponent, a single term's powers are worth keeping. */
enum { LONGEST_LADDER = 64 };

struct Substitution {
    GHashTable *powers; /* from an atom to an array of Poly: value, value^2, ... */
};

Substitution *substitution_new(void) {
    Substitution *substitution = g_new(Substitution, 1);
    substitution->powers = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    return substitution;
}

void substitution_free(Substitution *substitution) {
    g_hash_table_unref(substitution->powers);
    g_free(substitution);
}

void substitution_bind(Substitution *substitution, const Atom *atom, const Poly *value) {
    GArray *powers = poly_array_new(0);
    poly_array_add(powers, poly_copy(value));
    g_hash_table_insert(substitution->powers, (void *)atom, powers);
}

static bool is_affected(const Atom *atom, const void *data) {
    const Substitution *substitution = data;
    if (g_hash_table_contains(substitution->powers, atom))
        return true;
    FOR_TERMS (term, &atom->argument)
        FOR_POWERS (power, term->monomial)
            if (is_affected(power->atom, data))
                return true;
    return false;
}

static void multiply_by_power(Poly *r, Substitution *substitution, const Power *power) {
    const Atom *atom = power->atom;
    g_auto(Poly) value = POLY_ZERO;
    if (!g_hash_table_contains(substitution->powers, atom)) {
        substitution_apply(&value, substitution, &atom->argument);
        poly_function(&value, atom->ring, atom->kind, &value);
        substitution_bind(substitution, atom, &value);
    }
    GArray *powers = g_hash_table_lookup(substitution->powers, atom);
    if (poly_at(powers, 0)->length == 1 && power->exponent > LONGEST_LADDER) {
        poly_pow(&value, poly_at(powers, 0), power->exponent);
        poly_mul(r, r, &value);
        return;
    }
    while ((int)powers->len < power->exponent) {
        poly_mul(&value, poly_at(powers, powers->len - 1), poly_at(powers, 0));
        poly_array_add(powers, poly_take(&value));
    }
    poly_mul(r, r, poly_at(powers, power->exponent - 1));
}

void substitution_apply(Poly *r, Substitution *substitution, const Poly *p) {
    Poly sum = POLY_ZERO;
    FOR_TERMS (term, p) {
        const Monomial *rest;
        const Monomial *affected = monomial_split(&rest, term->monomial, is_affected, substitution);
        g_auto(Poly) product = poly_monomial(NULL);
        FOR_POWERS (power, affected)
            multiply_by_power(&product, substitution, power);
        poly_push_multiple(&sum, &product, rest, &term->coefficient);
    }
    poly_settle(&sum);
    poly_replace(r, sum);
}

void poly_substitute(Poly *r, const Poly *p, const Atom *atom, const Poly *value) {
    g_autoptr(Substitution) substitution = substitution_new();
    substitution_bind(substitution, atom, value);
    substitution_apply(r, substitution, p);
}
