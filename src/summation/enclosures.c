/* Balls around closed forms at any n: products by log-gamma, harmonic sums by Hurwitz's zeta
 * function, and other sums term by term, as far as their terms matter. */
#include "algebra/numeric.h"
#include "base/each.h"
#include "summation/values.h"

/* A rational function with balls for coefficients. */
typedef struct {
    acb_poly_t top, bottom;
} BallRatio;

static void enclose_coefficients(acb_poly_t r, const Univariate *u, slong precision) {
    g_auto(Ball) coefficient = ball_zero();
    acb_poly_init(r);
    for (int k = 0; k < u->length; k++) {
        scalar_enclose(&coefficient, &u->coefficients[k], precision);
        acb_poly_set_coeff_acb(r, k, &coefficient);
    }
}

static BallRatio ball_ratio(const Scalar *f, const Symbol *n, slong precision) {
    g_auto(Univariate) top = UNIVARIATE_ZERO, bottom = UNIVARIATE_ZERO;
    BallRatio ratio;
    rational_split(&top, &bottom, f, n);
    enclose_coefficients(ratio.top, &top, precision);
    enclose_coefficients(ratio.bottom, &bottom, precision);
    return ratio;
}

static void ball_ratio_clear(BallRatio *ratio) {
    acb_poly_clear(ratio->top);
    acb_poly_clear(ratio->bottom);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BallRatio, ball_ratio_clear)

static void multiply_by_ratio(acb_t r, const BallRatio *ratio, const acb_t x, slong precision) {
    g_auto(Ball) side = ball_zero();
    acb_poly_evaluate(&side, ratio->top, x, precision);
    acb_mul(r, r, &side, precision);
    acb_poly_evaluate(&side, ratio->bottom, x, precision);
    acb_div(r, r, &side, precision);
}

static void multiply_by_run(acb_t r, const ShiftedFactor *factor, const Symbol *n,
                            const fmpz *point, slong precision) {
    g_auto(Univariate) base = UNIVARIATE_ZERO, one = UNIVARIATE_ZERO;
    g_auto(Ball) start = ball_zero(), end = ball_zero();
    acb_ptr roots = _acb_vec_init(factor->degree);
    rational_split(&base, &one, &factor->base, n);
    if (factor->degree == 1)
        scalar_enclose(roots, &base.coefficients[0], precision);
    else
        univariate_enclose_roots(roots, &base, precision);
    for (int i = 0; i < factor->degree; i++) {
        acb_mul_si(&start, roots + i, factor->degree == 1 ? 1 : -1, precision);
        acb_add_fmpz(&end, &start, point, precision);
        acb_gamma(&end, &end, precision);
        acb_rgamma(&start, &start, precision);
        acb_mul(&end, &end, &start, precision);
        acb_pow_si(&end, &end, factor->exponent, precision);
        acb_mul(r, r, &end, precision);
    }
    _acb_vec_clear(roots, factor->degree);
}

static void enclose_kernel(acb_t r, const Scalar *kernel, const Symbol *n, const fmpz *point,
                           slong precision) {
    g_auto(Scalar) geometric = SCALAR(0);
    g_autoptr(GArray) factors = rational_plain_factors(&geometric, kernel, n);
    scalar_enclose(r, &geometric, precision);
    acb_pow_fmpz(r, r, point, precision);
    for (guint i = 0; i < factors->len; i++)
        multiply_by_run(r, shifted_at(factors, i), n, point, precision);
}

/* The sum of 1/(k + x)^order over k >= 0; for the order 1, up to a constant. */
static void hurwitz_tail(acb_t r, const acb_t x, int order, slong precision) {
    g_auto(Ball) s = ball_zero();
    acb_set_si(&s, order);
    if (order > 1) {
        acb_hurwitz_zeta(r, &s, x, precision);
        return;
    }
    acb_digamma(r, x, precision);
    acb_neg(r, r);
}

