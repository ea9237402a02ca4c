/* The distribution of a quantity X at one time: exact if its values are discrete, and otherwise
 * approximated from its first four cumulants. */
#pragma once

#include "query/instant.h"

typedef struct {
    Scalar value;
    Node *event; /* P[X == value] */
    Formula *probability;
} Outcome;

typedef struct {
    GPtrArray *outcomes; /* by ascending value, without those that cannot occur */
    Formula *rest;       /* the probability of all higher values, or NULL if there are none */
} Law;

void law_free(Law *law);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Law, law_free)

/* Of infinitely many values, the first are listed until they hold `share` of the probability. The
 * law stays NULL where no method finds it. False on an error in the program, or where the
 * probabilities of finitely many values have no limit. */
bool law_find(Law **law, AnswerDraft *draft, const Node *x, const Instant *instant,
              const Scalar *share);
/* The first outcome up to which the probability is at least `level`. NULL on an error. */
const Outcome *law_quantile(const Law *law, const Scalar *level, const fmpz *n,
                            const AnswerDraft *draft);

typedef struct {
    double mean, deviation;
    double skewness, excess; /* 0 if the deviation is */
} Profile;

bool profile_at(Profile *profile, AnswerDraft *draft, const Node *x, const Instant *instant);
/* The density of the Gram-Charlier series of type A. It can be negative. */
double gram_charlier(const Profile *profile, double x);
/* The Cornish-Fisher quantile where the standard normal's is z. False if the expansion does not
 * increase all the way from the median to there, as it then stands for no distribution. */
bool cornish_fisher(double *quantile, const Profile *profile, double z);
