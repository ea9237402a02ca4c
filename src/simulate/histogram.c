#include "simulate/histogram.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { RUNS_PER_OUTLIER = 2000 };

/* The least distance between values that differ by more than rounding; 0 if none do. */
static double least_gap(const double *values, guint count) {
    double rounding = 1e-11 * fmax(fabs(values[0]), fabs(values[count - 1])), least = 0;
    for (guint i = 1; i < count; i++) {
        double gap = values[i] - values[i - 1];
        if (gap > fmax(rounding, 1e-300) && (least == 0 || gap < least))
            least = gap;
    }
    return least;
}

bool histogram_of(Histogram *histogram, GArray *values) {
    double *sorted = &g_array_index(values, double, 0);
    gsl_sort(sorted, 1, values->len);
    guint trimmed = values->len / RUNS_PER_OUTLIER, kept = values->len - 2 * trimmed;
    double first = sorted[trimmed], last = sorted[trimmed + kept - 1];
    if (fmax(fabs(first), fabs(last)) > 1e300)
        return false;
    /* Values on a lattice need as many of its points in each bin, or the bars would zigzag. */
    double gap = least_gap(sorted + trimmed, kept);
    if (gap == 0)
        gap = fmax(last - first, fmax(1, fabs(first) / 100));
    double points = round((last - first) / gap) + 1;
    double most = fmin(MOST_BINS, sqrt(values->len)), each = ceil(points / floor(most));
    *histogram = (Histogram){first - gap / 2, each * gap, .count = (int)ceil(points / each)};
    for (guint i = 0; i < values->len; i++) {
        double bin = floor((sorted[i] - histogram->low) / histogram->width);
        if (bin >= 0 && bin < histogram->count)
            histogram->densities[(int)bin] += 1.0 / values->len / histogram->width;
        else
            histogram->outside++;
    }
    return true;
}
