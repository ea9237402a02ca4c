/* The equations of a walk and their solution, for `derive`. */
#pragma once

#include "stopping/difference.h"

/* Appends to an array of Phrase, unless that is NULL. */
void show_solution(GPtrArray *working, const Solution *solution);
