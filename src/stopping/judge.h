/* Combines the certificates of a program's loops, nested or in sequence, into one verdict. */
#pragma once

#include "stopping/rules.h"

typedef struct {
    Truth stops;        /* with probability 1 */
    Truth finite;       /* the expected number of iterations, over all loops */
    GPtrArray *reasons; /* of Phrase */
} Termination;

Termination termination_open(void);
void termination_close(Termination *termination);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Termination, termination_close)

/* Under the program's facts and those in `supposed`, to which it adds what means have needed.
 * `wishes` may be NULL. */
Termination judge_program(const Program *program, Conditions *supposed, const Wishes *wishes);
