/* Whether a program with finitely many control states ends. */
#pragma once

#include "moments/method.h"

typedef struct {
    /* With probability 1, and then also in finite expected time. A run that fails an `observe`
     * counts as ended. */
    bool stops;
    bool may_stop; /* some run reaches the end */
    int states;
    Phrase *trap; /* unless it stops: a reachable state from which no run ends, as "x = 3, y = 0" */
} ChainVerdict;

/* False on an error, whose cause is set as by a Method. Symbolic probabilities are required not to
 * be zero, in the attempt's provisos. Unless `patient`, it gives up early on a large chain. */
bool chain_verdict(ChainVerdict *verdict, const Attempt *attempt, bool patient);
void chain_verdict_clear(ChainVerdict *verdict);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ChainVerdict, chain_verdict_clear)
