#include "algebra/numeric.h"

Signs signs_negated(Signs signs) {
    return (signs & SIGN_ZERO) | (signs & SIGN_NEGATIVE ? SIGN_POSITIVE : 0) |
           (signs & SIGN_POSITIVE ? SIGN_NEGATIVE : 0);
}

Signs signs_product(Signs a, Signs b) {
    return (a & SIGN_ZERO) | (a & SIGN_POSITIVE ? b : 0) |
           (a & SIGN_NEGATIVE ? signs_negated(b) : 0);
}
