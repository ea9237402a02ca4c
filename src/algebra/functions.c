#include "algebra/functions.h"

#include "algebra/conditions.h"
#include "algebra/special.h"

static void enclose_i(acb_t r, G_GNUC_UNUSED slong precision) {
    acb_onei(r);
}

static void enclose_euler(acb_t r, slong precision) {
    acb_zero(r);
    arb_const_euler(acb_realref(r), precision);
}

static void enclose_abs(acb_t r, const acb_t x, slong precision) {
    acb_abs(acb_realref(r), x, precision);
    arb_zero(acb_imagref(r));
}

static void enclose_erf_real(acb_t r, const acb_t x, slong precision) {
    acb_hypgeom_erf(r, x, precision);
    arb_zero(acb_imagref(r));
}

static void enclose_erf_imaginary(acb_t r, const acb_t x, slong precision) {
    acb_hypgeom_erf(r, x, precision);
    acb_div_onei(r, r);
    arb_zero(acb_imagref(r));
}

static void enclose_floor(acb_t r, const acb_t x, slong precision) {
    arb_floor(acb_realref(r), acb_realref(x), precision);
    arb_zero(acb_imagref(r));
}

static void enclose_ceil(acb_t r, const acb_t x, slong precision) {
    arb_ceil(acb_realref(r), acb_realref(x), precision);
    arb_zero(acb_imagref(r));
}

static void enclose_factorial(acb_t r, const acb_t x, slong precision) {
    acb_add_ui(r, x, 1, precision);
    acb_gamma(r, r, precision);
}

static void enclose_harmonic(acb_t r, const acb_t x, const acb_t order, slong precision) {
    g_auto(Ball) tail = ball_zero();
    acb_add_ui(&tail, x, 1, precision);
    if (acb_is_one(order)) {
        acb_digamma(&tail, &tail, precision);
        enclose_euler(r, precision);
        acb_add(r, r, &tail, precision);
    } else {
        acb_hurwitz_zeta(&tail, order, &tail, precision);
        acb_zeta(r, order, precision);
        acb_sub(r, r, &tail, precision);
    }
}

/* Between the integers a negative base follows a cosine, so that the value stays real. */
static void enclose_power(acb_t r, const acb_t base, const acb_t k, slong precision) {
    if (acb_is_int(k) || !arb_is_negative(acb_realref(base))) {
        acb_pow(r, base, k, precision);
        return;
    }
    g_auto(Ball) sign = ball_zero();
    acb_cos_pi(&sign, k, precision);
    acb_neg(r, base);
    acb_pow(r, r, k, precision);
    acb_mul(r, r, &sign, precision);
}

static void enclose_binomial(acb_t r, const acb_t x, const acb_t k, slong precision) {
    g_auto(Ball) first = ball_zero(), factor = ball_zero();
    acb_sub(&first, x, k, precision);
    acb_add_ui(&first, &first, 1, precision);
    acb_add_ui(&factor, k, 1, precision);
    acb_rgamma(&factor, &factor, precision);
    acb_rising(&first, &first, k, precision);
    acb_mul(r, &first, &factor, precision);
}

static void enclose_mod(acb_t r, const acb_t x, const acb_t divisor, slong precision) {
    g_auto(Ball) multiple = ball_zero();
    acb_div(&multiple, x, divisor, precision);
    enclose_floor(&multiple, &multiple, precision);
    acb_mul(&multiple, &multiple, divisor, precision);
    acb_sub(r, x, &multiple, precision);
}

static void enclose_min(acb_t r, const acb_t a, const acb_t b, slong precision) {
    arb_min(acb_realref(r), acb_realref(a), acb_realref(b), precision);
    arb_zero(acb_imagref(r));
}

static void enclose_max(acb_t r, const acb_t a, const acb_t b, slong precision) {
    arb_max(acb_realref(r), acb_realref(a), acb_realref(b), precision);
    arb_zero(acb_imagref(r));
}

#define SLOPE(name)                                                                                \
    static void name(Scalar *r, G_GNUC_UNUSED Field *field, G_GNUC_UNUSED const Scalar *x,         \
                     G_GNUC_UNUSED const Scalar *y)

