#include "moments/integrals.h"

#include "algebra/elementary.h"
#include "model/arithmetic.h"

void integral_clear(Integral *integral) {
    scalar_clear(&integral->square);
    scalar_clear(&integral->slope);
    scalar_clear(&integral->ends[0]);
    scalar_clear(&integral->ends[1]);
}

/* Whether a <= b, assuming so where it is open. */
static bool is_ordered(const Scalar *a, const Scalar *b, const BackwardPass *pass) {
    g_auto(Scalar) gap = SCALAR(0);
    scalar_sub(&gap, b, a);
    return pass_signs(pass, &gap) & SIGN_POSITIVE && pass_require(pass, &gap, SIGN_NOT_NEGATIVE);
}

void integral_restrict(Integral *integral, int end, const Scalar *point, const BackwardPass *pass) {
    Scalar *own = &integral->ends[end];
    if (!integral->bounded[end] || is_ordered(end ? point : own, end ? own : point, pass))
        scalar_set(own, point);
    integral->bounded[end] = true;
}

static Field *field_of(const BackwardPass *pass) {
    return ring_field(pass->program->ring);
}

/* u^k * exp(a*u^2 + b*u) between the ends. It is zero at an infinite one. */
static void boundary(Scalar *r, const Integral *integral, int k, const BackwardPass *pass) {
    g_auto(Scalar) height = SCALAR(0), power = SCALAR(0);
    scalar_clear(r);
    for (int end = 0; end < 2; end++) {
        if (!integral->bounded[end])
            continue;
        const Scalar *u = &integral->ends[end];
        scalar_set(&height, &integral->slope);
        scalar_addmul(&height, &integral->square, u);
        scalar_mul(&height, &height, u);
        scalar_exp(&height, field_of(pass), &height);
        scalar_pow(&power, u, k);
        (end ? scalar_addmul : scalar_submul)(r, &height, &power);
    }
}

static bool fail_divergent(const BackwardPass *pass) {
    fail(pass->error, NO_SPAN, "a moment that this needs does not exist: its integral diverges");
    return error_mark(pass->error, CAUSE_DIVERGENT);
}

static bool exponential_integral(Scalar *r, const Integral *integral, const BackwardPass *pass) {
    g_auto(Scalar) growth = SCALAR(0), edge = SCALAR(0);
    scalar_complex_parts(&growth, &edge, &integral->slope);
    for (int end = 0; end < 2; end++)
        if (!integral->bounded[end] &&
            !pass_require(pass, &growth, end ? SIGN_NEGATIVE : SIGN_POSITIVE))
            return fail_divergent(pass);
    if (scalar_is_zero(&integral->slope)) {
        boundary(r, integral, integral->power + 1, pass);
        scalar_scale(r, r, 1, (ulong)integral->power + 1);
        return true;
    }
    if (!checked_divisor(&integral->slope, pass->error))
        return false;
    for (int k = 0; k <= integral->power; k++) {
        boundary(&edge, integral, k, pass);
        scalar_submul(&edge, r, &SCALAR(k));
        scalar_div(r, &edge, &integral->slope);
    }
    return true;
}

/* With s^2 = -1/a and m = b*s^2/2: s*sqrt(pi)/2 * exp(b*m/2) * erf((u - m)/s) between the ends. */
static void gaussian_mass(Scalar *r, const Integral *integral, const BackwardPass *pass) {
    Field *field = field_of(pass);
    g_auto(Scalar) width = SCALAR(0), middle = SCALAR(0), part = SCALAR(0);
    scalar_div(&width, &SCALAR(-1), &integral->square);
    scalar_mul(&middle, &integral->slope, &width);
    scalar_scale(&middle, &middle, 1, 2);
    scalar_sqrt(&width, field, &width);
    scalar_clear(r);
    for (int end = 0; end < 2; end++) {
        scalar_set_si(&part, end ? 1 : -1, 1);
        if (integral->bounded[end]) {
            scalar_sub(&part, &integral->ends[end], &middle);
            scalar_div(&part, &part, &width);
            scalar_erf(&part, field, &part);
        }
        (end ? scalar_addmul : scalar_submul)(r, &part, &width);
    }
    scalar_mul(&part, &integral->slope, &middle);
    scalar_scale(&part, &part, 1, 2);
    scalar_exp(&part, field, &part);
    scalar_mul(r, r, &part);
    scalar_set_pi(&part, field);
    scalar_sqrt(&part, field, &part);
    scalar_mul(r, r, &part);
    scalar_scale(r, r, 1, 2);
}

/* Integration by parts gives each power from the two below it. */
static bool gaussian_integral(Scalar *r, const Integral *integral, const BackwardPass *pass) {
    if (!pass_require(pass, &integral->square, SIGN_NEGATIVE))
        return integral->bounded[0] && integral->bounded[1]
                   ? fail(pass->error, NO_SPAN, "the mean of exp(u^2) has no closed form here")
                   : fail_divergent(pass);
    g_auto(Scalar) previous = SCALAR(0), next = SCALAR(0);
    gaussian_mass(r, integral, pass);
    for (int k = 0; k < integral->power; k++) {
        boundary(&next, integral, k, pass);
        scalar_submul(&next, &integral->slope, r);
        scalar_submul(&next, &previous, &SCALAR(k));
        scalar_div(&next, &next, &integral->square);
        scalar_set(&previous, r);
        scalar_scale(r, &next, 1, 2);
    }
    return true;
}

bool integral_value(Scalar *r, const Integral *integral, const BackwardPass *pass) {
    scalar_clear(r);
    if (integral->bounded[0] && integral->bounded[1] &&
        !is_ordered(&integral->ends[0], &integral->ends[1], pass))
        return true;
    return scalar_is_zero(&integral->square) ? exponential_integral(r, integral, pass)
                                             : gaussian_integral(r, integral, pass);
}
