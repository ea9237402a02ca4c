#include "moments/reduce.h"

#include "algebra/partial.h"
#include "algebra/substitution.h"
#include "algebra/waves.h"
#include "base/each.h"
#include "base/limits.h"
#include "model/arithmetic.h"
#include "model/values.h"

struct Reducer {
    GHashTable *ranges;
    GHashTable *remainders; /* from a variable to an array of Univariate: x^k for k = size, ... */
    GHashTable *resolved;   /* from a function to an array with its one Poly */
};

Reducer *reducer_new(GHashTable *ranges) {
    Reducer *reducer = g_new(Reducer, 1);
    reducer->ranges = ranges;
    reducer->remainders = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    reducer->resolved = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    return reducer;
}

void reducer_free(Reducer *reducer) {
    if (!reducer)
        return;
    g_hash_table_unref(reducer->ranges);
    g_hash_table_unref(reducer->remainders);
    g_hash_table_unref(reducer->resolved);
    g_free(reducer);
}

GHashTable *reducer_ranges(const Reducer *reducer) {
    return reducer->ranges;
}

static Univariate vanishing_polynomial(const Range *range) {
    Univariate product = univariate_constant(&SCALAR(1));
    for (guint i = 0; i < range->len; i++) {
        g_auto(Univariate) factor = univariate_with_root(scalar_at(range, i));
        univariate_mul(&product, &product, &factor);
    }
    return product;
}

static Poly in_atom(const Univariate *u, const Atom *atom) {
    Poly p = POLY_ZERO;
    for (int k = 0; k < u->length; k++)
        poly_push(&p, monomial_power(atom, k), &u->coefficients[k]);
    poly_settle(&p);
    return p;
}

static bool is_too_high(const Reducer *reducer, const Power *power) {
    const Range *range = g_hash_table_lookup(reducer->ranges, power->atom);
    return range && power->exponent >= (int)range->len;
}

static Poly remainder_of(Reducer *reducer, const Power *power) {
    const Range *range = g_hash_table_lookup(reducer->ranges, power->atom);
    int size = (int)range->len;
    GArray *known = g_hash_table_lookup(reducer->remainders, power->atom);
    if (!known) {
        known = univariate_array_new(1);
        g_auto(Univariate) vanishing = vanishing_polynomial(range);
        univariate_set_coefficient(&vanishing, size, &SCALAR(0));
        univariate_scale(univariate_at(known, 0), &vanishing, &SCALAR(-1));
        g_hash_table_insert(reducer->remainders, (void *)power->atom, known);
    }
    while (size + (int)known->len <= power->exponent) {
        const Univariate *last = univariate_at(known, known->len - 1);
        Univariate next = UNIVARIATE_ZERO;
        for (int k = size - 1; k > 0; k--)
            univariate_set_coefficient(&next, k, univariate_coefficient(last, k - 1));
        univariate_addmul(&next, univariate_at(known, 0), univariate_coefficient(last, size - 1));
        g_array_append_val(known, next);
    }
    return in_atom(univariate_at(known, power->exponent - size), power->atom);
}

static const Power *find_too_high(const Reducer *reducer, const Monomial *m) {
    FOR_POWERS (power, m)
        if (is_too_high(reducer, power))
            return power;
    return NULL;
}

/* One variable of each term at a time, so that like terms merge before they multiply. */
static void reduce_powers(Poly *p, Reducer *reducer) {
    while (g_hash_table_size(reducer->ranges)) {
        bool changes = false;
        FOR_TERMS (term, p)
            changes = changes || find_too_high(reducer, term->monomial);
        if (!changes)
            return;
        Poly sum = POLY_ZERO;
        FOR_TERMS (term, p) {
            const Power *power = find_too_high(reducer, term->monomial);
            g_auto(Poly) lower = power ? remainder_of(reducer, power) : POLY_ZERO;
            if (power)
                poly_push_multiple(&sum, &lower, monomial_without(term->monomial, power->atom),
                                   &term->coefficient);
            else
                poly_push(&sum, term->monomial, &term->coefficient);
        }
        poly_settle(&sum);
        poly_replace(p, sum);
    }
}

/* Lagrange's interpolation in one variable of the function. */
static bool interpolate(Poly *r, const Atom *function, const Atom *variable, Reducer *reducer,
                        const BackwardPass *pass) {
    const Range *range = g_hash_table_lookup(reducer->ranges, variable);
    g_auto(Univariate) vanishing = vanishing_polynomial(range), basis = UNIVARIATE_ZERO;
    g_auto(Scalar) height = SCALAR(0);
    for (guint i = 0; i < range->len; i++) {
        g_auto(Poly) point = poly_constant(scalar_at(range, i)), value = poly_atom(function);
        poly_substitute(&value, &value, variable, &point);
        if (!reduce(&value, reducer, pass))
            return false;
        if (!value.length)
            continue;
        g_auto(Univariate) root = univariate_with_root(scalar_at(range, i));
        univariate_divide(&basis, NULL, &vanishing, &root);
        univariate_evaluate(&height, &basis, scalar_at(range, i));
        scalar_div(&height, &SCALAR(1), &height);
        univariate_scale(&basis, &basis, &height);
        g_auto(Poly) selector = in_atom(&basis, variable);
        poly_add_product(r, &selector, &value);
    }
    return true;
}

/* A polynomial in the size has one sign at all but the first sizes, which become exceptions. */
static Signs eventual_signs(const Scalar *value, const BackwardPass *pass) {
    Signs signs = pass_signs(pass, value);
    if (!pass->program->names_size || !scalar_is_polynomial(value) || signs == SIGN_POSITIVE ||
        !(signs & SIGN_POSITIVE))
        return signs;
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    scalar_collect(&polynomial, value, field_constant(ring_field(pass->program->ring), "n"));
    if (!univariate_all(&polynomial, scalar_is_rational))
        return signs;
    Signs last = scalar_numeric_signs(&polynomial.coefficients[polynomial.length - 1]);
    return pass_require(pass, value, last) ? last : signs;
}

