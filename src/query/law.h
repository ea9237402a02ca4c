/* The distribution of a polynomial X at one n: exact if X has finitely many values, and otherwise
 * approximated from its first four cumulants. */
#pragma once

#include "query/engine.h"

typedef struct {
    Scalar value;
    Node *event; /* P[X == value] */
    Formula *probability;
} Outcome;

/* An array of Outcome by ascending value, without those that cannot occur at n.
 * NULL, which is no error, unless X is known to be finite-valued. */
GPtrArray *finite_law(AnswerDraft *draft, const Node *x, const fmpz *n);
/* The first outcome up to which the probability is at least `level`. NULL on an error. */
const Outcome *law_quantile(const GPtrArray *law, const Scalar *level, const fmpz *n,
                            const AnswerDraft *draft);

typedef struct {
    double mean, deviation;
    double skewness, excess; /* 0 if the deviation is */
} Profile;

bool profile_at(Profile *profile, AnswerDraft *draft, const Node *x, const fmpz *n);
/* The density of the Gram-Charlier series of type A. It can be negative. */
double gram_charlier(const Profile *profile, double x);
/* The Cornish-Fisher quantile where the standard normal's is z. False if the expansion does not
 * increase all the way from the median to there, as it then stands for no distribution. */
bool cornish_fisher(double *quantile, const Profile *profile, double z);
