#include "integration/quadrature.h"

#include "algebra/numeric.h"
#include "algebra/structure.h"
#include "algebra/substitution.h"
#include "integration/enclosure.h"
#include "notation/trees.h"

enum { TRIAL_PRECISION = 96, GUARD_BITS = 16, NARROW_BITS = 60, EVALUATIONS_PER_BIT = 400 };

typedef struct {
    Curve *curve;
    Scalar ends[2];
    bool bounded[2];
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
    options->eval_limit = EVALUATIONS_PER_BIT * precision;
    mag_set_ui_2exp_si(tolerance, 1, -precision);
    acb_indeterminate(&quadrature->best);
    if (mag_is_finite(error))
        acb_calc_integrate(&quadrature->best, integrand_at, quadrature->curve, &low, &high,
                           precision, tolerance, options, precision + GUARD_BITS);
    arb_add_error_mag(acb_realref(&quadrature->best), error);
    /* An integrand that leaves its domain is indeterminate, so what is finite is real. */
    arb_zero(acb_imagref(&quadrature->best));
}

static void enclose(acb_t r, void *data, slong precision) {
    Quadrature *quadrature = data;
    if (MIN(precision, LIMIT_QUADRATURE_BITS) > quadrature->precision)
        refine(quadrature, MIN(precision, LIMIT_QUADRATURE_BITS));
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
                               node_of(NODE_CALL, "integral", integrand, node_name("x")),
                               ball_zero(),
                               0};
    bool numeric = true;
    for (int end = 0; end < 2; end++) {
        scalar_set(&quadrature->ends[end], ends[end] ? ends[end] : &SCALAR(0));
        numeric = numeric && scalar_is_numeric(&quadrature->ends[end]);
        node_append(quadrature->form, end_tree(ends[end], 2 * end - 1));
        g_string_append(key, ends[end] ? " end " : " endless ");
        scalar_append_key(key, &quadrature->ends[end]);
    }
    if (numeric)
        refine(quadrature, TRIAL_PRECISION);
    if (!numeric || !acb_is_finite(&quadrature->best) ||
        (acb_rel_accuracy_bits(&quadrature->best) < NARROW_BITS &&
         mag_cmp_2exp_si(arb_radref(acb_realref(&quadrature->best)), -NARROW_BITS) > 0)) {
        quadrature_free(quadrature);
        return false;
    }
    scalar_set_symbol(
        r, field_opaque(ring_field(u->ring), key->str,
                        (Opaque){enclose, quadrature->form, quadrature, quadrature_free}));
    return true;
}