static bool decide_constant(Poly *r, const Atom *indicator, const BackwardPass *pass) {
    Signs signs = eventual_signs(poly_constant_term(&indicator->argument), pass);
    if (signs != SIGN_POSITIVE && signs & SIGN_POSITIVE) {
        fail(pass->error, NO_SPAN, "the outcome of a comparison depends on the constants");
        return error_hint(pass->error,
                          "give them values with 'with' or 'set', or bound them with 'assume'");
    }
    poly_replace(r, poly_constant(&SCALAR(signs == SIGN_POSITIVE)));
    return true;
}

/* Ranges may hold values that no run has, so an undefined value here is no proof of a fault. */
static bool resolve_constant(Poly *r, const Atom *function, const BackwardPass *pass) {
    if (function->kind == ATOM_POSITIVE)
        return decide_constant(r, function, pass);
    const Scalar *x = poly_constant_term(&function->argument);
    bool is_root = function->kind == ATOM_SQRT;
    g_auto(Scalar) value = SCALAR(0);
    if (function->kind == ATOM_RECIPROCAL ||
        !pass_require(pass, x, is_root ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE) ||
        !checked_function(&value, ring_field(function->ring), is_root ? "sqrt" : "log", x, NULL))
        return fail(pass->error, NO_SPAN, "%s",
                    function->kind == ATOM_RECIPROCAL ? "a divisor may be zero"

                                                      : "a root or a logarithm may be undefined");
    poly_replace(r, poly_constant(&value));
    return true;
}

static bool resolve_power(Poly *r, const Atom *power, const BackwardPass *pass) {
    g_auto(Poly) base = POLY_ZERO, exponent = POLY_ZERO;
    g_auto(Scalar) value = SCALAR(0);
    power_operands(&base, &exponent, &power->argument);
    if (!poly_is_constant(&base) || !poly_is_constant(&exponent) ||
        !checked_power(&value, ring_field(power->ring), poly_constant_term(&base),
                       poly_constant_term(&exponent), NULL))
        return fail(pass->error, NO_SPAN, "a power may be undefined");
    poly_replace(r, poly_constant(&value));
    return true;
}

static bool resolve_anew(Poly *r, const Atom *function, Reducer *reducer,
                         const BackwardPass *pass) {
    if (poly_is_constant(&function->argument) && function->kind < ATOM_POWER)
        return resolve_constant(r, function, pass);
    g_autoptr(GPtrArray) atoms = g_ptr_array_new();
    poly_collect(&function->argument, ATOM_VARIABLE, atoms);
    poly_collect(&function->argument, ATOM_DRAW, atoms);
    const Atom *finite = NULL;
    double cases = 1;
    FOR_EACH (const Atom, atom, atoms) {
        const Range *range = g_hash_table_lookup(reducer->ranges, atom);
        finite = range ? atom : finite;
        cases *= range ? range->len : 1;
    }
    if (cases > LIMIT_CASES)
        return fail(
            pass->error, NO_SPAN,
            "the variables of one comparison or function exceed the limit of %d joint values",
            LIMIT_CASES);
    if (!atoms->len && function->kind == ATOM_POWER)
        return resolve_power(r, function, pass);
    if (finite)
        return interpolate(r, function, finite, reducer, pass);
    /* A comparison of constants may lie further in. */
    g_auto(Poly) argument = poly_copy(&function->argument);
    if (!reduce(&argument, reducer, pass))
        return false;
    if (poly_equal(&argument, &function->argument)) {
        poly_replace(r, poly_atom(function));
        return true;
    }
    poly_function(r, function->ring, function->kind, &argument);
    return reduce(r, reducer, pass);
}

static const Poly *resolve(const Atom *function, Reducer *reducer, const BackwardPass *pass) {
    GArray *known = g_hash_table_lookup(reducer->resolved, function);
    if (!known) {
        g_autoptr(GArray) found = poly_array_new(1);
        if (!resolve_anew(poly_at(found, 0), function, reducer, pass))
            return NULL;
        known = g_steal_pointer(&found);
        g_hash_table_insert(reducer->resolved, (void *)function, known);
    }
    return poly_at(known, 0);
}

static bool is_function(const Atom *atom, G_GNUC_UNUSED const void *unused) {
    return atom_is_function(atom);
}

static bool resolve_functions(Poly *p, Reducer *reducer, const BackwardPass *pass) {
    g_auto(Poly) sum = POLY_ZERO;
    FOR_TERMS (term, p) {
        const Monomial *rest, *functions = monomial_split(&rest, term->monomial, is_function, NULL);
        g_auto(Poly) product = poly_monomial(NULL);
        FOR_POWERS (power, functions) {
            const Poly *value = resolve(power->atom, reducer, pass);
            if (!value)
                return false;
            for (int k = 0; k < power->exponent; k++) {
                poly_mul(&product, &product, value);
                poly_linearise(&product);
                reduce_powers(&product, reducer);
            }
        }
        poly_push_multiple(&sum, &product, rest, &term->coefficient);
    }
    poly_settle(&sum);
    poly_replace(p, poly_take(&sum));
    return true;
}

bool reduce(Poly *p, Reducer *reducer, const BackwardPass *pass) {
    if (pass->rewrite && poly_has_function(p))
        pass->rewrite(p);
    if (poly_has_function(p) && !resolve_functions(p, reducer, pass))
        return false;
    reduce_powers(p, reducer);
    return true;
}
