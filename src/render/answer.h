/* An answer as lines and as fields. */
#pragma once

#include "query/answer.h"
#include "render/report.h"

json_t *answer_json(const Answer *answer);
/* Adds the lines alone. */
void report_answer_lines(Report *report, const Answer *answer);
/* Adds the lines, and the fields to the report's object. */
void report_answer(Report *report, const Answer *answer);
/* The lines and the field for the answer's conditions and notes. */
void report_conditions(Report *report, const Answer *answer);