SLOPE(slope_of_sqrt) {
    scalar_sqrt(r, field, x);
    scalar_div(r, &(Scalar){{1, 2}, NULL}, r);
}

SLOPE(slope_of_abs) {
    scalar_abs(r, field, x);
    scalar_div(r, r, x);
}

SLOPE(slope_of_exp) {
    scalar_exp(r, field, x);
}

SLOPE(slope_of_cos) {
    scalar_sin(r, field, x);
    scalar_neg(r, r);
}

SLOPE(slope_of_sin) {
    scalar_cos(r, field, x);
}

SLOPE(slope_of_log) {
    scalar_pow(r, x, -1);
}

SLOPE(slope_of_atan) {
    scalar_set_si(r, 1, 1);
    scalar_addmul(r, x, x);
    scalar_pow(r, r, -1);
}

SLOPE(slope_of_acos) {
    g_auto(Scalar) room = SCALAR(1);
    scalar_submul(&room, x, x);
    scalar_sqrt(r, field, &room);
    scalar_div(r, &SCALAR(-1), r);
}

SLOPE(slope_of_erf) {
    g_auto(Scalar) root = SCALAR(0);
    scalar_clear(r);
    scalar_submul(r, x, x);
    scalar_exp(r, field, r);
    scalar_set_pi(&root, field);
    scalar_sqrt(&root, field, &root);
    scalar_div(r, r, &root);
    scalar_scale(r, r, 2, 1);
}

SLOPE(slope_of_gamma) {
    g_auto(Scalar) factor = SCALAR(0);
    scalar_sub(r, x, &SCALAR(1));
    scalar_harmonic(r, field, r, &SCALAR(1));
    scalar_set_euler(&factor, field);
    scalar_sub(r, r, &factor);
    scalar_gamma(&factor, field, x);
    scalar_mul(r, r, &factor);
}

SLOPE(slope_of_harmonic) {
    g_auto(Scalar) order = SCALAR(0), whole = SCALAR(0);
    scalar_add(&order, y, &SCALAR(1));
    scalar_zeta(&whole, field, &order);
    scalar_harmonic(r, field, x, &order);
    scalar_sub(r, &whole, r);
    scalar_mul(r, r, y);
}

SLOPE(slope_of_floor) {
    scalar_clear(r);
}

SLOPE(slope_of_power) {
    scalar_integer_power(r, field, x, y);
    scalar_mul(r, r, y);
    scalar_div(r, r, x);
}

static bool real_log(Scalar *r, Field *field, const Scalar *x) {
    if (!(scalar_signs(x, NULL) & SIGN_POSITIVE))
        return false;
    scalar_log(r, field, x);
    return true;
}

static bool real_acos(Scalar *r, Field *field, const Scalar *x) {
    g_auto(Scalar) room = SCALAR(1);
    scalar_submul(&room, x, x);
    if (scalar_numeric_signs(&room) == SIGN_NEGATIVE)
        return false;
    scalar_acos(r, field, x);
    return true;
}

static void erf_real(Scalar *r, Field *field, const Scalar *x) {
    g_auto(Scalar) unused = SCALAR(0);
    scalar_erf(r, field, x);
    scalar_complex_parts(r, &unused, r);
}

static void erf_imaginary(Scalar *r, Field *field, const Scalar *x) {
    g_auto(Scalar) unused = SCALAR(0);
    scalar_erf(r, field, x);
    scalar_complex_parts(&unused, r, r);
}

static bool whole_power(Scalar *r, Field *field, const Scalar *base, const Scalar *k) {
    return (scalar_is_numeric(k) ? scalar_real_power : scalar_integer_power)(r, field, base, k);
}

