#include "summation/reduction.h"

/* Throughout, `rest` + kernel(n)*g(n + 1) - g(n) is the given coefficient. */
typedef struct {
    const Symbol *n;
    const Scalar *kernel;
    Univariate above, below; /* of the kernel */
    Scalar rest, g;
    GArray *remainders;
} Reduction;

bool fail_shift_limit(Error **error) {
    fail(error, NO_SPAN, "two factors in n lie farther apart than the limit of %d", LIMIT_SHIFT);
    return error_mark(error, CAUSE_LIMIT);
}

static void take_difference(Reduction *reduction, const Scalar *g) {
    g_auto(Scalar) next = SCALAR(0);
    rational_shift(&next, g, reduction->n, 1);
    scalar_submul(&reduction->rest, &next, reduction->kernel);
    scalar_add(&reduction->rest, &reduction->rest, g);
    scalar_add(&reduction->g, &reduction->g, g);
}

/* The part of f with poles at the roots of q is top/q^order. Returns the order, or -1 if a hidden
 * relation between the constants gives q a root in common with another factor. */
static int principal_part(Univariate *top, const Scalar *f, const Univariate *q, const Symbol *n) {
    g_auto(Univariate) bottom = UNIVARIATE_ZERO, quotient = UNIVARIATE_ZERO, left = UNIVARIATE_ZERO,
                       modulus = UNIVARIATE_ZERO;
    rational_split(top, &bottom, f, n);
    int order = 0;
    for (; univariate_divide(&quotient, &left, &bottom, q), !left.length; order++)
        univariate_move(&bottom, &quotient);
    if (!order) {
        univariate_clear(top);
        return 0;
    }
    univariate_pow(&modulus, q, order);
    univariate_divide(NULL, &bottom, &bottom, &modulus);
    univariate_divide(NULL, top, top, &modulus);
    if (!univariate_invmod(&bottom, &bottom, &modulus))
        return -1;
    univariate_mulmod(top, top, &bottom, &modulus);
    return order;
}

/* Moves the pole at base(n + offset) one step towards base(n). */
static bool move_pole(Reduction *reduction, const Scalar *base, slong offset) {
    const Symbol *n = reduction->n;
    g_auto(Scalar) pole = SCALAR(0), g = scalar_copy(&reduction->rest);
    g_auto(Univariate) q = UNIVARIATE_ZERO, one = UNIVARIATE_ZERO, top = UNIVARIATE_ZERO;
    rational_shift(&pole, base, n, offset);
    rational_split(&q, &one, &pole, n);
    scalar_div(&g, &g, offset > 0 ? reduction->kernel : &SCALAR(-1));
    int order = principal_part(&top, &g, &q, n);
    if (order <= 0)
        return !order;
    rational_of(&g, &top, n);
    scalar_pow(&pole, &pole, order);
    scalar_div(&g, &g, &pole);
    rational_shift(&g, &g, n, offset > 0 ? -1 : 0);
    take_difference(reduction, &g);
    return true;
}

static GArray *poles_of(const Scalar *f, const Symbol *n) {
    g_auto(Scalar) bottom = SCALAR(0);
    scalar_denominator(&bottom, f);
    return rational_factors(NULL, &bottom, n);
}

static int farthest_first(const void *a, const void *b) {
    slong left = ABS(((const ShiftedFactor *)a)->offset),
          right = ABS(((const ShiftedFactor *)b)->offset);
    return (left < right) - (left > right);
}

static bool gather_poles(Reduction *reduction, Error **error) {
    g_autoptr(GArray) poles = poles_of(&reduction->rest, reduction->n);
    g_array_sort(poles, farthest_first);
    for (guint i = 0; i < poles->len; i++) {
        const ShiftedFactor *pole = shifted_at(poles, i);
        if (ABS(pole->offset) > LIMIT_SHIFT)
            return fail_shift_limit(error);
        bool passed = false;
        for (guint j = 0; j < i; j++)
            passed |= shifted_at(poles, j)->offset * pole->offset > 0 &&
                      scalar_equal(&shifted_at(poles, j)->base, &pole->base);
        for (slong offset = pole->offset; !passed && offset; offset += offset > 0 ? -1 : 1)
            if (!move_pole(reduction, &pole->base, offset))
                return fail(error, NO_SPAN, "cannot tell two poles in n apart");
    }
    return true;
}

static void add_remainders(Reduction *reduction, const Univariate *top, const Scalar *base,
                           int order) {
    g_auto(Scalar) divisor = SCALAR(0), below = SCALAR(0);
    rational_of(&below, &reduction->below, reduction->n);
    scalar_pow(&divisor, base, order);
    scalar_mul(&divisor, &divisor, &below);
    for (int power = 0; power < top->length; power++) {
        if (scalar_is_zero(&top->coefficients[power]))
            continue;
        Remainder remainder = {scalar_copy(&top->coefficients[power]),
                               counter_plus(reduction->n, 0), scalar_copy(base), order, power};
        scalar_pow(&remainder.letter, &remainder.letter, power);
        scalar_div(&remainder.letter, &remainder.letter, &divisor);
        g_array_append_val(reduction->remainders, remainder);
    }
}

