/* Decides how two formulas compare. */
#pragma once

#include "formula/formula.h"

typedef struct {
    Truth holds;
    int searched; /* if undecided: no n below this is a counterexample that can be proven */
    /* If it fails: the first n at which it does, and the two values. */
    int n;
    bool skipped; /* the search jumped to n, so it may not be the first */
    Scalar left, right;
    GHashTable *point; /* the constants at which it does, if it may not at all of them; or NULL */
    int holds_from;    /* the n from which it is proven after all, or -1 */
    int shift;         /* not 0 if it is proven with n + shift in place of n on the right */
} Verdict;

void verdict_clear(Verdict *verdict);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Verdict, verdict_clear)

/* An n >= from such that f is proven to have one of the signs from there on, or -1. */
typedef int (*Prover)(const Formula *f, Signs signs, int from, const Provisos *provisos);

/* The claim that left - right has one of the signs, at every n >= from at which both sides are
 * defined. The prover takes the claims that are not C-finite. False on an error, as where there is
 * no such n. */
bool claim_decide(Verdict *verdict, const Formula *left, const Formula *right, Signs signs,
                  int from, Prover prover, const Provisos *provisos);