/* The same with every other term negated. */
static void alternating_tail(acb_t r, const acb_t x, int order, slong precision) {
    g_auto(Ball) odd = ball_zero();
    acb_add_ui(&odd, x, 1, precision);
    acb_mul_2exp_si(&odd, &odd, -1);
    hurwitz_tail(&odd, &odd, order, precision);
    acb_mul_2exp_si(r, x, -1);
    hurwitz_tail(r, r, order, precision);
    acb_sub(r, r, &odd, precision);
    acb_mul_2exp_si(r, r, -order);
}

static bool enclose_by_zeta(acb_t r, const NestedSum *sum, const Symbol *n, const fmpz *point,
                            slong precision) {
    bool alternates = scalar_equal(&sum->kernel, &SCALAR(-1));
    g_auto(Scalar) shift = SCALAR(0);
    if (sum->depth > 1 || !(alternates || scalar_is_one(&sum->kernel)) ||
        rational_degree(&shift, &sum->base, n) != 1)
        return false;
    g_auto(Ball) end = ball_zero();
    rational_at(&shift, &sum->base, n, 0);
    scalar_enclose(r, &shift, precision);
    acb_add_fmpz(&end, r, point, precision);
    (alternates ? alternating_tail : hurwitz_tail)(r, r, sum->order, precision);
    (alternates ? alternating_tail : hurwitz_tail)(&end, &end, sum->order, precision);
    (alternates && fmpz_is_odd(point) ? acb_add : acb_sub)(r, r, &end, precision);
    return true;
}

/* A sum in the course of being added up, with those inside it. */
typedef struct Running {
    BallRatio letter, kernel;
    Ball value, weight, term;
    guint count;
    struct Running *inner;
} Running;

static void running_start(Running *running, const NestedSum *sum, const Symbol *n,
                          slong precision) {
    *running = (Running){ball_ratio(&sum->letter, n, precision),
                         ball_ratio(&sum->kernel, n, precision),
                         ball_zero(),
                         ball_zero(),
                         ball_zero(),
                         sum->inner->len,
                         g_new(Running, sum->inner->len)};
    acb_one(&running->weight);
    FOR_EACH (const NestedSum, inner, sum->inner)
        running_start(&running->inner[inner_index], inner, n, precision);
}

static void running_clear(Running *running) {
    for (guint i = 0; i < running->count; i++)
        running_clear(&running->inner[i]);
    ball_ratio_clear(&running->letter);
    ball_ratio_clear(&running->kernel);
    acb_clear(&running->value);
    acb_clear(&running->weight);
    acb_clear(&running->term);
    g_free(running->inner);
}

static void running_step(Running *running, const acb_t k, slong precision) {
    acb_set(&running->term, &running->weight);
    multiply_by_ratio(&running->term, &running->letter, k, precision);
    for (guint i = 0; i < running->count; i++) {
        acb_mul(&running->term, &running->term, &running->inner[i].value, precision);
        running_step(&running->inner[i], k, precision);
    }
    acb_add(&running->value, &running->value, &running->term, precision);
    multiply_by_ratio(&running->weight, &running->kernel, k, precision);
}

/* A bound on |f(k)| for all k >= first, where f stays bounded: its value on a ball around 1/k. */
static void bound_beyond(mag_t r, const Scalar *f, const Symbol *n, slong first) {
    g_auto(Scalar) turned = counter_plus(n, 0);
    g_auto(Ball) x = ball_zero(), value = ball_zero();
    scalar_pow(&turned, &turned, -1);
    scalar_substitute(&turned, f, n, &turned);
    g_auto(BallRatio) ratio = ball_ratio(&turned, n, FIRST_PRECISION);
    mag_set_ui(arb_radref(acb_realref(&x)), 1);
    mag_div_ui(arb_radref(acb_realref(&x)), arb_radref(acb_realref(&x)), (ulong)first);
    acb_one(&value);
    multiply_by_ratio(&value, &ratio, &x, FIRST_PRECISION);
    acb_get_mag(r, &value);
}

