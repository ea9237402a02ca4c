#include "query/analysis.h"

#include "query/derivative.h"
#include "query/sized.h"
#include "summation/asymptotics.h"
#include "summation/calls.h"

static bool reaches_large_sizes(const Provisos *provisos) {
    return !sizes_are_restricted(provisos) ||
           fail(provisos->error, NO_SPAN, "the formula is not known to hold for large n");
}

bool analysis_limit(Scalar *value, int *infinite, const Formula *f, const Provisos *provisos) {
    return reaches_large_sizes(provisos) && asymptotic_limit(value, infinite, f, provisos);
}

Formula *analysis_leading(const Formula *f, const Provisos *provisos) {
    return reaches_large_sizes(provisos) ? asymptotic_leading(f, provisos) : NULL;
}

Formula *analysis_derivative(const Formula *f, const Symbol *constant, const Provisos *provisos) {
    return formula_derivative(f, constant, provisos);
}

Formula *analysis_of_size(const Scalar *value, const Symbol *size, const Provisos *provisos) {
    return formula_of_scalar(value, size, provisos);
}
