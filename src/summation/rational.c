#include "summation/rational.h"

#include "base/each.h"

/* Offsets are clamped to this, which is far beyond every limit. */
enum { FARTHEST_OFFSET = 1 << 30 };
/* Offsets this close form a group. One that starts beyond NEAR takes a multiple of ROUND. */
enum { GROUP_GAP = 12, NEAR = 16, ROUND = 10, ROUND_UP = 3 };

const Symbol *counter_symbol(Field *field) {
    return field_bound(field, "n");
}

Scalar counter_plus(const Symbol *n, slong offset) {
    Scalar r = SCALAR(0);
    scalar_set_symbol(&r, n);
    scalar_add(&r, &r, &SCALAR(offset));
    return r;
}

bool is_rational_in(const Scalar *f, const Symbol *n) {
    g_autoptr(GPtrArray) symbols = scalar_symbols(f);
    FOR_EACH (const Symbol, symbol, symbols) {
        g_auto(Scalar) alone = SCALAR(0);
        scalar_set_symbol(&alone, symbol);
        if (symbol != n && scalar_mentions(&alone, n))
            return false;
    }
    return true;
}

void rational_shift(Scalar *r, const Scalar *f, const Symbol *n, slong offset) {
    if (!offset || !scalar_mentions(f, n)) {
        scalar_set(r, f);
        return;
    }
    g_auto(Scalar) moved = counter_plus(n, offset);
    scalar_substitute(r, f, n, &moved);
}

bool rational_at(Scalar *r, const Scalar *f, const Symbol *n, slong point) {
    if (!scalar_is_rational(f))
        return scalar_substitute(r, f, n, &SCALAR(point));
    scalar_set(r, f);
    return true;
}

void rational_split(Univariate *top, Univariate *bottom, const Scalar *f, const Symbol *n) {
    g_auto(Scalar) part = SCALAR(0);
    scalar_collect(top, f, n);
    scalar_denominator(&part, f);
    scalar_collect(bottom, &part, n);
    scalar_div(&part, &SCALAR(1), &bottom->coefficients[bottom->length - 1]);
    univariate_scale(top, top, &part);
    univariate_scale(bottom, bottom, &part);
}

void rational_of(Scalar *r, const Univariate *polynomial, const Symbol *n) {
    g_auto(Scalar) point = counter_plus(n, 0);
    univariate_evaluate(r, polynomial, &point);
}

int rational_degree(Scalar *lead, const Scalar *f, const Symbol *n) {
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
    rational_split(&top, &bottom, f, n);
    scalar_set(lead, univariate_coefficient(&top, MAX(0, top.length - 1)));
    return top.length - bottom.length;
}

/* Brings the mean of the roots into [-1, 0), or a symbolic one to a rational part in (-1, 0]. */
static slong offset_of(const Univariate *monic) {
    g_auto(Scalar) centre = SCALAR(0);
    g_auto(Rational) part = RATIONAL(0);
    g_auto(Integer) offset = 0;
    scalar_scale(&centre, &monic->coefficients[monic->length - 2], 1, (ulong)monic->length - 1);
    if (scalar_is_rational(&centre)) {
        fmpz_cdiv_q(&offset, fmpq_numref(&centre.rational), fmpq_denref(&centre.rational));
        fmpz_sub_ui(&offset, &offset, 1);
    } else {
        scalar_offset(&part, &centre);
        fmpz_fdiv_q(&offset, fmpq_numref(&part), fmpq_denref(&part));
    }
    return fmpz_bits(&offset) > 30 ? (slong)fmpz_sgn(&offset) * FARTHEST_OFFSET
                                   : fmpz_get_si(&offset);
}

static void shifted_clear(void *data) {
    scalar_clear(&((ShiftedFactor *)data)->base);
}

