/* The roots of greatest modulus in a component, and how they compare.
 *
 * Where constants leave an order open, these functions choose one and make it a condition. */
#pragma once

#include "formula/formula.h"

/* Makes the result depend on the value having one of these signs, if the facts and the conditions
 * so far allow that. */
bool provisos_suppose(const Provisos *provisos, const Scalar *value, Signs signs);

/* Whether every root of the component lies strictly inside the circle of this positive radius. */
bool roots_within(const Component *component, const Scalar *radius, const Provisos *provisos);

typedef struct {
    const Component *component;
    bool positive; /* a positive root has the greatest modulus */
    bool turning;  /* another root has it */
    bool measured; /* the modulus is in the field, as it always is for a positive root */
    bool grows;    /* if it is not measured: it exceeds 1 */
    Scalar modulus;
} Peak;

void peak_clear(Peak *peak);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Peak, peak_clear)

/* False if the roots cannot be located. */
bool peak_of(Peak *peak, const Component *component, const Provisos *provisos);
/* The sign of the difference of the moduli, for numeric components; SIGN_ANY if it is undecided. */
Signs peaks_compare(const Peak *a, const Peak *b);
/* The coefficient of the positive root's n-th power times the highest power of n. False if that
 * root cannot be told from another. */
bool peak_coefficient(Scalar *r, const Peak *peak);
