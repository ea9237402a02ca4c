#include "algebra/quotient.h"
#include "base/limits.h"

Quotient *quotient_new(const FlintContext *context) {
    Quotient *quotient = g_new(Quotient, 1);
    quotient->references = 1;
    quotient->context = context;
    fmpz_mpoly_q_init(quotient->value, context->flint);
    return quotient;
}

static void quotient_unref(Quotient *quotient) {
    if (quotient && --quotient->references == 0) {
        fmpz_mpoly_q_clear(quotient->value, quotient->context->flint);
        g_free(quotient);
    }
}

/* New variables come last in the lexicographic order, so the terms stay sorted. */
static void widen_polynomial(fmpz_mpoly_t polynomial, const FlintContext *from,
                             const FlintContext *to) {
    g_autofree ulong *exponents = g_new0(ulong, to->width);
    fmpz_mpoly_t wide;
    fmpz_mpoly_init(wide, to->flint);
    for (slong i = 0; i < polynomial->length; i++) {
        fmpz_mpoly_get_term_exp_ui(exponents, polynomial, i, from->flint);
        fmpz_mpoly_push_term_fmpz_ui(wide, polynomial->coeffs + i, exponents, to->flint);
    }
    fmpz_mpoly_clear(polynomial, from->flint);
    *polynomial = *wide;
}

/* In place, although the quotient is shared: its value stays, and it is widened only once. */
const FlintContext *quotient_common_context(Quotient *a, Quotient *b) {
    if (a->context->width > b->context->width)
        return quotient_common_context(b, a);
    if (a->context != b->context) {
        widen_polynomial(fmpz_mpoly_q_numref(a->value), a->context, b->context);
        widen_polynomial(fmpz_mpoly_q_denref(a->value), a->context, b->context);
        a->context = b->context;
    }
    return a->context;
}

static void drop_quotient(Scalar *s) {
    quotient_unref(s->quotient);
    s->quotient = NULL;
}

void scalar_set_quotient(Scalar *r, Quotient *quotient) {
    const fmpz_mpoly_ctx_struct *flint = quotient->context->flint;
    drop_quotient(r);
    if (!fmpz_mpoly_q_is_fmpq(quotient->value, flint)) {
        fmpq_zero(&r->rational);
        r->quotient = quotient;
        return;
    }
    fmpz_mpoly_get_fmpz(fmpq_numref(&r->rational), fmpz_mpoly_q_numref(quotient->value), flint);
    fmpz_mpoly_get_fmpz(fmpq_denref(&r->rational), fmpz_mpoly_q_denref(quotient->value), flint);
    quotient_unref(quotient);
}

void scalar_set_polynomial(Scalar *r, const fmpz_mpoly_t polynomial, const FlintContext *context) {
    Quotient *quotient = quotient_new(context);
    fmpz_mpoly_set(fmpz_mpoly_q_numref(quotient->value), polynomial, context->flint);
    scalar_set_quotient(r, quotient);
}

static void set_result(Scalar *r, Quotient *quotient) {
    scalar_set_quotient(r, quotient);
    scalar_apply_rules(r);
}

void scalar_clear(Scalar *s) {
    fmpq_clear(&s->rational);
    quotient_unref(s->quotient);
    *s = SCALAR(0);
}

Scalar scalar_copy(const Scalar *s) {
    Scalar copy = SCALAR(0);
    scalar_set(&copy, s);
    return copy;
}

void scalar_set(Scalar *r, const Scalar *s) {
    Quotient *shared = s->quotient;
    if (shared)
        shared->references++;
    fmpq_set(&r->rational, &s->rational);
    quotient_unref(r->quotient);
    r->quotient = shared;
}

void scalar_set_si(Scalar *r, slong numerator, ulong denominator) {
    drop_quotient(r);
    fmpq_set_si(&r->rational, numerator, denominator);
}

void scalar_set_integer(Scalar *r, const fmpz *value) {
    fmpz_set(fmpq_numref(&r->rational), value);
    fmpz_one(fmpq_denref(&r->rational));
    drop_quotient(r);
}

void scalar_set_rational(Scalar *r, const fmpq *value) {
    fmpq_set(&r->rational, value);
    drop_quotient(r);
}

void scalar_set_symbol(Scalar *r, const Symbol *symbol) {
    Quotient *quotient = quotient_new(field_context(symbol->field, symbol->index));
    fmpz_mpoly_q_gen(quotient->value, symbol->index, quotient->context->flint);
    set_result(r, quotient);
}

void scalar_swap(Scalar *a, Scalar *b) {
    Scalar held = *a;
    *a = *b;
    *b = held;
}

