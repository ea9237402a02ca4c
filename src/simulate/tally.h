/* Sums over runs, from which the statistic of one bracket form is had.
 *
 * The runs are dealt into groups, and a statistic can leave one group out, for the jackknife. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Tally Tally;
typedef struct Moments Moments;

typedef struct {
    const char *name;
    enum { OF_VALUE, OF_CONDITION, OF_PAIR, OF_VALUE_AND_ORDER } arguments;
    int order; /* of the moments that it needs, unless it is given one */
    double (*compute)(const Moments *moments);
} Statistic;

/* NULL if no bracket form has this name. */
const Statistic *statistic_find(const char *name);

Tally *tally_new(const Statistic *statistic, int order, int groups);
void tally_free(Tally *tally);
void tally_add(Tally *tally, int group, double x, double y);
long tally_count(const Tally *tally);
/* Of all runs but one group's, or of all if that is negative. Not finite where it is undefined. */
double tally_statistic(const Tally *tally, int without);
