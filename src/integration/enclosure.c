#include "integration/enclosure.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "base/each.h"

enum { STEEPEST_DECAY = 100000 };

/* A sum of products, or one factor of such a product. */
struct Curve {
    AtomKind kind; /* of a factor: the variable, a function of the sum, or as ATOM_POWER the sum */
    int exponent, axis;
    GPtrArray *products; /* of arrays of Curve */
    GArray *coefficients;
    acb_ptr balls; /* around the coefficients */
    slong precision;
};

void curve_free(Curve *curve) {
    if (!curve)
        return;
    _acb_vec_clear(curve->balls, curve->coefficients->len + 1);
    g_ptr_array_unref(curve->products);
    g_array_unref(curve->coefficients);
    g_free(curve);
}

static bool is_analytic(const Atom *atom) {
    return atom->kind == ATOM_EXP || atom->kind == ATOM_COS || atom->kind == ATOM_SIN ||
           (atom->kind >= ATOM_RECIPROCAL && atom->kind <= ATOM_ERF);
}

Curve *curve_new(const Poly *p, const Atom *u) {
    return surface_new(p, u, NULL);
}

Curve *surface_new(const Poly *p, const Atom *u, const Atom *v) {
    g_assert(p);
    g_autoptr(Curve) curve = g_new0(Curve, 1);
    curve->products = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    curve->coefficients = scalar_array_new(0);
    curve->balls = _acb_vec_init(p->length + 1);
    FOR_TERMS (term, p)
        scalar_array_add(curve->coefficients, &term->coefficient);
    FOR_TERMS (term, p) {
        GPtrArray *factors = g_ptr_array_new_with_free_func((GDestroyNotify)curve_free);
        g_ptr_array_add(curve->products, factors);
        if (!scalar_is_numeric(&term->coefficient))
            return NULL;
        FOR_POWERS (power, term->monomial) {
            bool is_axis = power->atom == u || power->atom == v;
            Curve *factor = is_axis || is_analytic(power->atom)
                                ? surface_new(&power->atom->argument, u, v)
                                : NULL;
            if (!factor)
                return NULL;
            factor->kind = is_axis ? ATOM_VARIABLE : power->atom->kind;
            factor->axis = power->atom == v;
            factor->exponent = power->exponent;
            g_ptr_array_add(factors, factor);
        }
    }
    return g_steal_pointer(&curve);
}

Curve *curve_times_power(Curve *factor, Curve *base, int exponent) {
    g_auto(Poly) one = poly_monomial(NULL);
    g_autoptr(Curve) product = curve_new(&one, NULL);
    Curve *parts[] = {factor, base};
    for (int i = 0; i < 2; i++) {
        g_ptr_array_add(product->products->pdata[0], parts[i]);
        if (!parts[i])
            continue;
        parts[i]->kind = ATOM_POWER;
        parts[i]->exponent = i ? exponent : 1;
    }
    return factor && base ? g_steal_pointer(&product) : NULL;
}

static void prepare(Curve *curve, slong precision) {
    for (guint i = 0; curve->precision != precision && i < curve->coefficients->len; i++)
        scalar_enclose(curve->balls + i, scalar_at(curve->coefficients, i), precision);
    curve->precision = precision;
}

static void set_bounded(acb_t r) {
    arb_zero_pm_one(acb_realref(r));
    arb_zero(acb_imagref(r));
}

static void apply(acb_t r, AtomKind kind, bool analytic, slong precision) {
    if (kind == ATOM_POWER)
        return;
    if (kind == ATOM_SQRT && !analytic && acb_is_real(r) &&
        arb_contains_nonnegative(acb_realref(r)))
        /* Rounding at the end of its domain must not make a root complex. */
        acb_real_sqrtpos(r, r, 0, precision);
    else if (!analytic && !acb_is_finite(r) &&
             (kind == ATOM_ERF || kind == ATOM_COS || kind == ATOM_SIN))
        set_bounded(r);
    else if (kind == ATOM_SQRT || kind == ATOM_LOG)
        (kind == ATOM_SQRT ? acb_sqrt_analytic : acb_log_analytic)(r, r, 1, precision);
    else
        (kind == ATOM_EXP   ? acb_exp
         : kind == ATOM_COS ? acb_cos
         : kind == ATOM_SIN ? acb_sin
         : kind == ATOM_ERF ? acb_hypgeom_erf
                            : acb_inv)(r, r, precision);
}

void curve_enclose(acb_t r, Curve *curve, acb_srcptr x, bool analytic, slong precision) {
    g_auto(Ball) product = ball_zero(), value = ball_zero();
    prepare(curve, precision);
    acb_zero(r);
    FOR_EACH (const GPtrArray, factors, curve->products) {
        acb_set(&product, curve->balls + factors_index);
        FOR_EACH (Curve, factor, factors) {
            acb_set(&value, x + factor->axis);
            if (factor->kind != ATOM_VARIABLE) {
                curve_enclose(&value, factor, x, analytic, precision);
                apply(&value, factor->kind, analytic, precision);
            }
            acb_pow_ui(&value, &value, (ulong)factor->exponent, precision);
            acb_mul(&product, &product, &value, precision);
        }
        acb_add(r, r, &product, precision);
    }
}

