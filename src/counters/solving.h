/* Solves the system of a course, one strongly connected block after another. */
#pragma once

#include "base/limits.h"
#include "counters/course.h"

/* What is solved stays true for later questions about the same program. */
GHashTable *solution_table_new(void);

/* The mean that was asked for, at every n: a closed form, else sums and products that stay as they
 * are, else a recurrence. NULL on an error. Unless `working` is NULL, the steps are added to it. */
Formula *course_solve(Course *course, GHashTable *solutions, GPtrArray *working);

/* The values of what was asked for n < count. `*start` becomes the first n at which it has one. */
GArray *course_values(int *start, Course *course, slong count);
