/* What the two kinds of `plot` share. */
#pragma once

#include "commands/survey.h"
#include "render/chart.h"

/* Draws the chart, or writes it to the survey's file. */
bool present_chart(Call *call, const Survey *survey, const Chart *chart);
/* shapes.c: `plot X at N` */
bool plot_shape(Call *call, AnswerDraft *draft, const Survey *survey);
