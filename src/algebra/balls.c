/* Balls around scalars and around the roots of polynomials. */
#include "algebra/functions.h"
#include "algebra/numeric.h"
#include "algebra/structure.h"

static void enclose_largest_root(acb_t r, const Symbol *symbol, slong precision) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    scalar_collect(&polynomial, &symbol->argument, field_bound(symbol->field, "z"));
    slong degree = polynomial.length - 1;
    acb_ptr roots = _acb_vec_init(degree);
    univariate_enclose_roots(roots, &polynomial, precision);
    /* Arb lists the real roots first, in ascending order. */
    acb_indeterminate(r);
    for (slong i = 0; i < degree && acb_is_real(roots + i); i++)
        acb_set(r, roots + i);
    _acb_vec_clear(roots, degree);
}

/* Arb starts near the unit circle, so the unknown is scaled to put the roots' mean modulus there.
 */
static bool isolate_roots(acb_ptr roots, acb_ptr coefficients, slong length, slong precision) {
    slong degree = length - 1, low = 0;
    while (low < degree && acb_contains_zero(coefficients + low))
        low++;
    mag_t first, last;
    mag_init(first);
    mag_init(last);
    acb_get_mag(first, coefficients + low);
    acb_get_mag(last, coefficients + degree);
    g_auto(Integer) scale = 0, shift = 0;
    if (low < degree && mag_is_finite(first) && mag_is_finite(last)) {
        fmpz_sub(&scale, MAG_EXPREF(first), MAG_EXPREF(last));
        fmpz_tdiv_q_si(&scale, &scale, degree - low);
    }
    mag_clear(first);
    mag_clear(last);
    for (slong k = 1; k < length; k++) {
        fmpz_mul_si(&shift, &scale, k);
        acb_mul_2exp_fmpz(coefficients + k, coefficients + k, &shift);
    }
    /* Roots of very different sizes separate by about a bit in each iteration. */
    slong found =
        _acb_poly_find_roots(roots, coefficients, NULL, length, precision + 4 * degree, precision);
    for (slong i = 0; i < degree; i++)
        acb_mul_2exp_fmpz(roots + i, roots + i, &scale);
    return found == degree;
}

/* The real part, which is all there is at an integer. */
static void enclose_root_sum(acb_t r, const Symbol *symbol, GHashTable *point, slong precision) {
    g_auto(Univariate) q = UNIVARIATE_ZERO;
    g_auto(Ball) k = ball_zero();
    scalar_collect(&q, &symbol->argument, field_bound(symbol->field, "z"));
    scalar_enclose_at(&k, &symbol->second, point, precision);
    acb_ptr coefficients = _acb_vec_init(q.length), roots = _acb_vec_init(q.length);
    for (int i = 0; i < q.length; i++)
        scalar_enclose_at(coefficients + i, &q.coefficients[i], point, precision);
    acb_zero(r);
    if (!univariate_field(&q))
        univariate_enclose_roots(roots, &q, precision);
    else if (!isolate_roots(roots, coefficients, q.length, precision))
        acb_indeterminate(r);
    for (int i = 0; i + 1 < q.length; i++) {
        acb_pow(roots + i, roots + i, &k, precision);
        arb_add(acb_realref(r), acb_realref(r), acb_realref(roots + i), precision);
    }
    _acb_vec_clear(coefficients, q.length);
    _acb_vec_clear(roots, q.length);
}

static void enclose_symbol(acb_t r, const Symbol *symbol, GHashTable *point, slong precision) {
    const Scalar *value = point ? g_hash_table_lookup(point, symbol) : NULL;
    if (value) {
        scalar_enclose(r, value, precision);
    } else if (symbol->name) {
        acb_set_si(r, 101);
        acb_div_si(r, r, 353 + 38 * (slong)symbol->index, precision);
    } else if (symbol->kind == SYMBOL_OPAQUE) {
        symbol->opaque.enclose(r, symbol->opaque.data, precision);
    } else if (symbol->kind == SYMBOL_ROOT_SUM) {
        enclose_root_sum(r, symbol, point, precision);
    } else if (symbol->kind == SYMBOL_ROOT) {
        enclose_largest_root(r, symbol, precision);
    } else {
        g_auto(Ball) x = ball_zero(), y = ball_zero();
        scalar_enclose_at(&x, &symbol->argument, point, precision);
        scalar_enclose_at(&y, &symbol->second, point, precision);
        function_enclose(r, function_of_kind(symbol->kind), &x, &y, precision);
    }
}

