/* The answer to a query, as trees that are ready to print. */
#pragma once

#include "query/engine.h"
#include "render/report.h"

typedef struct {
    Node *label;
    const char *relation; /* "=", "~" for a leading term, or "<=" for a bound */
    Node *formula;
    GPtrArray *initial; /* of Node: the values before the formula holds */
    Node *value;        /* NULL with a formula, or where it is too long */
    char *decimal;      /* NULL where a constant is left */
    GPtrArray *where;   /* of Node */
    GPtrArray *notes;   /* of strings */
} Answer;

/* These return NULL on an error. Their conditions are all that the inquiry has met so far. */
Answer *answer_formula(Inquiry *inquiry, const Node *label, const Formula *f);
Answer *answer_at(Inquiry *inquiry, const Node *label, const Formula *f, const fmpz *n);
Answer *answer_value(Inquiry *inquiry, const Node *label, const Scalar *value);
/* With nothing yet but the conditions. */
Answer *answer_new(const Inquiry *inquiry, const Node *label);
void answer_free(Answer *answer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Answer, answer_free)

json_t *answer_json(const Answer *answer);
/* Adds the lines alone. */
void report_answer_lines(Report *report, const Answer *answer);
/* Adds the lines, and the fields to the report's object. */
void report_answer(Report *report, const Answer *answer);
/* The lines and the field for the answer's conditions and notes. */
void report_conditions(Report *report, const Answer *answer);
