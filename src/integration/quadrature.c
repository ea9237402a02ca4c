#include "integration/quadrature.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "algebra/substitution.h"
#include "integration/enclosure.h"
#include "notation/trees.h"

enum {
    TRIAL_PRECISION = 96,
    GUARD_BITS = 16,
    NARROW_BITS = 60,
    EVALUATIONS_PER_BIT = 400,
    SLICES_PER_BIT = 2
};

typedef struct {
    Curve *curve;
    Scalar ends[2];
    bool bounded[2];
    bool planar; /* over the unit square */
    Node *form;
    Ball best;
    slong precision; /* at which that was found */
} Quadrature;

static void quadrature_free(void *data) {
    Quadrature *quadrature = data;
    curve_free(quadrature->curve);
    scalar_clear(&quadrature->ends[0]);
    scalar_clear(&quadrature->ends[1]);
    node_unref(quadrature->form);
    acb_clear(&quadrature->best);
    g_free(quadrature);
}

static int integrand_at(acb_ptr r, const acb_t x, void *curve, slong order, slong precision) {
    curve_enclose(r, curve, x, order > 0, precision);
    return 0;
}

typedef struct {
    Curve *surface;
    Ball point[2];
    bool analytic;
} Slice;

static int slice_at(acb_ptr r, const acb_t y, void *data, slong order, slong precision) {
    Slice *slice = data;
    acb_set(&slice->point[1], y);
    curve_enclose(r, slice->surface, slice->point, slice->analytic || order > 0, precision);
    return 0;
}

/* A wide ball only serves for a bound, so a few strips will do for it. */
static int inner_integral_at(acb_ptr r, const acb_t x, void *surface, slong order,
                             slong precision) {
    enum { STRIP_BITS = 3, INNER_EVALUATIONS = 600 };
    Slice slice = {surface, {*x, ball_zero()}, order > 0};
    g_auto(Ball) y = ball_zero(), part = ball_zero();
    acb_zero(r);
    if (order > 0 || mag_cmp_2exp_si(arb_radref(acb_realref(x)), -precision / 2) > 0) {
        for (int strip = 0; strip < 1 << STRIP_BITS; strip++) {
            arb_zero_pm_one(acb_realref(&y));
            acb_add_si(&y, &y, 2L * strip + 1, precision);
            acb_mul_2exp_si(&y, &y, -STRIP_BITS - 1);
            slice_at(&part, &y, &slice, 0, precision);
            acb_add(r, r, &part, precision);
        }
        acb_mul_2exp_si(r, r, -STRIP_BITS);
    } else {
        acb_calc_integrate_opt_t options;
        acb_calc_integrate_opt_init(options);
        options->eval_limit = INNER_EVALUATIONS;
        acb_one(&y);
        mag_set_ui_2exp_si(arb_radref(acb_realref(&part)), 1, GUARD_BITS - precision);
        acb_calc_integrate(r, slice_at, &slice, &(Ball){0}, &y, precision - GUARD_BITS,
                           arb_radref(acb_realref(&part)), options, precision);
    }
    acb_clear(&slice.point[1]);
    return 0;
}

/* Sets the end to a point past the other one, beyond which the integral is small, and adds what is
 * cut off to the error. */
static void cut_off(acb_t end, mag_t error, Curve *curve, const acb_t other, int side,
                    slong precision) {
    mag_t tail;
    mag_init(tail);
    arb_ptr start = acb_realref(end);
    acb_get_abs_ubound_arf(arb_midref(start), other, precision);
    arf_ceil(arb_midref(start), arb_midref(start));
    arb_add_ui(start, start, 1, ARF_PREC_EXACT);
    for (slong i = 0; i < precision && (!i || mag_cmp_2exp_si(tail, -precision) > 0); i++) {
        arb_mul_2exp_si(start, start, 1);
        curve_bound_tail(tail, curve, start, side, FIRST_PRECISION);
    }
    arb_mul_si(start, start, side, ARF_PREC_EXACT);
    mag_add(error, error, tail);
    mag_clear(tail);
}

static void refine(Quadrature *quadrature, slong precision) {
    g_auto(Ball) low = ball_zero(), high = ball_zero(), slack = ball_zero();
    mag_ptr error = arb_radref(acb_realref(&slack)), tolerance = arb_radref(acb_imagref(&slack));
    quadrature->precision = precision;
    scalar_enclose(&low, &quadrature->ends[0], precision + GUARD_BITS);
    scalar_enclose(&high, &quadrature->ends[1], precision + GUARD_BITS);
    if (!quadrature->bounded[0])
        cut_off(&low, error, quadrature->curve, &high, -1, precision);
    if (!quadrature->bounded[1])
        cut_off(&high, error, quadrature->curve, quadrature->bounded[0] ? &low : &(Ball){0}, 1,
                precision);
    acb_calc_integrate_opt_t options;
    acb_calc_integrate_opt_init(options);
    options->eval_limit = (quadrature->planar ? SLICES_PER_BIT : EVALUATIONS_PER_BIT) * precision;
    mag_set_ui_2exp_si(tolerance, 1, -precision);
    acb_indeterminate(&quadrature->best);
    if (mag_is_finite(error))
        acb_calc_integrate(&quadrature->best, quadrature->planar ? inner_integral_at : integrand_at,
                           quadrature->curve, &low, &high, precision, tolerance, options,
                           precision + GUARD_BITS);
    arb_add_error_mag(acb_realref(&quadrature->best), error);
    /* An integrand that leaves its domain is indeterminate, so what is finite is real. */
    arb_zero(acb_imagref(&quadrature->best));
}