bool scalar_is_integer(const Scalar *s) {
    return !s->quotient && fmpz_is_one(fmpq_denref(&s->rational));
}

bool scalar_get_si(slong *value, const Scalar *s, slong low, slong high) {
    const fmpz *integer = fmpq_numref(&s->rational);
    if (!scalar_is_integer(s) || fmpz_cmp_si(integer, low) < 0 || fmpz_cmp_si(integer, high) > 0)
        return false;
    *value = fmpz_get_si(integer);
    return true;
}

bool scalar_equal(const Scalar *a, const Scalar *b) {
    if (!a->quotient || !b->quotient)
        return a->quotient == b->quotient && fmpq_equal(&a->rational, &b->rational);
    const FlintContext *context = quotient_common_context(a->quotient, b->quotient);
    if (fmpz_mpoly_q_equal(a->quotient->value, b->quotient->value, context->flint))
        return true;
    if (!field_has_rules(context->field))
        return false;
    /* One of them may be older than a rule. */
    g_auto(Scalar) difference = SCALAR(0);
    scalar_sub(&difference, a, b);
    return scalar_is_zero(&difference);
}

void scalar_neg(Scalar *r, const Scalar *s) {
    scalar_mul(r, s, &SCALAR(-1));
}

typedef void (*Operation)(fmpz_mpoly_q_t, const fmpz_mpoly_q_t, const fmpz_mpoly_q_t,
                          const fmpz_mpoly_ctx_t);
typedef void (*MixedOperation)(fmpz_mpoly_q_t, const fmpz_mpoly_q_t, const fmpq_t,
                               const fmpz_mpoly_ctx_t);

/* For a commutative operation with at least one quotient. */
static void combine(Scalar *r, const Scalar *a, const Scalar *b, Operation both,
                    MixedOperation mixed) {
    if (!a->quotient) {
        combine(r, b, a, both, mixed);
        return;
    }
    Quotient *result = quotient_new(b->quotient ? quotient_common_context(a->quotient, b->quotient)
                                                : a->quotient->context);
    if (b->quotient)
        both(result->value, a->quotient->value, b->quotient->value, result->context->flint);
    else
        mixed(result->value, a->quotient->value, &b->rational, result->context->flint);
    set_result(r, result);
}

void scalar_add(Scalar *r, const Scalar *a, const Scalar *b) {
    if (!a->quotient && !b->quotient) {
        fmpq_add(&r->rational, &a->rational, &b->rational);
        drop_quotient(r);
    } else if (scalar_is_zero(a) || scalar_is_zero(b)) {
        scalar_set(r, a->quotient ? a : b);
    } else {
        combine(r, a, b, fmpz_mpoly_q_add, fmpz_mpoly_q_add_fmpq);
    }
}

void scalar_mul(Scalar *r, const Scalar *a, const Scalar *b) {
    if (scalar_is_one(a) || scalar_is_one(b)) {
        scalar_set(r, scalar_is_one(a) ? b : a);
    } else if (!a->quotient && !b->quotient) {
        fmpq_mul(&r->rational, &a->rational, &b->rational);
        drop_quotient(r);
    } else if (scalar_is_zero(a) || scalar_is_zero(b)) {
        scalar_clear(r);
    } else {
        combine(r, a, b, fmpz_mpoly_q_mul, fmpz_mpoly_q_mul_fmpq);
    }
}

void scalar_sub(Scalar *r, const Scalar *a, const Scalar *b) {
    g_auto(Scalar) negated = SCALAR(0);
    scalar_neg(&negated, b);
    scalar_add(r, a, &negated);
}

/* The k of a rational number whose denominator is 2^k, or -1. */
static slong binary_places(const Scalar *s) {
    const fmpz *denominator = fmpq_denref(&s->rational);
    slong places = (slong)fmpz_bits(denominator) - 1;
    return !s->quotient && (slong)fmpz_val2(denominator) == places ? places : -1;
}

/* Fair coins make long binary fractions, for which shifts do the work of gcds and divisions. */
static bool addmul_binary(Scalar *r, const Scalar *a, const Scalar *b) {
    slong own = binary_places(r), left = binary_places(a), right = binary_places(b);
    if (own < 0 || left < 0 || right < 0 || r == a || r == b)
        return false;
    slong places = MAX(own, left + right);
    fmpz *top = fmpq_numref(&r->rational);
    g_auto(Integer) factor = 0;
    fmpz_mul_2exp(&factor, fmpq_numref(&a->rational), (ulong)(places - left - right));
    fmpz_mul_2exp(top, top, (ulong)(places - own));
    fmpz_addmul(top, &factor, fmpq_numref(&b->rational));
    slong common = fmpz_is_zero(top) ? places : MIN(places, (slong)fmpz_val2(top));
    fmpz_tdiv_q_2exp(top, top, (ulong)common);
    fmpz_mul_2exp(fmpq_denref(&r->rational), &(fmpz){1}, (ulong)(places - common));
    return true;
}

