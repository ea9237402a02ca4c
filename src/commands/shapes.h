/* `plot X at N`: the shape of a distribution. */
#pragma once

#include "commands/survey.h"

bool plot_shape(Call *call, AnswerDraft *draft, const Survey *survey);
