/* The arguments that `table` and `plot` share:
 *
 *   QUERY, ... [, FIRST..LAST [step K]] [with ...] [at N] [to FILE]
 *
 * `with` may also stand before the range. It holds for all the queries. */
#pragma once

#include "commands/destination.h"
#include "query/ask.h"
#include "query/spread.h"

typedef struct {
    GPtrArray *questions;
    Query modifiers;           /* without an expression; an epoch that all questions have is here */
    Node *first, *last, *step; /* or NULL */
    Destination destination;
} Survey;

void survey_clear(Survey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, survey_clear)
bool parse_survey(Call *call, Survey *survey);

/* The values of n: `first`, `first + step`, ... */
typedef struct {
    Integer first, step, count;
} Steps;

void steps_clear(Steps *steps);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Steps, steps_clear)
/* Without a range, they run from 0 to `last`. */
bool survey_steps(Steps *steps, AnswerDraft *draft, const Survey *survey, int last);
/* From now on, exact terms up to the last step will do. */
void steps_look_ahead(const Steps *steps, AnswerDraft *draft);
void steps_get(fmpz *n, const Steps *steps, slong index);

/* The formula of one question. The draft stays at its time. */
Formula *survey_formula(const AnswerDraft *draft, const Node *question);
/* name[x], or x itself without a name, at the epoch of the survey. */
Node *survey_statistic(const Survey *survey, const char *name, const Node *x);
/* Shows the chart, or writes it to the survey's file. Takes it over. */
bool present_chart(Call *call, const Survey *survey, Chart *chart);
/* A number, or a string where it is too large for one. */
Datum *integer_datum(const fmpz *n);
char *integer_text(const fmpz *n);