void scalar_addmul(Scalar *r, const Scalar *a, const Scalar *b) {
    if (addmul_binary(r, a, b))
        return;
    if (scalar_is_zero(a) || scalar_is_zero(b))
        return;
    g_auto(Scalar) product = SCALAR(0);
    scalar_mul(&product, a, b);
    scalar_add(r, r, &product);
}

void scalar_submul(Scalar *r, const Scalar *a, const Scalar *b) {
    g_auto(Scalar) negated = SCALAR(0);
    scalar_neg(&negated, a);
    scalar_addmul(r, &negated, b);
}

void scalar_scale(Scalar *r, const Scalar *s, slong numerator, ulong denominator) {
    g_auto(Scalar) factor = SCALAR(0);
    scalar_set_si(&factor, numerator, denominator);
    scalar_mul(r, s, &factor);
}

void scalar_div(Scalar *r, const Scalar *a, const Scalar *b) {
    g_assert(!scalar_is_zero(b));
    g_auto(Scalar) inverse = SCALAR(0);
    if (b->quotient) {
        Quotient *quotient = quotient_new(b->quotient->context);
        fmpz_mpoly_q_inv(quotient->value, b->quotient->value, quotient->context->flint);
        set_result(&inverse, quotient);
    } else {
        fmpq_inv(&inverse.rational, &b->rational);
    }
    scalar_mul(r, a, &inverse);
}

void scalar_pow(Scalar *r, const Scalar *s, slong exponent) {
    g_auto(Scalar) base = scalar_copy(s);
    if (exponent < 0)
        scalar_div(&base, &SCALAR(1), &base);
    scalar_set_si(r, 1, 1);
    if (!base.quotient) {
        fmpq_pow_si(&r->rational, &base.rational, FLINT_ABS(exponent));
        return;
    }
    for (ulong left = FLINT_ABS(exponent); left; left /= 2) {
        if (left % 2)
            scalar_mul(r, r, &base);
        if (left > 1)
            scalar_mul(&base, &base, &base);
    }
}

/* A rough count of the bits in polynomial^k. */
static double power_bits(const fmpz_mpoly_t polynomial, const FlintContext *context, double k) {
    g_autofree slong *degrees = g_new(slong, context->width);
    fmpz_mpoly_degrees_si(degrees, polynomial, context->flint);
    double in_box = 1, by_choice = 1;
    for (int i = 0; i < context->width; i++) {
        if ((double)degrees[i] * k > LIMIT_NUMBER_BITS)
            return G_MAXDOUBLE;
        in_box *= (double)degrees[i] * k + 1;
    }
    for (slong i = 1; i < polynomial->length && by_choice < in_box; i++)
        by_choice *= (k + (double)i) / (double)i;
    slong bits = FLINT_ABS(fmpz_mpoly_max_bits(polynomial)) + FLINT_CLOG2(polynomial->length);
    return MIN(in_box, by_choice) * k * (double)bits;
}

bool scalar_pow_fits(const Scalar *s, const fmpz *exponent) {
    if (fmpz_bits(exponent) > 40)
        return false;
    double k = (double)FLINT_ABS(fmpz_get_si(exponent));
    if (!s->quotient)
        return k * (double)(fmpq_height_bits(&s->rational) - 1) <= LIMIT_NUMBER_BITS;
    const FlintContext *context = s->quotient->context;
    if (k <= 1)
        return fmpz_mpoly_total_degree_si(NUMERATOR(s), context->flint) <= LIMIT_NUMBER_BITS &&
               fmpz_mpoly_total_degree_si(DENOMINATOR(s), context->flint) <= LIMIT_NUMBER_BITS;
    return MAX(power_bits(NUMERATOR(s), context, k), power_bits(DENOMINATOR(s), context, k)) <=
           8.0 * LIMIT_NUMBER_BITS;
}

GArray *scalar_array_new(guint length) {
    GArray *array = g_array_sized_new(false, false, sizeof(Scalar), length);
    g_array_set_clear_func(array, (GDestroyNotify)scalar_clear);
    g_array_set_size(array, length);
    for (guint i = 0; i < length; i++)
        *scalar_at(array, i) = SCALAR(0);
    return array;
}

void scalar_array_add(GArray *array, const Scalar *s) {
    Scalar copy = scalar_copy(s);
    g_array_append_val(array, copy);
}
