/* Recurrences in the form in which they are shown, and as the working of an attempt. */
#pragma once

#include "moments/method.h"
#include "moments/system.h"

/* E[inside]. Takes over the tree. */
Node *mean_tree(Node *inside);
/* The two sides of a recurrence: E[m](n+1), and a polynomial in the moments at n. */
Node *next_moment_tree(const Monomial *m);
Node *recurrence_tree(const Poly *p);

typedef struct {
    const Monomial *e_variable;
    Poly right;
    const Scalar *initial;
    int block; /* recurrences that need each other share one */
} Recurrence;

/* Those of a system that has states only, in solving order and without E[1]. Borrows the system. */
GPtrArray *system_recurrences(const System *system);

/* E[m](n+1) = ...,  E[m](0) = ... */
Phrase *recurrence_phrase(const Recurrence *recurrence);

/* These do nothing unless the attempt is to show its working. */

/* The recurrences behind E[p], for a reduced p, and its closed form f. */
void account_for_mean(const Attempt *attempt, const Poly *p, const Formula *f);
/* That the moment at the end is the limit of the mean that has just been accounted for. */
void account_for_end(const Attempt *attempt, const MomentQuestion *question, const Scalar *limit);
/* Puts an empty phrase and a title before the working of one moment, which starts at the phrase
 * `first`. That of a weight which comes out as 1 is dropped instead. */
void account_for_question(const Attempt *attempt, const MomentQuestion *question,
                          const Formula *answer, guint first);
