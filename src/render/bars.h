/* The probabilities of finitely many values. */
#pragma once

#include "render/chart.h"

typedef struct {
    double position, height;
    char *label, *figure; /* the same two as text */
} Bar;

/* An array that owns its bars' texts. They are added by ascending position. */
GArray *bar_array_new(void);
/* A line for each bar. `name` is that of the random quantity. */
void report_bars(Report *report, const GArray *bars, const char *name);
Chart *bars_chart(const GArray *bars, const char *name);
