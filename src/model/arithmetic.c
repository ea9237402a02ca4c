#include "model/arithmetic.h"

#include "algebra/functions.h"
#include "algebra/special.h"
#include "base/limits.h"

bool is_scalar_function(const char *name) {
    const Function *function = function_named(name);
    return function && function <= function_of_kind(SYMBOL_ERF);
}

bool is_formula_function(const char *name) {
    return function_named(name);
}

/* min and max take any number of arguments. */
static bool folds(const Function *function) {
    return function->pair == scalar_min || function->pair == scalar_max;
}

bool checked_call(Scalar *r, Field *field, const char *name, const Scalar *arguments, int count,
                  Error **error) {
    const Function *function = function_named(name);
    int most = function->pair ? 2 : 1, least = function->pair == scalar_harmonic ? 1 : most;
    if (count < least || (count > most && !folds(function)))
        return fail(error, NO_SPAN, "%s takes %s", function->name,
                    folds(function) ? "2 or more arguments"
                    : least < most  ? "1 or 2 arguments"
                    : most == 2     ? "2 arguments"
                                    : "1 argument");
    const Scalar *order = function->partial == scalar_zeta                  ? &arguments[0]
                          : function->pair == scalar_harmonic && count == 2 ? &arguments[1]
                                                                            : NULL;
    if (order && !scalar_is_numeric(order))
        return fail(error, NO_SPAN, "the order of %s must be a number", function->name);
    g_auto(Scalar) value = scalar_copy(&arguments[0]);
    for (int i = 1; i < MAX(count, 2); i++)
        if (!function_apply(&value, function, field, &value,
                            i < count ? &arguments[i] : &SCALAR(1)))
            return fail(error, NO_SPAN, "%s is not defined for %s", function->name,
                        count == 1 ? "this argument" : "these arguments");
    scalar_swap(r, &value);
    return true;
}

bool checked_function(Scalar *r, Field *field, const char *name, const Scalar *argument,
                      Error **error) {
    return checked_call(r, field, name, argument, 1, error);
}

void enclose_call(acb_t r, const char *name, acb_srcptr arguments, int count, slong precision) {
    g_auto(Ball) value = ball_zero(), one = ball_zero();
    acb_set(&value, arguments);
    acb_one(&one);
    for (int i = 1; i < MAX(count, 2); i++)
        function_enclose(&value, function_named(name), &value, i < count ? arguments + i : &one,
                         precision);
    acb_swap(r, &value);
}

void enclose_function(acb_t r, const char *name, slong precision) {
    enclose_call(r, name, r, 1, precision);
}

bool checked_divisor(const Scalar *divisor, Error **error) {
    Truth zero = scalar_vanishes(divisor);
    return zero == TRUTH_NO ||
           fail(error, NO_SPAN,
                zero == TRUTH_YES ? "division by zero" : "cannot tell whether a divisor is zero");
}

bool checked_power(Scalar *r, Field *field, const Scalar *base, const Scalar *exponent,
                   Error **error) {
    if (scalar_numeric_signs(exponent) == SIGN_NEGATIVE && !checked_divisor(base, error))
        return false;
    if (scalar_real_power(r, field, base, exponent))
        return true;
    if (!scalar_is_integer(exponent) &&
        (scalar_has_kind(base, SYMBOL_I) || !(scalar_signs(base, NULL) & SIGN_POSITIVE)))
        return fail(error, NO_SPAN, "only a positive number has a power that is not an integer");
    fail(error, NO_SPAN, "this power exceeds the size limit of %d bits", LIMIT_NUMBER_BITS);
    return error_mark(error, CAUSE_LIMIT);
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
