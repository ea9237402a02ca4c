#include "query/analysis.h"

#include "formula/limit.h"
#include "query/derivative.h"

static bool expect_c_finite(const Formula *f, const Provisos *provisos) {
    return formula_is_c_finite(f) || fail(provisos->error, NO_SPAN, "this needs a closed form");
}

bool analysis_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    return expect_c_finite(f, provisos) && formula_limit(value, infinite, f, provisos);
}

Formula *analysis_leading(const Formula *f, const Provisos *provisos) {
    return expect_c_finite(f, provisos) ? formula_leading(f, provisos) : NULL;
}

Formula *analysis_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos) {
    return formula_derivative(f, constant, provisos);
}

Formula *analysis_of_size(const Scalar *value, const Symbol *size, const Provisos *provisos) {
    g_auto(Univariate) polynomial = UNIVARIATE_ZERO;
    g_auto(Scalar) divisor = SCALAR(0);
    scalar_collect(&polynomial, value, size);
    scalar_denominator(&divisor, value);
    bool plain = !scalar_mentions(&divisor, size);
    for (int k = 0; k < polynomial.length; k++)
        plain &= !scalar_mentions(&polynomial.coefficients[k], size);
    if (!plain) {
        fail(provisos->error, NO_SPAN, "this is no polynomial in the size");
        return NULL;
    }
    scalar_div(&divisor, &SCALAR(1), &divisor);
    return formula_scaled(formula_of(sequence_term(&polynomial, &SCALAR(1))), &divisor);
}
