/* The verdict on a claim about two formulas, with the conditions under which it stands. */
#pragma once

#include "formula/claim.h"
#include "query/answer.h"

typedef struct {
    Verdict verdict;    /* which is TRUTH_YES or TRUTH_NO */
    GPtrArray *witness; /* of Node, as p = 1/2: constants at which it fails. It may be empty. */
    Answer *difference; /* of the sides of a false equation, or NULL */
    int first;          /* the first n of which something is claimed */
    bool total;         /* both sides are defined at every n from there */
} Judgement;

void judgement_clear(Judgement *judgement);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Judgement, judgement_clear)

/* Into a Judgement of zeros. The relation is one of == != < <= > >=. The conditions of either
 * verdict are left in the draft. False on an error, which an undecided claim is. */
bool check_claim(Judgement *judgement, AnswerDraft *draft, const char *relation,
                 const Formula *left, const Formula *right, int from);
