#include "algebra/univariate.h"

#include "algebra/field.h"

/* From this length on, FLINT's rational polynomials repay the conversion. */
enum { FLINT_LENGTH = 5 };

static const Scalar ZERO = {{0, 1}, NULL};

void univariate_clear(Univariate *u) {
    for (int k = 0; k < u->length; k++)
        scalar_clear(&u->coefficients[k]);
    g_free(u->coefficients);
    *u = UNIVARIATE_ZERO;
}

static void extend(Univariate *u, int length) {
    if (length > u->length)
        u->coefficients = g_renew(Scalar, u->coefficients, length);
    while (u->length < length)
        u->coefficients[u->length++] = SCALAR(0);
}

static void trim(Univariate *u) {
    while (u->length && scalar_is_zero(&u->coefficients[u->length - 1]))
        scalar_clear(&u->coefficients[--u->length]);
}

Univariate univariate_copy(const Univariate *u) {
    Univariate copy = UNIVARIATE_ZERO;
    extend(&copy, u->length);
    for (int k = 0; k < u->length; k++)
        scalar_set(&copy.coefficients[k], &u->coefficients[k]);
    return copy;
}

void univariate_move(Univariate *r, Univariate *from) {
    univariate_clear(r);
    *r = *from;
    *from = UNIVARIATE_ZERO;
}

Univariate univariate_constant(const Scalar *value) {
    Univariate u = UNIVARIATE_ZERO;
    univariate_set_coefficient(&u, 0, value);
    return u;
}

Univariate univariate_with_root(const Scalar *root) {
    Univariate u = UNIVARIATE_ZERO;
    univariate_set_coefficient(&u, 1, &SCALAR(1));
    scalar_neg(&u.coefficients[0], root);
    return u;
}

const Scalar *univariate_coefficient(const Univariate *u, int k) {
    return k >= 0 && k < u->length ? &u->coefficients[k] : &ZERO;
}

void univariate_set_coefficient(Univariate *u, int k, const Scalar *value) {
    g_auto(Scalar) held = scalar_copy(value);
    extend(u, k + 1);
    scalar_swap(&u->coefficients[k], &held);
    trim(u);
}

bool univariate_equal(const Univariate *a, const Univariate *b) {
    if (a->length != b->length)
        return false;
    for (int k = 0; k < a->length; k++)
        if (!scalar_equal(&a->coefficients[k], &b->coefficients[k]))
            return false;
    return true;
}

bool univariate_all(const Univariate *u, bool (*test)(const Scalar *)) {
    for (int k = 0; k < u->length; k++)
        if (!test(&u->coefficients[k]))
            return false;
    return true;
}

Field *univariate_field(const Univariate *u) {
    for (int k = 0; k < u->length; k++)
        if (!scalar_is_rational(&u->coefficients[k]))
            return scalar_field(&u->coefficients[k]);
    return NULL;
}

void univariate_get_fmpq_poly(fmpq_poly_t r, const Univariate *u) {
    fmpq_poly_zero(r);
    fmpq_poly_fit_length(r, u->length);
    for (int k = 0; k < u->length; k++)
        fmpz_lcm(r->den, r->den, fmpq_denref(&u->coefficients[k].rational));
    for (int k = 0; k < u->length; k++) {
        fmpz_divexact(r->coeffs + k, r->den, fmpq_denref(&u->coefficients[k].rational));
        fmpz_mul(r->coeffs + k, r->coeffs + k, fmpq_numref(&u->coefficients[k].rational));
    }
    _fmpq_poly_set_length(r, u->length);
}

void univariate_set_fmpq_poly(Univariate *r, const fmpq_poly_t polynomial) {
    univariate_clear(r);
    extend(r, (int)fmpq_poly_length(polynomial));
    for (int k = 0; k < r->length; k++)
        fmpq_poly_get_coeff_fmpq(&r->coefficients[k].rational, polynomial, k);
}

typedef fmpq_poly_struct RationalPolynomial;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RationalPolynomial, fmpq_poly_clear)

