/* The exact distribution of a quantity with discrete values. */
#pragma once

#include "moments/method.h"

typedef struct {
    const Poly *x;
    const Poly *given; /* an indicator, or NULL */
    When when;         /* WHEN_UNTIL stands for the one iteration n; WHEN_EVERY is not allowed */
    slong n;
    /* A quantity such as a time has infinitely many values. Its first ones are then listed, until
     * they hold at least this share of the weight, a rational number below 1. NULL wants all. */
    const Scalar *share;
} ChainLawQuestion;

/* Weights count the runs that a MomentQuestion counts: divide by `total` for probabilities. */
typedef struct {
    GArray *values;  /* of Scalar, ascending */
    GArray *weights; /* of Scalar, none zero */
    Scalar rest;     /* the weight of the values above the last one listed */
    Scalar total;
} ChainLaw;

/* NULL on an error, whose cause is set as by a Method. */
ChainLaw *chain_law(const Attempt *attempt, const ChainLawQuestion *question);
void chain_law_free(ChainLaw *law);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ChainLaw, chain_law_free)