static void enclose_polynomial(acb_t r, const Scalar *polynomial, GHashTable *point,
                               slong precision) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(polynomial);
    acb_ptr values = _acb_vec_init(symbols->len + 1);
    for (guint i = 0; i < symbols->len; i++)
        enclose_symbol(values + i, symbols->pdata[i], point, precision);
    g_autoptr(GArray) powers = g_array_new(false, false, sizeof(SymbolPower));
    g_auto(Integer) coefficient = 0;
    g_auto(Ball) term = ball_zero(), factor = ball_zero();
    acb_zero(r);
    for (slong t = 0; t < scalar_term_count(polynomial); t++) {
        scalar_term(&coefficient, powers, polynomial, t);
        acb_set_round_fmpz(&term, &coefficient, precision);
        for (guint j = 0, i = 0; j < powers->len; j++) {
            const SymbolPower *power = &g_array_index(powers, SymbolPower, j);
            g_ptr_array_find(symbols, power->symbol, &i);
            acb_pow_si(&factor, values + i, power->exponent, precision);
            acb_mul(&term, &term, &factor, precision);
        }
        acb_add(r, r, &term, precision);
    }
    _acb_vec_clear(values, symbols->len + 1);
}

void scalar_enclose(acb_t r, const Scalar *s, slong precision) {
    scalar_enclose_at(r, s, NULL, precision);
}

void scalar_enclose_at(acb_t r, const Scalar *s, GHashTable *point, slong precision) {
    if (scalar_is_rational(s)) {
        acb_set_fmpq(r, &s->rational, precision);
        return;
    }
    g_auto(Scalar) part = SCALAR(0);
    g_auto(Ball) divisor = ball_zero();
    scalar_numerator(&part, s);
    enclose_polynomial(r, &part, point, precision);
    scalar_denominator(&part, s);
    enclose_polynomial(&divisor, &part, point, precision);
    acb_div(r, r, &divisor, precision);
}

static void enclose_rational_roots(acb_ptr roots, const Univariate *u, slong precision) {
    fmpq_poly_t rational;
    fmpz_poly_t integer;
    fmpq_poly_init(rational);
    fmpz_poly_init(integer);
    univariate_get_fmpq_poly(rational, u);
    fmpq_poly_get_numerator(integer, rational);
    arb_fmpz_poly_complex_roots(roots, integer, 0, precision);
    fmpz_poly_clear(integer);
    fmpq_poly_clear(rational);
}

void univariate_enclose_roots(acb_ptr roots, const Univariate *u, slong precision) {
    if (u->length > 2 && !univariate_field(u)) {
        enclose_rational_roots(roots, u, precision);
        return;
    }
    acb_ptr balls = _acb_vec_init(u->length);
    for (int k = 0; k < u->length; k++)
        scalar_enclose(balls + k, &u->coefficients[k], precision);
    if (u->length == 2) {
        acb_div(roots, balls, balls + 1, precision);
        acb_neg(roots, roots);
    } else if (!isolate_roots(roots, balls, u->length, precision)) {
        _acb_vec_indeterminate(roots, u->length - 1);
    }
    _acb_vec_clear(balls, u->length);
}

void univariate_enclose(acb_t r, const Univariate *u, const acb_t point, slong precision) {
    g_auto(Ball) coefficient = ball_zero();
    acb_zero(r);
    for (int k = u->length - 1; k >= 0; k--) {
        scalar_enclose(&coefficient, &u->coefficients[k], precision);
        acb_mul(r, r, point, precision);
        acb_add(r, r, &coefficient, precision);
    }
}