static RationalPolynomial to_flint(const Univariate *u) {
    RationalPolynomial polynomial;
    fmpq_poly_init(&polynomial);
    univariate_get_fmpq_poly(&polynomial, u);
    return polynomial;
}

static bool suits_flint(const Univariate *a, const Univariate *b) {
    return MIN(a->length, b->length) >= FLINT_LENGTH && !univariate_field(a) &&
           !univariate_field(b);
}

void univariate_addmul(Univariate *r, const Univariate *u, const Scalar *factor) {
    extend(r, u->length);
    for (int k = 0; k < u->length; k++)
        scalar_addmul(&r->coefficients[k], &u->coefficients[k], factor);
    trim(r);
}

void univariate_scale(Univariate *r, const Univariate *u, const Scalar *factor) {
    Univariate scaled = UNIVARIATE_ZERO;
    univariate_addmul(&scaled, u, factor);
    univariate_move(r, &scaled);
}

void univariate_mul(Univariate *r, const Univariate *a, const Univariate *b) {
    if (suits_flint(a, b)) {
        g_auto(RationalPolynomial) x = to_flint(a), y = to_flint(b);
        fmpq_poly_mul(&x, &x, &y);
        univariate_set_fmpq_poly(r, &x);
        return;
    }
    Univariate product = UNIVARIATE_ZERO;
    extend(&product, a->length + b->length - 1);
    for (int i = 0; i < a->length; i++)
        for (int j = 0; j < b->length; j++)
            scalar_addmul(&product.coefficients[i + j], &a->coefficients[i], &b->coefficients[j]);
    trim(&product);
    univariate_move(r, &product);
}

void univariate_pow(Univariate *r, const Univariate *u, int exponent) {
    Univariate power = univariate_constant(&SCALAR(1));
    for (int bit = (int)FLINT_BIT_COUNT((ulong)exponent) - 1; bit >= 0; bit--) {
        univariate_mul(&power, &power, &power);
        if (exponent >> bit & 1)
            univariate_mul(&power, &power, u);
    }
    univariate_move(r, &power);
}

void univariate_derivative(Univariate *r, const Univariate *u) {
    Univariate slope = UNIVARIATE_ZERO;
    extend(&slope, u->length - 1);
    for (int k = 1; k < u->length; k++)
        scalar_scale(&slope.coefficients[k - 1], &u->coefficients[k], k, 1);
    univariate_move(r, &slope);
}

void univariate_evaluate(Scalar *r, const Univariate *u, const Scalar *point) {
    g_auto(Scalar) value = SCALAR(0);
    for (int k = u->length - 1; k >= 0; k--) {
        scalar_mul(&value, &value, point);
        scalar_add(&value, &value, &u->coefficients[k]);
    }
    scalar_swap(r, &value);
}

void univariate_shift(Univariate *r, const Univariate *u, const Scalar *offset) {
    Univariate shifted = univariate_copy(u);
    for (int i = 0; i < shifted.length; i++)
        for (int k = shifted.length - 2; k >= i; k--)
            scalar_addmul(&shifted.coefficients[k], &shifted.coefficients[k + 1], offset);
    univariate_move(r, &shifted);
}

void univariate_make_monic(Univariate *u) {
    if (!u->length)
        return;
    g_auto(Scalar) inverse = SCALAR(0);
    scalar_div(&inverse, &SCALAR(1), &u->coefficients[u->length - 1]);
    univariate_scale(u, u, &inverse);
}

static void long_division(Univariate *quotient, Univariate *remainder, const Univariate *b) {
    int degree = b->length - 1;
    extend(quotient, remainder->length - degree);
    for (int k = quotient->length - 1; k >= 0; k--) {
        Scalar *digit = &quotient->coefficients[k];
        scalar_div(digit, &remainder->coefficients[k + degree], &b->coefficients[degree]);
        scalar_clear(&remainder->coefficients[k + degree]);
        for (int j = 0; j < degree; j++)
            scalar_submul(&remainder->coefficients[k + j], &b->coefficients[j], digit);
    }
    trim(remainder);
}

