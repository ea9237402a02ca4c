#include "formula/dominance.h"

enum { PRECISION = 256, LATEST_BITS = 60 };

/* A term divided by n^power * base^n is at most size * n^excess * ratio^n. */
typedef struct {
    Ball size, ratio;
    int excess;
} Share;

static void share_clear(void *data) {
    Share *share = data;
    acb_clear(&share->size);
    acb_clear(&share->ratio);
}

static void take_modulus(acb_t x) {
    acb_abs(acb_realref(x), x, PRECISION);
    arb_zero(acb_imagref(x));
}

static void add_shares(GArray *shares, const Component *component, int power, const acb_t base) {
    slong degree = component->factor.length - 1;
    g_auto(Univariate) slope = UNIVARIATE_ZERO;
    g_auto(Ball) divisor = ball_zero(), one = ball_zero();
    acb_one(&one);
    acb_ptr roots = _acb_vec_init(degree);
    univariate_enclose_roots(roots, &component->factor, PRECISION);
    univariate_derivative(&slope, &component->factor);
    for (slong i = 0; i < degree; i++)
        for (guint j = 0; j < component->weights->len; j++) {
            Share share = {ball_zero(), ball_zero(), (int)j - power};
            univariate_enclose(&share.size, univariate_at(component->weights, j), roots + i,
                               PRECISION);
            univariate_enclose(&divisor, &slope, roots + i, PRECISION);
            acb_div(&share.size, &share.size, &divisor, PRECISION);
            acb_div(&share.ratio, roots + i, base, PRECISION);
            take_modulus(&share.size);
            take_modulus(&share.ratio);
            if (!arb_lt(acb_realref(&share.ratio), acb_realref(&one)))
                acb_one(&share.ratio);
            g_array_append_val(shares, share);
        }
    _acb_vec_clear(roots, degree);
}

/* Adds the share at n. False unless it never grows from there on. */
static bool add_share(acb_t sum, const Share *share, slong n) {
    g_auto(Ball) term = ball_zero(), factor = ball_zero();
    acb_log(&factor, &share->ratio, PRECISION);
    acb_mul_si(&factor, &factor, n, PRECISION);
    acb_add_si(&term, &factor, share->excess, PRECISION);
    if (share->excess > 0 && !arb_is_negative(acb_realref(&term)))
        return false;
    acb_exp(&factor, &factor, PRECISION);
    acb_set_si(&term, n);
    acb_pow_si(&term, &term, share->excess, PRECISION);
    acb_mul(&term, &term, &factor, PRECISION);
    acb_addmul(sum, &term, &share->size, PRECISION);
    return true;
}

slong sequence_dominated_from(const Sequence *s, const Scalar *coefficient, int power,
                              const Scalar *base) {
    g_autoptr(GArray) shares = g_array_new(false, false, sizeof(Share));
    g_array_set_clear_func(shares, share_clear);
    g_auto(Ball) bound = ball_zero(), sum = ball_zero();
    scalar_enclose(&bound, base, PRECISION);
    for (guint i = 0; i < s->components->len; i++)
        add_shares(shares, component_at(s, i), power, &bound);
    /* The leading term is among the shares. */
    scalar_enclose(&bound, coefficient, PRECISION);
    take_modulus(&bound);
    acb_mul_2exp_si(&bound, &bound, 1);
    for (int bits = 0; bits <= LATEST_BITS; bits++) {
        slong n = (slong)1 << bits;
        bool falling = n >= s->corrections->len;
        acb_zero(&sum);
        for (guint i = 0; falling && i < shares->len; i++)
            falling = add_share(&sum, &g_array_index(shares, Share, i), n);
        if (falling && arb_lt(acb_realref(&sum), acb_realref(&bound)))
            return n;
    }
    return -1;
}