/* Records the partial fractions of f, and leaves its polynomial part. */
static bool split_fractions(Univariate *whole, Reduction *reduction, const Scalar *f) {
    const Symbol *n = reduction->n;
    g_auto(Scalar) bottom = SCALAR(0);
    scalar_denominator(&bottom, f);
    g_autoptr(GArray) poles = rational_plain_factors(NULL, &bottom, n);
    g_auto(Univariate) q = UNIVARIATE_ZERO, other = UNIVARIATE_ZERO, top = UNIVARIATE_ZERO;
    for (guint i = 0; i < poles->len; i++) {
        const Scalar *base = &shifted_at(poles, i)->base;
        rational_split(&q, &other, base, n);
        int order = rational_past_zeros(base, n) ? -1 : principal_part(&top, f, &q, n);
        if (order < 0)
            return false;
        for (; order; order--) {
            univariate_divide(&top, &other, &top, &q);
            add_remainders(reduction, &other, base, order);
        }
    }
    rational_split(&top, &other, f, n);
    univariate_divide(whole, NULL, &top, &other);
    return true;
}

/* The highest power of n in a polynomial g whose difference can lower one of this degree. */
static int degree_bound(const Reduction *reduction, int degree) {
    const Univariate *u = &reduction->above, *v = &reduction->below;
    int top = MAX(u->length, v->length) - 1;
    if (u->length != v->length || !scalar_is_one(&u->coefficients[top]))
        return degree - top;
    g_auto(Scalar) gap = SCALAR(0);
    slong exception = 0;
    if (top)
        scalar_sub(&gap, &v->coefficients[top - 1], &u->coefficients[top - 1]);
    if (!scalar_get_si(&exception, &gap, 0, LIMIT_SHIFT))
        exception = 0;
    return MAX(degree - top + 1, (int)exception);
}

/* Takes from `w` the multiples of images[d], whose degree is d, and adds theirs of sources[d]. */
static void eliminate(Univariate *w, Univariate *source, const GArray *images,
                      const GArray *sources) {
    g_auto(Scalar) factor = SCALAR(0);
    for (int d = MIN(w->length, (int)images->len) - 1; d >= 0; d--) {
        const Univariate *image = univariate_at(images, d);
        if (!image->length)
            continue;
        scalar_div(&factor, univariate_coefficient(w, d), &image->coefficients[d]);
        scalar_neg(&factor, &factor);
        univariate_addmul(w, image, &factor);
        univariate_addmul(source, univariate_at(sources, d), &factor);
    }
}

/* Reduces w modulo all above(n)*p(n + 1) - below(n)*p(n) with a polynomial p. */
static void reduce_polynomial(Reduction *reduction, Univariate *w) {
    int bound = w->length ? degree_bound(reduction, w->length - 1) : -1;
    guint room = (guint)(MAX(0, bound) + reduction->above.length + reduction->below.length);
    g_autoptr(GArray) images = univariate_array_new(room), sources = univariate_array_new(room);
    for (int i = 0; i <= bound; i++) {
        g_auto(Univariate) p = UNIVARIATE_ZERO, image = UNIVARIATE_ZERO, other = UNIVARIATE_ZERO;
        univariate_set_coefficient(&p, i, &SCALAR(1));
        univariate_shift(&image, &p, &SCALAR(1));
        univariate_mul(&image, &image, &reduction->above);
        univariate_mul(&other, &p, &reduction->below);
        univariate_addmul(&image, &other, &SCALAR(-1));
        if (image.length && univariate_at(images, image.length - 1)->length)
            eliminate(&image, &p, images, sources);
        if (!image.length)
            continue;
        univariate_move(univariate_at(sources, image.length - 1), &p);
        univariate_move(univariate_at(images, image.length - 1), &image);
    }
    g_auto(Univariate) source = UNIVARIATE_ZERO;
    g_auto(Scalar) g = SCALAR(0);
    eliminate(w, &source, images, sources);
    rational_of(&g, &source, reduction->n);
    scalar_sub(&reduction->g, &reduction->g, &g);
    add_remainders(reduction, w, &SCALAR(1), 0);
}

static bool reduce_rest(Reduction *reduction, Error **error) {
    g_auto(Scalar) cleared = SCALAR(0);
    g_auto(Univariate) whole = UNIVARIATE_ZERO;
    rational_of(&cleared, &reduction->below, reduction->n);
    scalar_mul(&cleared, &cleared, &reduction->rest);
    if (!split_fractions(&whole, reduction, &cleared))
        return fail(error, NO_SPAN, "cannot tell two poles in n apart");
    reduce_polynomial(reduction, &whole);
    return true;
}

static void remainder_clear(void *data) {
    Remainder *remainder = data;
    scalar_clear(&remainder->weight);
    scalar_clear(&remainder->letter);
    scalar_clear(&remainder->base);
}

GArray *reduce_term(Scalar *g, const Scalar *f, const Scalar *kernel, const Symbol *n,
                    Error **error) {
    g_autoptr(GArray) remainders = g_array_new(false, false, sizeof(Remainder));
    g_array_set_clear_func(remainders, remainder_clear);
    Reduction reduction = {n,         kernel,    UNIVARIATE_ZERO, UNIVARIATE_ZERO, scalar_copy(f),
                           SCALAR(0), remainders};
    rational_split(&reduction.above, &reduction.below, kernel, n);
    bool reduced = gather_poles(&reduction, error) && reduce_rest(&reduction, error);
    scalar_swap(g, &reduction.g);
    scalar_clear(&reduction.g);
    scalar_clear(&reduction.rest);
    univariate_clear(&reduction.above);
    univariate_clear(&reduction.below);
    return reduced ? g_steal_pointer(&remainders) : NULL;
}
