/* Theorems that decide loops of one shape, where no single rank does. */
#pragma once

#include "notation/phrase.h"
#include "stopping/certificate.h"

typedef struct {
    Duration duration;
    /* If the entries are those of real runs: without a duration the loop may not stop, and with
     * one its mean time is infinite. */
    bool refutes;
} SpecialVerdict;

/* Sets the phrase if it decides anything. */
SpecialVerdict special_verdict(Phrase **why, const Study *study);