static void enclose(acb_t r, void *data, slong precision) {
    Quadrature *quadrature = data;
    slong bits = MIN(precision, quadrature->planar ? LIMIT_CUBATURE_BITS : LIMIT_QUADRATURE_BITS);
    if (bits > quadrature->precision)
        refine(quadrature, bits);
    acb_set(r, &quadrature->best);
}

static Node *end_tree(const Scalar *end, int side) {
    if (end)
        return scalar_tree(end);
    return side > 0 ? node_name("inf") : node_of(NODE_NEGATE, NULL, node_name("inf"), NULL);
}

static Node *tree_in_x(GString *key, const Poly *p, const Atom *u) {
    g_auto(Poly) shown = poly_atom(ring_variable(u->ring, "x"));
    poly_substitute(&shown, p, u, &shown);
    poly_append_key(key, &shown);
    g_string_append_c(key, '|');
    return poly_tree(&shown);
}

/* Takes over the quadrature. */
static bool certify(Scalar *r, Quadrature *quadrature, const char *key, Field *field) {
    bool numeric =
        scalar_is_numeric(&quadrature->ends[0]) && scalar_is_numeric(&quadrature->ends[1]);
    if (numeric)
        refine(quadrature, TRIAL_PRECISION);
    if (!numeric || !acb_is_finite(&quadrature->best) ||
        (acb_rel_accuracy_bits(&quadrature->best) < NARROW_BITS &&
         mag_cmp_2exp_si(arb_radref(acb_realref(&quadrature->best)), -NARROW_BITS) > 0)) {
        quadrature_free(quadrature);
        return false;
    }
    scalar_set_symbol(
        r,
        field_opaque(field, key, (Opaque){enclose, quadrature->form, quadrature, quadrature_free}));
    return true;
}

static Node *integral_tree(Node *integrand, const char *variable, const Scalar *const ends[2]) {
    Node *call = node_of(NODE_CALL, "integral", integrand, node_name(variable));
    for (int end = 0; end < 2; end++)
        node_append(call, end_tree(ends[end], 2 * end - 1));
    return call;
}

bool certified_integral(Scalar *r, const Poly *integrand, const Atom *u,
                        const Scalar *const ends[2]) {
    return certified_power_integral(r, integrand, &POLY_ZERO, 0, u, ends);
}

bool certified_power_integral(Scalar *r, const Poly *factor, const Poly *base, int exponent,
                              const Atom *u, const Scalar *const ends[2]) {
    Curve *curve = exponent ? curve_times_power(curve_new(factor, u), curve_new(base, u), exponent)
                            : curve_new(factor, u);
    if (!curve)
        return false;
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "integral %d ", exponent);
    Node *integrand = tree_in_x(key, factor, u);
    if (exponent)
        integrand =
            node_of(NODE_PRODUCT, NULL, integrand, power_tree(tree_in_x(key, base, u), exponent));
    Quadrature *quadrature = g_new(Quadrature, 1);
    *quadrature = (Quadrature){curve,
                               {SCALAR(0), SCALAR(0)},
                               {ends[0], ends[1]},
                               false,
                               integral_tree(integrand, "x", ends),
                               ball_zero(),
                               0};
    for (int end = 0; end < 2; end++) {
        scalar_set(&quadrature->ends[end], ends[end] ? ends[end] : &SCALAR(0));
        g_string_append(key, ends[end] ? " end " : " endless ");
        scalar_append_key(key, &quadrature->ends[end]);
    }
    return certify(r, quadrature, key->str, ring_field(u->ring));
}

bool certified_double_integral(Scalar *r, const Poly *integrand, const Atom *u, const Atom *v) {
    Curve *surface = surface_new(integrand, u, v);
    if (!surface)
        return false;
    const Scalar *const ends[] = {&SCALAR(0), &SCALAR(1)};
    g_autoptr(GString) key = g_string_new("double integral ");
    g_auto(Poly) shown = poly_atom(ring_variable(u->ring, "y"));
    poly_substitute(&shown, integrand, v, &shown);
    Node *form = integral_tree(integral_tree(tree_in_x(key, &shown, u), "y", ends), "x", ends);
    Quadrature quadrature = {surface, {SCALAR(0), SCALAR(1)}, {true, true}, true, form, ball_zero(),
                             0};
    return certify(r, g_memdup2(&quadrature, sizeof quadrature), key->str, ring_field(u->ring));
}