static slong group_origin(const GArray *factors, const ShiftedFactor *factor) {
    slong least = factor->offset;
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *other = shifted_at(factors, i);
        if (other->offset < least && least - other->offset <= GROUP_GAP &&
            scalar_equal(&other->base, &factor->base))
            return group_origin(factors, other);
    }
    return least > NEAR && least < FARTHEST_OFFSET ? (least + ROUND_UP) / ROUND * ROUND : 0;
}

static GArray *factors_of(Scalar *constant, const Scalar *f, const Symbol *n) {
    GArray *shifted = g_array_new(false, false, sizeof(ShiftedFactor));
    g_array_set_clear_func(shifted, shifted_clear);
    g_auto(Rational) content = RATIONAL(0);
    g_autoptr(GArray) factors = scalar_mentions(f, n) ? scalar_factors(&content, f) : NULL;
    for (guint i = 0; factors && i < factors->len; i++) {
        const Factor *factor = &g_array_index(factors, Factor, i);
        g_auto(Univariate) q = UNIVARIATE_ZERO;
        scalar_collect(&q, &factor->base, n);
        if (q.length < 2)
            continue;
        univariate_make_monic(&q);
        ShiftedFactor found = {SCALAR(0), q.length - 1, offset_of(&q), factor->exponent};
        univariate_shift(&q, &q, &SCALAR(-found.offset));
        rational_of(&found.base, &q, n);
        g_array_append_val(shifted, found);
    }
    if (constant)
        rational_degree(constant, f, n);
    return shifted;
}

static GArray *rebased(GArray *factors, const Symbol *n, bool each) {
    g_autofree slong *origins = g_new0(slong, factors->len + 1);
    for (guint i = 0; i < factors->len; i++)
        origins[i] =
            each ? shifted_at(factors, i)->offset : group_origin(factors, shifted_at(factors, i));
    for (guint i = 0; i < factors->len; i++) {
        ShiftedFactor *factor = shifted_at(factors, i);
        rational_shift(&factor->base, &factor->base, n, origins[i]);
        factor->offset -= origins[i];
    }
    return factors;
}

GArray *rational_factors(Scalar *constant, const Scalar *f, const Symbol *n) {
    return rebased(factors_of(constant, f, n), n, false);
}

GArray *rational_plain_factors(Scalar *constant, const Scalar *f, const Symbol *n) {
    return rebased(factors_of(constant, f, n), n, true);
}

static slong past_roots(const Scalar *polynomial, const Symbol *n) {
    slong past = 0;
    g_autoptr(GArray) factors = factors_of(NULL, polynomial, n);
    for (guint i = 0; i < factors->len; i++) {
        const ShiftedFactor *factor = shifted_at(factors, i);
        g_auto(Scalar) start = SCALAR(0);
        rational_at(&start, &factor->base, n, 0);
        if (factor->degree == 1 && scalar_is_integer(&start))
            past = MAX(past, -factor->offset);
    }
    return past;
}

slong rational_past_poles(const Scalar *f, const Symbol *n) {
    g_auto(Scalar) bottom = SCALAR(0);
    scalar_denominator(&bottom, f);
    return past_roots(&bottom, n);
}

slong rational_past_zeros(const Scalar *f, const Symbol *n) {
    g_auto(Scalar) top = SCALAR(0);
    scalar_numerator(&top, f);
    return past_roots(&top, n);
}

bool rational_product(Scalar *r, const Scalar *f, const Symbol *n, slong first, slong end) {
    if (end <= first || !scalar_mentions(f, n)) {
        scalar_pow(r, f, MAX(0, end - first));
        return true;
    }
    if (end == first + 1)
        return rational_at(r, f, n, first);
    g_auto(Scalar) low = SCALAR(0), high = SCALAR(0);
    slong middle = first + (end - first) / 2;
    if (!rational_product(&low, f, n, first, middle) || !rational_product(&high, f, n, middle, end))
        return false;
    scalar_mul(r, &low, &high);
    return true;
}