/* Adds to the value a bound on all the terms after the last, if they fall geometrically and that
 * bound is negligible. */
static bool close_tail(Running *running, const NestedSum *sum, const Symbol *n, slong last,
                       slong precision) {
    g_auto(Scalar) ratio = SCALAR(0);
    g_auto(Ball) tail = ball_zero();
    mag_ptr bound = arb_radref(acb_realref(&tail)), size = arb_radref(acb_imagref(&tail));
    rational_shift(&ratio, &sum->letter, n, 1);
    scalar_div(&ratio, &ratio, &sum->letter);
    scalar_mul(&ratio, &ratio, &sum->kernel);
    bound_beyond(bound, &ratio, n, last);
    mag_geom_series(bound, bound, 1);
    acb_get_mag(size, &running->term);
    mag_mul(bound, bound, size);
    acb_get_mag(size, &running->value);
    mag_mul_2exp_si(size, size, -precision);
    if (mag_cmp(bound, size) > 0)
        return false;
    acb_add_error_mag(&running->value, bound);
    return true;
}

static bool falls_geometrically(const NestedSum *sum, const Symbol *n) {
    g_auto(Scalar) lead = SCALAR(0), room = SCALAR(1);
    int degree = rational_degree(&lead, &sum->kernel, n);
    scalar_submul(&room, &lead, &lead);
    return sum->depth == 1 &&
           (degree < 0 || (!degree && scalar_numeric_signs(&room) == SIGN_POSITIVE));
}

static void enclose_sum(acb_t r, const NestedSum *sum, const Symbol *n, const fmpz *point,
                        slong precision) {
    bool near = fmpz_cmp_si(point, LIMIT_ENCLOSED_TERMS) <= 0;
    acb_indeterminate(r);
    if (sum->recurrence && near)
        recurrence_enclose(r, sum->recurrence, sum->state, fmpz_get_si(point), precision);
    bool falls = !sum->recurrence && falls_geometrically(sum, n), closed = false;
    if (sum->recurrence || enclose_by_zeta(r, sum, n, point, precision) || !(near || falls))
        return;
    Running running;
    g_auto(Ball) k = ball_zero();
    running_start(&running, sum, n, precision);
    for (slong i = 0; !closed && i < (near ? fmpz_get_si(point) : LIMIT_ENCLOSED_TERMS); i++) {
        acb_set_si(&k, i);
        running_step(&running, &k, precision);
        closed = falls && i >= FIRST_PRECISION && !(i & (i - 1)) &&
                 close_tail(&running, sum, n, i, precision);
    }
    if (near || closed)
        acb_set(r, &running.value);
    running_clear(&running);
}

void closed_enclose(acb_t r, const Closed *c, const fmpz *point, slong precision) {
    g_autoptr(GPtrArray) sums = closed_sums(c);
    acb_ptr values = _acb_vec_init(sums->len);
    g_auto(Ball) x = ball_zero(), part = ball_zero();
    FOR_EACH (const NestedSum, sum, sums)
        enclose_sum(values + sum_index, sum, c->n, point, precision);
    acb_set_fmpz(&x, point);
    acb_zero(r);
    FOR_CLOSED(term, c) {
        g_auto(BallRatio) coefficient = ball_ratio(&term->coefficient, c->n, precision);
        enclose_kernel(&part, &term->kernel, c->n, point, precision);
        multiply_by_ratio(&part, &coefficient, &x, precision);
        guint place = 0;
        FOR_EACH (const NestedSum, sum, term->sums) {
            while (nested_sum_compare(sums->pdata[place], sum))
                place++;
            acb_mul(&part, &part, values + place, precision);
        }
        acb_add(r, r, &part, precision);
    }
    _acb_vec_clear(values, sums->len);
}
