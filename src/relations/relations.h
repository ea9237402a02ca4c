/* The polynomial identities among queries that hold for every large n. */
#pragma once

#include "notation/phrase.h"
#include "query/engine.h"

typedef struct {
    /* Polynomials in the labels that are zero: the reduced Gröbner basis in degree reverse
     * lexicographic order, the first query largest. */
    GPtrArray *basis;
    GPtrArray *equations; /* enough of them to generate the rest, each as left == right */
    int from;
    Phrase *doubt; /* why the list is not proven complete, or NULL if it is */
} Relations;

void relations_clear(Relations *relations);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Relations, relations_clear)

/* Into a Relations of zeros. `labels` has a Node for each formula. False on an error. */
bool relations_find(Relations *relations, AnswerDraft *draft, const GPtrArray *labels,
                    const GPtrArray *formulas);
