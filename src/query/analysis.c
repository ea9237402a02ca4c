#include "query/analysis.h"

#include "query/derivative.h"
#include "summation/asymptotics.h"
#include "summation/calls.h"

bool analysis_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    return asymptotic_limit(value, infinite, f, provisos);
}

Formula *analysis_leading(const Formula *f, const Provisos *provisos) {
    return asymptotic_leading(f, provisos);
}

Formula *analysis_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos) {
    return formula_derivative(f, constant, provisos);
}

Formula *analysis_of_size(const Scalar *value, const Symbol *size, const Provisos *provisos) {
    return formula_of_scalar(value, size, provisos);
}
