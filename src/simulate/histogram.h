/* The density of a sample, in bins of one width. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { MOST_BINS = 50 };

typedef struct {
    double low, width;
    int count;
    double densities[MOST_BINS];
    long outside; /* values so far out that they would squeeze the rest into a few bins */
} Histogram;

/* Sorts the array of doubles. False if they are too large. */
bool histogram_of(Histogram *histogram, GArray *values);