/* By kind of symbol, and then the functions that are written through those. */
/* clang-format off */
static const Function FUNCTIONS[] = {
    [SYMBOL_PI] = {"pi", .number = acb_const_pi},
    [SYMBOL_I] = {"I", .number = enclose_i},
    [SYMBOL_EULER] = {"EulerGamma", .number = enclose_euler},
    [SYMBOL_SQRT] = {"sqrt", scalar_sqrt, .enclose = acb_sqrt, .slope = slope_of_sqrt},
    [SYMBOL_ABS] = {"abs", scalar_abs, .enclose = enclose_abs, .slope = slope_of_abs, true},
    [SYMBOL_EXP] = {"exp", scalar_exp, .enclose = acb_exp, .slope = slope_of_exp, true},
    [SYMBOL_COS] = {"cos", scalar_cos, .enclose = acb_cos, .slope = slope_of_cos, true},
    [SYMBOL_SIN] = {"sin", scalar_sin, .enclose = acb_sin, .slope = slope_of_sin, true},
    [SYMBOL_BARE_SIN] = {"sin", scalar_sin, .enclose = acb_sin, .slope = slope_of_sin, true},
    [SYMBOL_LOG] = {"log", .partial = real_log, .enclose = acb_log, .slope = slope_of_log},
    [SYMBOL_ATAN] = {"atan", scalar_atan, .enclose = acb_atan, .slope = slope_of_atan},
    [SYMBOL_ACOS] = {"acos", .partial = real_acos, .enclose = acb_acos, .slope = slope_of_acos},
    [SYMBOL_ERF] = {"erf", scalar_erf, .enclose = acb_hypgeom_erf, .slope = slope_of_erf, true},
    [SYMBOL_ERF_REAL] = {NULL, erf_real, .enclose = enclose_erf_real, .slope = slope_of_erf, true},
    [SYMBOL_ERF_IMAGINARY] = {NULL, erf_imaginary, .enclose = enclose_erf_imaginary,
                              .slope = slope_of_erf, true},
    [SYMBOL_GAMMA] = {"gamma", .partial = scalar_gamma, .enclose = acb_gamma,
                      .slope = slope_of_gamma},
    [SYMBOL_ZETA] = {"zeta", .partial = scalar_zeta, .enclose = acb_zeta},
    [SYMBOL_HARMONIC] = {"harmonic", .pair = scalar_harmonic, .enclose_pair = enclose_harmonic,
                         .slope = slope_of_harmonic},
    [SYMBOL_FLOOR] = {"floor", scalar_floor, .enclose = enclose_floor, .slope = slope_of_floor},
    [SYMBOL_POWER] = {NULL, .pair = whole_power, .enclose_pair = enclose_power,
                      .slope = slope_of_power},
    [SYMBOL_ROOT_SUM] = {NULL, .pair = scalar_power_sum},
    [SYMBOL_MIN] = {"min", .pair = scalar_min, .enclose_pair = enclose_min},
    [SYMBOL_MAX] = {"max", .pair = scalar_max, .enclose_pair = enclose_max},
    [SYMBOL_KINDS] = {"ceil", scalar_ceil, .enclose = enclose_ceil},
    {"factorial", .partial = scalar_factorial, .enclose = enclose_factorial},
    {"rising", .pair = scalar_rising, .enclose_pair = acb_rising},
    {"binomial", .pair = scalar_binomial, .enclose_pair = enclose_binomial},
    {"choose", .pair = scalar_binomial, .enclose_pair = enclose_binomial},
    {"mod", .pair = scalar_mod, .enclose_pair = enclose_mod},
};
/* clang-format on */

const Function *function_of_kind(SymbolKind kind) {
    return &FUNCTIONS[kind];
}

const Function *function_named(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++)
        if (FUNCTIONS[i].name && !FUNCTIONS[i].number &&
            !g_ascii_strcasecmp(name, FUNCTIONS[i].name))
            return &FUNCTIONS[i];
    return NULL;
}

bool function_apply(Scalar *r, const Function *function, Field *field, const Scalar *x,
                    const Scalar *y) {
    if (!function->complex &&
        (scalar_has_kind(x, SYMBOL_I) || (function->pair && scalar_has_kind(y, SYMBOL_I))))
        return false;
    if (function->pair)
        return function->pair(r, field, x, y);
    if (function->partial)
        return function->partial(r, field, x);
    function->total(r, field, x);
    return true;
}

void function_enclose(acb_t r, const Function *function, const acb_t x, const acb_t y,
                      slong precision) {
    if (function->number)
        function->number(r, precision);
    else if (function->enclose)
        function->enclose(r, x, precision);
    else
        function->enclose_pair(r, x, y, precision);
}
