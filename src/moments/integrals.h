/* Exact integrals of u^k * exp(a*u^2 + b*u), for densities and thresholds. */
#pragma once

#include "moments/pass.h"

typedef struct {
    int power;
    Scalar square, slope; /* a, which is real, and b, which may be complex */
    Scalar ends[2];
    bool bounded[2]; /* false for an end at infinity */
} Integral;

void integral_clear(Integral *integral);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Integral, integral_clear)

/* Moves the lower (0) or upper (1) end inward to the point, if that is inward. Where the constants
 * leave the order open, it is taken to be, and that becomes a condition. */
void integral_restrict(Integral *integral, int end, const Scalar *point, const BackwardPass *pass);
/* Fails if it diverges. */
bool integral_value(Scalar *r, const Integral *integral, const BackwardPass *pass);
