#include "networks/outcomes.h"

#include "base/each.h"

enum { MOST_DRAWS = 6 };

static bool atom_value(Scalar *r, const Atom *atom, GHashTable *values, const Conditions *facts) {
    const Scalar *known = g_hash_table_lookup(values, atom);
    if (known) {
        scalar_set(r, known);
        return true;
    }
    if (atom->kind != ATOM_POSITIVE || !poly_value(r, &atom->argument, values, facts))
        return false;
    Signs signs = scalar_signs(r, facts);
    scalar_set_si(r, signs == SIGN_POSITIVE, 1);
    return signs == SIGN_POSITIVE || !(signs & SIGN_POSITIVE);
}

bool poly_value(Scalar *r, const Poly *p, GHashTable *values, const Conditions *facts) {
    g_auto(Scalar) product = SCALAR(0), factor = SCALAR(0);
    scalar_clear(r);
    FOR_TERMS (term, p) {
        scalar_set(&product, &term->coefficient);
        FOR_POWERS (power, term->monomial) {
            if (!atom_value(&factor, power->atom, values, facts) ||
                !scalar_pow_fits(&factor, &(fmpz){power->exponent}))
                return false;
            scalar_pow(&factor, &factor, power->exponent);
            scalar_mul(&product, &product, &factor);
        }
        scalar_add(r, r, &product);
    }
    return true;
}

typedef struct {
    GArray *results, *weights;
    GHashTable *values;
    const Conditions *facts;
} Run;

static bool run_from(const Run *run, const Statement *statement, guint next, const Scalar *weight);

static bool run_draw(const Run *run, const Statement *statement, guint next, const Scalar *weight) {
    const Draw *draw = statement->draws->pdata[next];
    g_auto(Scalar) value = SCALAR(0), chance = SCALAR(0);
    bool ok = !draw->definition && !draw->truncated;
    for (guint i = 0; ok && i < draw->values->len; i++) {
        ok = poly_value(&value, poly_at(draw->values, i), run->values, run->facts) &&
             poly_value(&chance, poly_at(draw->weights, i), run->values, run->facts);
        /* A constant weight was checked when it was compiled. */
        ok = ok && (poly_is_constant(poly_at(draw->weights, i)) ||
                    !(scalar_signs(&chance, run->facts) & SIGN_NEGATIVE));
        scalar_mul(&chance, &chance, weight);
        g_hash_table_insert(run->values, (void *)draw->atom, &value);
        ok = ok && run_from(run, statement, next + 1, &chance);
        g_hash_table_remove(run->values, draw->atom);
    }
    return ok;
}

static bool run_from(const Run *run, const Statement *statement, guint next, const Scalar *weight) {
    if (statement->repeats || statement->targets->len != 1 || statement->draws->len > MOST_DRAWS)
        return false;
    if (next < statement->draws->len)
        return run_draw(run, statement, next, weight);
    g_auto(Scalar) value = SCALAR(0);
    if (!poly_value(&value,
                    statement->values ? poly_at(statement->values, 0) : &statement->condition,
                    run->values, run->facts))
        return false;
    if (statement->values) {
        scalar_array_add(run->results, &value);
        scalar_array_add(run->weights, weight);
        return true;
    }
    const GPtrArray *block = scalar_is_zero(&value) ? statement->otherwise : statement->then;
    return block->len == 1 && run_from(run, block->pdata[0], 0, weight);
}

bool statement_outcomes(GArray *results, GArray *weights, const Statement *statement,
                        GHashTable *values, const Conditions *facts) {
    return run_from(&(Run){results, weights, values, facts}, statement, 0, &SCALAR(1));
}
