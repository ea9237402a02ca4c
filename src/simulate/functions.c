#include "simulate/functions.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_sf_psi.h>
#include <gsl/gsl_sf_zeta.h>
#include <math.h>

#include "base/limits.h"

#define UNARY(name, value)                                                                         \
    static double name(double x, double unused G_GNUC_UNUSED) {                                    \
        return value;                                                                              \
    }

UNARY(square_root, sqrt(x))
UNARY(exponential, exp(x))
UNARY(logarithm, x >= DBL_MIN ? log(x) : NAN)
UNARY(sine, sin(x))
UNARY(cosine, cos(x))
UNARY(arc_tangent, atan(x))
UNARY(arc_cosine, acos(x))
UNARY(error_function, erf(x))
UNARY(absolute, fabs(x))
UNARY(gamma_function, x > 0 || x != round(x) ? tgamma(x) : NAN)
UNARY(zeta, gsl_sf_zeta(x))

/* So that 0.3/0.1 is 3. */
static double snapped(double x) {
    return fabs(x - round(x)) <= fmin(0x1p-40 * fabs(x), 0x1p-10) ? round(x) : x;
}

UNARY(round_down, floor(snapped(x)))
UNARY(round_up, ceil(snapped(x)))
UNARY(round_inward, trunc(snapped(x)))

double function_is_integer(double x, double unused G_GNUC_UNUSED) {
    return isfinite(x) ? (double)(snapped(x) == round(x)) : NAN;
}

/* With the sign of b. Past 2^53, a double has lost the digits that decide it. */
static double modulo(double a, double b) {
    if (!(fabs(a) <= 0x1p53) || b == 0)
        return NAN;
    if (a != round(a) || b != round(b)) {
        double quotient = snapped(a / b);
        return quotient == round(quotient) ? 0 : a - b * floor(quotient);
    }
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static double least(double a, double b) {
    return a <= b || isnan(a) ? a : b;
}

static double greatest(double a, double b) {
    return a >= b || isnan(a) ? a : b;
}

static double harmonic(double x, double order) {
    if (!(x > -1))
        return NAN;
    if (x == round(x) && x <= 20) {
        double sum = 0;
        for (int k = 1; k <= (int)x; k++)
            sum += pow(k, -order);
        return sum;
    }
    return order == 1 ? gsl_sf_psi(x + 1) + M_EULER
                      : gsl_sf_zeta(order) - gsl_sf_hzeta(order, x + 1);
}

/* The product of the k factors (a + i*step)/(1 + i*growth). */
static double factors(double a, double k, int step, int growth) {
    if (!(k >= 0 && k <= LIMIT_DEGREE) || k != round(k))
        return NAN;
    double product = 1;
    for (int i = 0; i < (int)k; i++)
        product *= (a + i * step) / (1 + i * growth);
    return product;
}

UNARY(factorial, x == round(x) ? factors(1, x, 1, 0) : tgamma(x + 1))

static double rising(double a, double k) {
    return k == round(k) && k >= 0 ? factors(a, k, 1, 0) : tgamma(a + k) / tgamma(a);
}

static double choose(double a, double k) {
    if (a == round(a) && a >= 0 && k > a / 2)
        k = a - k;
    return k == round(k) && k < 0 ? 0 : factors(a, k, -1, 1);
}

/* A number below DBL_MIN has lost its digits, and stands only for something tiny. */
double function_divide(double a, double b) {
    return fabs(b) >= DBL_MIN ? a / b : NAN;
}

double function_power(double base, double exponent) {
    if (fabs(base) < DBL_MIN && exponent < (base == 0 ? 0 : 0.5) && exponent != 0)
        return NAN;
    return pow(base, exponent);
}

static const NamedFunction FUNCTIONS[] = {
    {"sqrt", square_root, 1, 1, false},
    {"exp", exponential, 1, 1, false},
    {"log", logarithm, 1, 1, false},
    {"sin", sine, 1, 1, false},
    {"cos", cosine, 1, 1, false},
    {"atan", arc_tangent, 1, 1, false},
    {"acos", arc_cosine, 1, 1, false},
    {"erf", error_function, 1, 1, false},
    {"abs", absolute, 1, 1, false},
    {"rising", rising, 2, 2, false},
    {"choose", choose, 2, 2, false},
    {"binomial", choose, 2, 2, false},
    {"factorial", factorial, 1, 1, false},
    {"gamma", gamma_function, 1, 1, false},
    {"zeta", zeta, 1, 1, false},
    {"harmonic", harmonic, 1, 2, false},
    {"min", least, 2, G_MAXINT, false},
    {"max", greatest, 2, G_MAXINT, false},
    {"integer", function_is_integer, 1, 1, true},
    {"floor", round_down, 1, 1, true},
    {"ceil", round_up, 1, 1, true},
    {"int", round_inward, 1, 1, true},
    {"mod", modulo, 2, 2, true},
};

const NamedFunction *function_find(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++)
        if (!g_ascii_strcasecmp(FUNCTIONS[i].name, name))
            return &FUNCTIONS[i];
    return NULL;
}

const char *function_problem(RealFunction function) {
    return function == function_divide ? "this divides by zero, or by less than 10^-308"
           : function == modulo        ? "this divides by zero, or divides a number past 2^53"
           : function == logarithm     ? "this is undefined, or its argument is below 10^-308"
                                       : "this is undefined";
}
