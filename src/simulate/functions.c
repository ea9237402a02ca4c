#include "simulate/functions.h"

#include <math.h>

#include "base/limits.h"

#define UNARY(name, value)                                                                         \
    static double name(double x, double unused G_GNUC_UNUSED) {                                    \
        return value;                                                                              \
    }

UNARY(square_root, sqrt(x))
UNARY(exponential, exp(x))
UNARY(logarithm, x > 0 ? log(x) : NAN)
UNARY(sine, sin(x))
UNARY(cosine, cos(x))
UNARY(arc_tangent, atan(x))
UNARY(arc_cosine, acos(x))
UNARY(error_function, erf(x))
UNARY(absolute, fabs(x))
UNARY(is_integer, isfinite(x) ? (double)(fabs(x - round(x)) <= 0x1p-40 * fabs(x)) : NAN)

/* The product of the k factors (a + i*step)/(1 + i*growth). */
static double factors(double a, double k, int step, int growth) {
    if (!(k >= 0 && k <= LIMIT_DEGREE) || k != round(k))
        return NAN;
    double product = 1;
    for (int i = 0; i < (int)k; i++)
        product *= (a + i * step) / (1 + i * growth);
    return product;
}

UNARY(factorial, factors(1, x, 1, 0))

static double rising(double a, double k) {
    return factors(a, k, 1, 0);
}

static double choose(double a, double k) {
    return factors(a, k, -1, 1);
}

double function_divide(double a, double b) {
    return b != 0 ? a / b : NAN;
}

double function_power(double base, double exponent) {
    return base != 0 || exponent >= 0 ? pow(base, exponent) : NAN;
}

static const struct {
    const char *name;
    int count;
    Function function;
} FUNCTIONS[] = {
    {"sqrt", 1, square_root},   {"exp", 1, exponential},    {"log", 1, logarithm},
    {"sin", 1, sine},           {"cos", 1, cosine},         {"atan", 1, arc_tangent},
    {"acos", 1, arc_cosine},    {"erf", 1, error_function}, {"abs", 1, absolute},
    {"rising", 2, rising},      {"choose", 2, choose},      {"factorial", 1, factorial},
    {"integer", 1, is_integer},
};

Function function_find(const char *name, int *count) {
    for (size_t i = 0; i < G_N_ELEMENTS(FUNCTIONS); i++)
        if (!g_ascii_strcasecmp(FUNCTIONS[i].name, name)) {
            *count = FUNCTIONS[i].count;
            return FUNCTIONS[i].function;
        }
    return NULL;
}
