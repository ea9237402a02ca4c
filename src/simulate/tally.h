/* Sums over runs, from which the statistic of one bracket form is had.
 *
 * The runs are dealt into groups, and a statistic can leave one group out, for the jackknife. */
#pragma once

#include "syntax/forms.h"

typedef struct Tally Tally;

/* `order` is that of the highest moment in the form. */
Tally *tally_new(FormKind kind, int order, int groups);
void tally_free(Tally *tally);
void tally_add(Tally *tally, int group, double x, double y);
long tally_count(const Tally *tally);
/* Of all runs but one group's, or of all if that is negative. Not finite where it is undefined. */
double tally_statistic(const Tally *tally, int without);
