/* The probabilities of finitely many values. */
#pragma once

#include "notation/phrase.h"
#include "render/chart.h"

typedef struct {
    double position, height;
    Phrase *label, *figure; /* the same two, to be read */
} Bar;

#define bar_at(bars, i) (&g_array_index((bars), Bar, (i)))

/* An array that owns its bars' phrases. They are added by ascending position. */
GArray *bar_array_new(void);
/* Appends a line for each bar. `name` is that of the random quantity. */
void bars_append_text(GString *out, const GArray *bars, const Phrase *name, int width);
Chart *bars_chart(const GArray *bars, const char *name);