/* Beyond the start, a value lies in ball*|x|^degree. Degrees are exact, as halves of halves. */
typedef struct {
    Ball ball;
    double degree;
} Growth;

typedef struct {
    const arb_struct *start;
    int side;
    slong precision;
} Horizon;

static void growth_clear(Growth *growth) {
    acb_clear(&growth->ball);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Growth, growth_clear)

static void start_to(arb_t r, double degree, const Horizon *horizon) {
    arb_set_d(r, degree);
    arb_pow(r, horizon->start, r, horizon->precision);
}

/* Restates the growth with a higher degree. */
static void raise_degree(Growth *growth, double degree, const Horizon *horizon) {
    g_auto(Ball) factor = ball_zero(), zero = ball_zero();
    if (degree <= growth->degree)
        return;
    start_to(acb_realref(&factor), growth->degree - degree, horizon);
    acb_union(&factor, &factor, &zero, horizon->precision);
    acb_mul(&growth->ball, &growth->ball, &factor, horizon->precision);
    growth->degree = degree;
}

/* x^k*exp(-c*x^d) falls from the start on, if k is at most c*d*start^d. */
static void decay(Growth *growth, const Horizon *horizon) {
    g_auto(Ball) scale = ball_zero();
    arb_ptr height = acb_realref(&growth->ball), factor = acb_realref(&scale);
    arb_get_ubound_arf(arb_midref(height), height, horizon->precision);
    mag_zero(arb_radref(height));
    start_to(factor, growth->degree, horizon);
    arb_mul(height, height, factor, horizon->precision);
    arb_get_abs_lbound_arf(arb_midref(factor), height, horizon->precision);
    double most = MIN(arf_get_d(arb_midref(factor), ARF_RND_DOWN) * growth->degree, STEEPEST_DECAY);
    growth->degree = -(double)MAX((slong)most - 1, 0);
    start_to(factor, -growth->degree, horizon);
    arb_exp(height, height, horizon->precision);
    arb_mul(factor, factor, height, horizon->precision);
    arb_zero(height);
    arb_add_error(height, factor);
}

static void grow_through(Growth *growth, AtomKind kind, const Horizon *horizon) {
    arb_ptr ball = acb_realref(&growth->ball);
    if (kind == ATOM_RECIPROCAL || kind == ATOM_SQRT) {
        (kind == ATOM_SQRT ? arb_sqrt : arb_inv)(ball, ball, horizon->precision);
        growth->degree *= kind == ATOM_SQRT ? 0.5 : -1;
    } else if (kind == ATOM_LOG) {
        /* log(x) is at most sqrt(x). */
        g_auto(Ball) bound = ball_zero();
        arb_log(acb_realref(&bound), ball, horizon->precision);
        arb_zero(ball);
        mag_set_d(arb_radref(ball), ABS(growth->degree));
        arb_add_error(ball, acb_realref(&bound));
        growth->degree = 0.5;
    } else if (kind != ATOM_EXP) {
        if (arb_is_finite(ball))
            arb_zero_pm_one(ball);
        growth->degree = 0;
    } else if (growth->degree <= 0) {
        raise_degree(growth, 0, horizon);
        arb_exp(ball, ball, horizon->precision);
    } else if (arb_is_negative(ball)) {
        decay(growth, horizon);
    } else {
        arb_indeterminate(ball);
    }
}

static Growth growth_of(Curve *curve, const Horizon *horizon) {
    Growth sum = {ball_zero(), 0};
    prepare(curve, horizon->precision);
    FOR_EACH (const GPtrArray, factors, curve->products) {
        g_auto(Growth) product = {ball_zero(), 0};
        arb_set(acb_realref(&product.ball), acb_realref(curve->balls + factors_index));
        FOR_EACH (Curve, factor, factors) {
            g_auto(Growth) value = growth_of(factor, horizon);
            if (factor->kind == ATOM_VARIABLE) {
                acb_set_si(&value.ball, horizon->side);
                value.degree = 1;
            } else if (factor->kind != ATOM_POWER) {
                grow_through(&value, factor->kind, horizon);
            }
            acb_pow_ui(&value.ball, &value.ball, (ulong)factor->exponent, horizon->precision);
            acb_mul(&product.ball, &product.ball, &value.ball, horizon->precision);
            product.degree += value.degree * factor->exponent;
        }
        sum.degree = factors_index ? sum.degree : product.degree;
        raise_degree(&sum, product.degree, horizon);
        raise_degree(&product, sum.degree, horizon);
        acb_add(&sum.ball, &sum.ball, &product.ball, horizon->precision);
    }
    return sum;
}

void curve_bound_tail(mag_t r, Curve *curve, const arb_t start, int side, slong precision) {
    const Horizon horizon = {start, side, precision};
    g_auto(Growth) growth = growth_of(curve, &horizon);
    g_auto(Ball) factor = ball_zero();
    start_to(acb_realref(&factor), growth.degree + 1, &horizon);
    acb_mul(&growth.ball, &growth.ball, &factor, precision);
    acb_set_d(&factor, growth.degree + 1);
    acb_div(&growth.ball, &growth.ball, &factor, precision);
    acb_get_mag(r, &growth.ball);
    if (growth.degree >= -1 || !acb_is_finite(&growth.ball))
        mag_inf(r);
}
