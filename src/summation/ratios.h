/* A formula multiplied out, as a ratio of closed forms. */
#pragma once

#include "formula/formula.h"
#include "summation/closed.h"

typedef struct {
    Closed *top;
    Closed *bottom; /* NULL for 1 */
    slong from;     /* from here on, it has the formula's value wherever that has one */
    slong regular;  /* and from here on, no rational divisor in the formula is zero */
} ClosedRatio;

#define CLOSED_RATIO_NONE ((ClosedRatio){NULL, NULL, 0, 0})

void closed_ratio_clear(ClosedRatio *ratio);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ClosedRatio, closed_ratio_clear)

typedef struct {
    const Provisos *provisos;
    bool eager; /* floors, minima and maxima are worked out too, though that makes them longer */
    /* If not NULL, each other function becomes a symbol of its own, and is listed here. The result
     * then holds at each n for some values of those symbols, and must not be shifted or summed. */
    GPtrArray *opaque;
} Conversion;

/* Into CLOSED_RATIO_NONE. False, without an error, if the formula has no such form. */
bool ratio_of_formula(ClosedRatio *r, const Formula *f, const Conversion *conversion);
