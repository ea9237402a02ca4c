/* A sequence whose roots lie in the field is a rational function of n and of g^n, for the prime
 * factors g of its roots. With a symbol for each of these, the field's own gcd does the work. */
#include "formula/cancel.h"

#include "base/each.h"

enum { LARGEST_BASE_BITS = 60, MOST_GENERATORS = 12 };

typedef struct {
    Field *field;
    GArray *generators; /* of Scalar; symbol 0 is n, and symbol i + 1 is generator i to the n */
} Code;

static const Symbol *code_symbol(const Code *code, guint index) {
    g_autofree char *name = g_strdup_printf("#%u", index);
    return field_bound(code->field, name);
}

static bool encode_generator(Scalar *r, Code *code, const Scalar *generator, slong exponent) {
    guint i = 0;
    while (i < code->generators->len && !scalar_equal(scalar_at(code->generators, i), generator))
        i++;
    if (i == MOST_GENERATORS)
        return false;
    if (i == code->generators->len)
        scalar_array_add(code->generators, generator);
    g_auto(Scalar) power = SCALAR(0);
    scalar_set_symbol(&power, code_symbol(code, i + 1));
    scalar_pow(&power, &power, exponent);
    scalar_mul(r, r, &power);
    return true;
}

static bool encode_integer(Scalar *r, Code *code, const fmpz *number, slong sign) {
    if (fmpz_bits(number) > LARGEST_BASE_BITS)
        return false;
    n_factor_t primes;
    n_factor_init(&primes);
    n_factor(&primes, (ulong)FLINT_ABS(fmpz_get_si(number)), true);
    for (int i = 0; i < primes.num; i++)
        if (!encode_generator(r, code, &SCALAR((slong)primes.p[i]), sign * primes.exp[i]))
            return false;
    return fmpz_sgn(number) > 0 || encode_generator(r, code, &SCALAR(-1), 1);
}

/* Multiplies by base^n. */
static bool encode_base(Scalar *r, Code *code, const Scalar *base) {
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_factors(&content, base);
    for (guint i = 0; i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        if (!encode_generator(r, code, &factor->base, factor->exponent))
            return false;
    }
    return encode_integer(r, code, fmpq_numref(&content), 1) &&
           encode_integer(r, code, fmpq_denref(&content), -1);
}

static bool encode(Scalar *r, Code *code, const Sequence *s) {
    g_auto(Scalar) base = SCALAR(0), term = SCALAR(0);
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    for (guint i = 0; i < s->components->len; i++) {
        if (component_at(s, i)->factor.length != 2)
            return false;
        component_get_term(&polynomial, &base, component_at(s, i));
        scalar_set_symbol(&term, code_symbol(code, 0));
        univariate_evaluate(&term, &polynomial, &term);
        if (!encode_base(&term, code, &base))
            return false;
        scalar_add(r, r, &term);
    }
    return true;
}

/* Adds polynomial * base^n, where the polynomial still holds the symbols up to `index`. */
static void decode_into(Sequence *r, const Code *code, const Scalar *polynomial, guint index,
                        const Scalar *base) {
    g_auto(Univariate) collected = UNIVARIATE_ZERO;
    scalar_collect(&collected, polynomial, code_symbol(code, index));
    if (!index) {
        g_autoptr(Sequence) term = sequence_term(&collected, base);
        sequence_addmul(r, term, &SCALAR(1));
        return;
    }
    g_auto(Scalar) power = scalar_copy(base);
    for (int k = 0; k < collected.length; k++) {
        if (!scalar_is_zero(&collected.coefficients[k]))
            decode_into(r, code, &collected.coefficients[k], index - 1, &power);
        scalar_mul(&power, &power, scalar_at(code->generators, index - 1));
    }
}

static Sequence *decode(const Code *code, const Scalar *polynomial) {
    Sequence *s = sequence_zero();
    decode_into(s, code, polynomial, code->generators->len, &SCALAR(1));
    return s;
}

Ratio ratio_cancel(const Ratio *r, Field *field) {
    g_autoptr(GArray) generators = scalar_array_new(0);
    Code code = {field, generators};
    g_auto(Scalar) top = SCALAR(0), bottom = SCALAR(0);
    if (r->bottom && encode(&top, &code, r->top) && encode(&bottom, &code, r->bottom) &&
        !scalar_is_zero(&bottom)) {
        scalar_div(&top, &top, &bottom);
        scalar_denominator(&bottom, &top);
        scalar_numerator(&top, &top);
        g_auto(Ratio) above = {decode(&code, &top), NULL}, below = {decode(&code, &bottom), NULL};
        Ratio cancelled = {0};
        /* Clearing a root out of the divisor can multiply both sides by zero. */
        if (ratio_div(&cancelled, &above, &below, NULL))
            return cancelled;
    }
    return (Ratio){sequence_formula(r->top), r->bottom ? sequence_formula(r->bottom) : NULL};
}