void univariate_divide(Univariate *quotient, Univariate *remainder, const Univariate *a,
                       const Univariate *b) {
    g_auto(Univariate) whole = UNIVARIATE_ZERO, left = univariate_copy(a);
    if (a->length >= b->length + FLINT_LENGTH && suits_flint(a, b)) {
        g_auto(RationalPolynomial) x = to_flint(a), y = to_flint(b), q = to_flint(&whole),
                                   rest = to_flint(&whole);
        fmpq_poly_divrem(&q, &rest, &x, &y);
        univariate_set_fmpq_poly(&whole, &q);
        univariate_set_fmpq_poly(&left, &rest);
    } else {
        long_division(&whole, &left, b);
    }
    if (quotient)
        univariate_move(quotient, &whole);
    if (remainder)
        univariate_move(remainder, &left);
}

void univariate_gcd(Univariate *r, const Univariate *a, const Univariate *b) {
    if (suits_flint(a, b)) {
        g_auto(RationalPolynomial) x = to_flint(a), y = to_flint(b);
        fmpq_poly_gcd(&x, &x, &y);
        univariate_set_fmpq_poly(r, &x);
        return;
    }
    g_auto(Univariate) x = univariate_copy(a), y = univariate_copy(b), rest = UNIVARIATE_ZERO;
    while (y.length) {
        univariate_make_monic(&y);
        univariate_divide(NULL, &rest, &x, &y);
        univariate_move(&x, &y);
        univariate_move(&y, &rest);
    }
    univariate_make_monic(&x);
    univariate_move(r, &x);
}

void univariate_mulmod(Univariate *r, const Univariate *a, const Univariate *b,
                       const Univariate *modulus) {
    univariate_mul(r, a, b);
    if (r->length >= modulus->length)
        univariate_divide(NULL, r, r, modulus);
}

static bool invmod_by_flint(Univariate *r, const Univariate *u, const Univariate *modulus) {
    g_auto(RationalPolynomial) x = to_flint(u), y = to_flint(modulus),
                               divisor = to_flint(&UNIVARIATE_ZERO),
                               inverse = to_flint(&UNIVARIATE_ZERO),
                               other = to_flint(&UNIVARIATE_ZERO);
    fmpq_poly_xgcd(&divisor, &inverse, &other, &x, &y);
    univariate_set_fmpq_poly(r, &inverse);
    return fmpq_poly_is_one(&divisor);
}

bool univariate_invmod(Univariate *r, const Univariate *u, const Univariate *modulus) {
    if (suits_flint(u, modulus))
        return invmod_by_flint(r, u, modulus);
    /* x = x_factor * u and y = y_factor * u, modulo the modulus. */
    g_auto(Univariate) x = univariate_copy(modulus), x_factor = UNIVARIATE_ZERO,
                       y = univariate_copy(u), y_factor = univariate_constant(&SCALAR(1));
    while (y.length > 1) {
        g_auto(Univariate) whole = UNIVARIATE_ZERO, rest = UNIVARIATE_ZERO, next = UNIVARIATE_ZERO;
        univariate_divide(&whole, &rest, &x, &y);
        univariate_mul(&whole, &whole, &y_factor);
        univariate_move(&next, &x_factor);
        univariate_addmul(&next, &whole, &SCALAR(-1));
        univariate_move(&x, &y);
        univariate_move(&y, &rest);
        univariate_move(&x_factor, &y_factor);
        univariate_move(&y_factor, &next);
    }
    if (y.length)
        univariate_divide(r, NULL, &y_factor, &y);
    return y.length;
}

GArray *univariate_array_new(guint length) {
    GArray *array = g_array_sized_new(false, true, sizeof(Univariate), length);
    g_array_set_clear_func(array, (GDestroyNotify)univariate_clear);
    return g_array_set_size(array, length);
}
