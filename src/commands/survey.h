/* The arguments that `table` and `plot` share:
 *
 *   QUERY, ... [, FIRST..LAST [step K]] [with ...] [at N] [to FILE]
 *
 * `with` may also stand before the range. It holds for all the queries. */
#pragma once

#include "commands/destination.h"
#include "commands/questions.h"

typedef struct {
    GPtrArray *questions;
    Query modifiers;           /* without an expression */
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
void steps_get(fmpz *n, const Steps *steps, slong index);

/* Whether the question is a random quantity, such as x + y, rather than a query about one. */
bool is_random(const AnswerDraft *draft, const Node *question);
/* Shows the chart, or writes it to the survey's file. Takes it over. */
bool present_chart(Call *call, const Survey *survey, Chart *chart);
/* A number, or a string where it is too large for one. */
Datum *integer_datum(const fmpz *n);
char *integer_text(const fmpz *n);
