#include "simulate/tally.h"

#include <math.h>

/* A row has the sums of y, y^2 and x*y, and then of the powers of x from the 0th. */
enum { SUM_Y, SUM_YY, SUM_XY, SUM_POWERS };

struct Tally {
    FormKind kind;
    int order, groups, width;
    long count;
    /* The first run's values are taken off all, so that a large mean does not drown the spread. */
    double x_origin, y_origin;
    double *rows;
};

typedef struct {
    int order;
    double mean, covariance, y_variance;
    double *central; /* up to the order */
} Moments;

static double mean(const Moments *m) {
    return m->mean;
}

static double central(const Moments *m) {
    return m->central[m->order];
}

static double deviation(const Moments *m) {
    return sqrt(m->central[2]);
}

static double standardised(const Moments *m) {
    return central(m) / pow(m->central[2], m->order / 2.0);
}

static double covariance(const Moments *m) {
    return m->covariance;
}

static double correlation(const Moments *m) {
    return m->covariance / sqrt(m->central[2]) / sqrt(m->y_variance);
}

static double cumulant(const Moments *m) {
    if (m->order < 2)
        return m->order ? m->mean : 0;
    g_autofree double *cumulants = g_new0(double, m->order + 1);
    for (int k = 2; k <= m->order; k++) {
        cumulants[k] = m->central[k];
        double binomial = 1;
        for (int j = 2; j < k; j++) {
            binomial *= (double)(k - j + 1) / (j - 1);
            cumulants[k] -= binomial * cumulants[j] * m->central[k - j];
        }
    }
    return cumulants[m->order];
}

static double (*const STATISTICS[FORM_COUNT])(const Moments *) = {
    [FORM_MEAN] = mean,
    [FORM_PROBABILITY] = mean,
    [FORM_VARIANCE] = central,
    [FORM_DEVIATION] = deviation,
    [FORM_SKEWNESS] = standardised,
    [FORM_KURTOSIS] = standardised,
    [FORM_COVARIANCE] = covariance,
    [FORM_CORRELATION] = correlation,
    [FORM_CENTRAL] = central,
    [FORM_CUMULANT] = cumulant,
};

Tally *tally_new(FormKind kind, int order, int groups) {
    Tally *tally = g_new(Tally, 1);
    int width = SUM_POWERS + 1 + MAX(order, 1);
    *tally =
        (Tally){kind, order, groups, width, .rows = g_new0(double, (gsize)groups *(gsize)width)};
    return tally;
}

void tally_free(Tally *tally) {
    if (tally)
        g_free(tally->rows);
    g_free(tally);
}

void tally_add(Tally *tally, int group, double x, double y) {
    if (!tally->count++) {
        tally->x_origin = x;
        tally->y_origin = y;
    }
    x -= tally->x_origin;
    y -= tally->y_origin;
    double *row = tally->rows + group * tally->width, power = 1;
    row[SUM_Y] += y;
    row[SUM_YY] += y * y;
    row[SUM_XY] += x * y;
    for (int k = SUM_POWERS; k < tally->width; k++, power *= x)
        row[k] += power;
}

long tally_count(const Tally *tally) {
    return tally->count;
}

double tally_statistic(const Tally *tally, int without) {
    g_autofree double *row = g_new0(double, tally->width);
    for (int group = 0; group < tally->groups; group++)
        for (int k = 0; group != without && k < tally->width; k++)
            row[k] += tally->rows[group * tally->width + k];
    double *powers = row + SUM_POWERS, count = powers[0];
    for (int k = 0; k < tally->width; k++)
        row[k] /= count;
    double shift = powers[1];
    /* Each pass takes the mean off one more factor of every power. */
    for (int done = 0; done < tally->order; done++)
        for (int k = tally->order; k > done; k--)
            powers[k] -= shift * powers[k - 1];
    Moments moments = {tally->order, tally->x_origin + shift, row[SUM_XY] - shift * row[SUM_Y],
                       row[SUM_YY] - row[SUM_Y] * row[SUM_Y], powers};
    return STATISTICS[tally->kind](&moments);
}
