/* How a formula behaves for large n: like coefficient * n^power * base^n, or only as large. */
#pragma once

#include "formula/formula.h"

typedef enum {
    COURSE_ZERO,   /* it is zero from some n on */
    COURSE_STEADY, /* its ratio to that term tends to 1 */
    COURSE_WAVERS, /* its ratio has no limit, but stays between two positive numbers */
    COURSE_SWINGS, /* its ratio is bounded, and keeps coming back above and below some +-c */
    COURSE_UNSURE, /* its ratio is bounded and has no limit, and may come near 0 */
} Course;

typedef struct {
    Course course;
    Scalar coefficient, base, power;
    bool measured;  /* if not, the base is no scalar; it is at least 1 only if `base` is 1 */
    Formula *terms; /* the leading term, or NULL if no formula can state it */
} Growth;

#define GROWTH_ZERO ((Growth){COURSE_ZERO, SCALAR(0), SCALAR(0), SCALAR(0), true, NULL})

void growth_clear(Growth *growth);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Growth, growth_clear)

/* For a simplified formula, into GROWTH_ZERO. False on an error. */
bool formula_growth(Growth *growth, const Formula *f, const Provisos *provisos);
