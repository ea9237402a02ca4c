#include "model/arithmetic.h"

#include "algebra/elementary.h"
#include "base/limits.h"

static void ball_abs(acb_t r, const acb_t x, slong precision) {
    acb_abs(acb_realref(r), x, precision);
    arb_zero(acb_imagref(r));
}

typedef struct {
    const char *name;
    ScalarFunction exact;
    void (*enclose)(acb_t, const acb_t, slong);
    bool real_only;
} Function;

static const Function FUNCTIONS[] = {
    {"sqrt", scalar_sqrt, acb_sqrt, true}, {"exp", scalar_exp, acb_exp, false},
    {"log", scalar_log, acb_log, true},    {"sin", scalar_sin, acb_sin, false},
    {"cos", scalar_cos, acb_cos, false},   {"atan", scalar_atan, acb_atan, true},
    {"acos", scalar_acos, acb_acos, true}, {"erf", scalar_erf, acb_hypgeom_erf, false},
    {"abs", scalar_abs, ball_abs, false},
};

static const Function *find_function(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++)
        if (!g_ascii_strcasecmp(name, FUNCTIONS[i].name))
            return &FUNCTIONS[i];
    return NULL;
}

bool is_scalar_function(const char *name) {
    return find_function(name);
}

static bool in_domain(const Function *function, const Scalar *argument) {
    if (function->real_only && scalar_has_kind(argument, SYMBOL_I))
        return false;
    if (function->exact == scalar_log)
        return scalar_signs(argument, NULL) & SIGN_POSITIVE;
    if (function->exact != scalar_acos)
        return true;
    g_auto(Scalar) room = SCALAR(1);
    scalar_submul(&room, argument, argument);
    return scalar_numeric_signs(&room) != SIGN_NEGATIVE;
}

bool checked_function(Scalar *r, Field *field, const char *name, const Scalar *argument,
                      Error **error) {
    const Function *function = find_function(name);
    if (!in_domain(function, argument))
        return fail(error, NO_SPAN, "%s is not defined for this argument", function->name);
    function->exact(r, field, argument);
    return true;
}

void enclose_function(acb_t r, const char *name, slong precision) {
    find_function(name)->enclose(r, r, precision);
}

bool checked_divisor(const Scalar *divisor, Error **error) {
    Truth zero = scalar_vanishes(divisor);
    return zero == TRUTH_NO ||
           fail(error, NO_SPAN,
                zero == TRUTH_YES ? "division by zero" : "cannot tell whether a divisor is zero");
}

static bool integer_power(Scalar *r, const Scalar *base, const fmpz *exponent, Error **error) {
    if (fmpz_sgn(exponent) < 0 && !checked_divisor(base, error))
        return false;
    if (scalar_is_rational(base) && fmpq_height_bits(&base->rational) <= 1) {
        scalar_pow(r, base, fmpz_is_zero(exponent) ? 0 : 2 - fmpz_is_odd(exponent));
        return true;
    }
    if (!scalar_pow_fits(base, exponent))
        return fail(error, NO_SPAN, "this power exceeds the size limit of %d bits",
                    LIMIT_NUMBER_BITS);
    scalar_pow(r, base, fmpz_get_si(exponent));
    return true;
}

bool checked_power(Scalar *r, Field *field, const Scalar *base, const Scalar *exponent,
                   Error **error) {
    if (scalar_is_integer(exponent))
        return integer_power(r, base, fmpq_numref(&exponent->rational), error);
    if (scalar_is_zero(base) && scalar_numeric_signs(exponent) == SIGN_POSITIVE) {
        scalar_clear(r);
        return true;
    }
    if (scalar_has_kind(base, SYMBOL_I) || !(scalar_signs(base, NULL) & SIGN_POSITIVE))
        return fail(error, NO_SPAN, "only a positive number has a power that is not an integer");
    g_auto(Scalar) twice = SCALAR(0), root = SCALAR(0);
    scalar_scale(&twice, exponent, 2, 1);
    if (scalar_is_integer(&twice)) {
        scalar_sqrt(&root, field, base);
        return integer_power(r, &root, fmpq_numref(&twice.rational), error);
    }
    scalar_log(&root, field, base);
    scalar_mul(&root, &root, exponent);
    scalar_exp(r, field, &root);
    return true;
}

/* By the set of signs. */
static const char *const COMPARISONS[] = {NULL, "<", "==", "<=", ">", "!=", ">="};

Signs comparison_signs(const char *comparison) {
    Signs signs = SIGN_NEGATIVE;
    while (!g_str_equal(COMPARISONS[signs], comparison))
        signs++;
    return signs;
}

const char *signs_comparison(Signs signs) {
    return COMPARISONS[signs];
}
