/* Looks for certificates among the quantities that a loop compares, and puts them into words. */
#pragma once

#include "notation/phrase.h"
#include "stopping/certificate.h"

/* The strongest that is found. */
Duration find_duration(Certificate *found, const Evidence *evidence);
/* With `lingering`, a proof of an infinite mean; else one that the loop may not stop. */
bool find_refutation(Certificate *found, const Evidence *evidence, bool lingering);

Phrase *certificate_phrase(const Certificate *certificate, const Evidence *evidence);
/* Which rule came closest, where none applies. */
Phrase *shortfall_phrase(const Evidence *evidence);

/* Conditions on the constants that might let a rule apply. */
typedef struct {
    Conditions *drifts; /* any one of these */
    Conditions *others;
} Wishes;

void wishes_add(const Wishes *wishes, const Study *study);
