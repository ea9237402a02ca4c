/* Why one loop stops, or may not. Whoever finds a certificate, it counts only if this checks it. */
#pragma once

#include "stopping/orders.h"

/* In the first group the rank is bounded below until the loop stops. In the second it is at most 0
 * when the loop stops, and may start above 0. */
typedef enum {
    BY_CHANCE,      /* no rank: each iteration is the last with a probability away from 0 */
    BY_VARIANT,     /* the rank is bounded, and falls with a probability away from 0 */
    BY_CONFINEMENT, /* it is bounded, and its steps have one mean and do not die out */
    BY_RANKING,     /* it falls on average, and cannot overshoot by much */
    BY_TREND,       /* it tends to -inf */
    BY_LEAPS,       /* its steps grow exponentially, and a few of them are enough */
    BY_RECURRENCE,  /* it does not rise on average, and its steps do not die out */

    BY_TRAP,      /* no rank: no iteration is the last */
    BY_ESCAPE,    /* it rises on average, by more than its steps vary */
    BY_LINGERING, /* it does not fall on average, and its steps are bounded */
} Argument;

typedef struct {
    Argument argument;
    Poly rank;
} Certificate;

static inline void certificate_clear(Certificate *certificate) {
    poly_clear(&certificate->rank);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Certificate, certificate_clear)

/* What is proven of the number of iterations, from the weakest statement to the strongest. */
typedef enum {
    DURATION_UNKNOWN,
    DURATION_FINITE,     /* with probability 1 */
    DURATION_INTEGRABLE, /* its mean is bounded by a polynomial in the state at entry */
    DURATION_LIGHT,      /* so is each moment */
    DURATION_UNIFORM,    /* each moment is bounded, whatever the state at entry */
} Duration;

typedef struct {
    const Study *study;
    Orders *likely, *sure;
} Evidence;

/* Borrows the study, which has its regions. */
Evidence evidence_open(const Study *study);
void evidence_close(Evidence *evidence);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Evidence, evidence_close)

bool study_bounds_below(const Study *study, const Poly *p);
/* For the first group. */
Duration certificate_duration(const Evidence *evidence, const Certificate *certificate);
/* For the second. It takes the entries to be those of real runs, and no run to be rejected.
 * BY_LINGERING proves an infinite mean, and the others that the loop may never stop. */
bool certificate_refutes(const Evidence *evidence, const Certificate *certificate);
