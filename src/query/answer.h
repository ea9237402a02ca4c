/* The answer to a query, as trees that are ready to print. */
#pragma once

#include "query/engine.h"

typedef struct {
    Node *label;
    const char *relation; /* "=", "~" for a leading term, or "<=" for a bound */
    Node *formula;
    GPtrArray *initial; /* of Node: the values before the formula holds */
    Node *value;        /* NULL with a formula, or where it is too long */
    char *decimal;      /* NULL where a constant is left */
    GPtrArray *where;   /* of Node */
    GPtrArray *notes;   /* of strings */
    Node *stops;        /* for `after`: the probability that the program ends */
    /* With neither a formula nor a value: an equation that holds from this n on, beside `initial`.
     */
    Node *recurrence;
    int recurrence_from;
} Answer;

/* These return NULL on an error. Their conditions are all that the draft has met so far. */
Answer *answer_formula(AnswerDraft *draft, const Node *label, const Formula *f);
Answer *answer_at(AnswerDraft *draft, const Node *label, const Formula *f, const fmpz *n);
Answer *answer_value(AnswerDraft *draft, const Node *label, const Scalar *value);
/* With nothing yet but the conditions. */
Answer *answer_new(const AnswerDraft *draft, const Node *label);
/* The format is that of a Phrase. */
void answer_note(Answer *answer, const char *format, ...);
Answer *answer_ref(const Answer *answer);
/* Gives up one reference. */
void answer_free(Answer *answer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Answer, answer_free)
